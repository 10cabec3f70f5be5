package paper

import (
	"context"
	"math"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/arith"
	"github.com/bmstream/bmstream/passes/internal/bound"
	"github.com/bmstream/bmstream/passes/internal/greedy"
	"github.com/bmstream/bmstream/passes/internal/incumbent"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// width is the most copies of a matching that it takes to match its bound.
const width = 8

// An oracle maximises weight less price over the bipartite relaxation. It may
// overfill the vertices by a bounded factor, but never an edge.
type oracle struct {
	tracker *incumbent.Tracker
	rows    *constraints
	support *state.WorkingSet // of the current solution
	matcher *greedy.Matcher
	delta   float64

	// narrowed holds the rows that count for the pairs on which the matcher was
	// once misled by a lighter row of greater capacity.
	narrowed map[state.Pair]greedy.Row
}

// boundSweeps is how many sweeps of descent refine the prices of a pass.
const boundSweeps = 4

// maximise is a [subroutine] for the multiplicative weights u. It is the repeated
// oracle of Theorem 10: it runs Algorithm 1, one pass each time, on the edge
// capacities that are left, and adds up the matchings.
func (o *oracle) maximise(ctx context.Context, u []float64, rho, target float64) (sum answer, err error) {
	prices := make([]float64, len(u))
	for row := range u {
		prices[row] = rho * u[row]
	}
	reach := math.Inf(1) // bounds the best gain
	for range int(math.Ceil(8 * math.Log(2/o.delta))) {
		y, err := o.pass(ctx, prices, sum.y)
		if err != nil {
			return sum, err
		}
		next := answer{y, y.weight(), o.rows.cost(y, u)}
		if next.gain(rho) <= 0 {
			break
		}
		reach = min(reach, sum.gain(rho)+o.matcher.Certificate().Bound)
		// If no capacity is used up, further passes would find the same matching.
		// It is copied instead, until it makes up for the rest.
		copies, last := 1.0, !slices.ContainsFunc(y, use.limited)
		if last {
			copies = min((reach-sum.gain(rho))/next.gain(rho), width)
		}
		if enough := max((target-sum.weight)/next.weight, (target-rho-sum.gain(rho))/next.gain(rho)); enough <= copies {
			copies, last = enough, true
		}
		sum = mix(1, sum, copies, next)
		if last || sum.gain(rho) >= (1-o.delta/2)*reach {
			break
		}
	}
	return sum, nil
}

// pass scans the source once and returns Algorithm 1's matching for the gains
// weight - price, on the edge capacities that taken leaves. A pass on the full
// capacities also turns the prices into a certificate.
func (o *oracle) pass(ctx context.Context, prices []float64, taken solution) (solution, error) {
	b := o.tracker.Problem.B
	limited := map[state.Pair]use{}
	for _, use := range taken {
		if use.limited() {
			limited[use.Pair] = use
		}
	}
	var floors []float64
	if len(taken) == 0 {
		floors = make([]float64, len(b))
	}
	o.matcher.Reset()
	// One worker, because Algorithm 1 depends on the order of the rows.
	err := o.tracker.Scan(ctx, "oracle", 1, func(_ int, block *stream.Block) {
		for i := range block.U {
			row := greedy.RowOf(&o.tracker.Problem, block, i)
			owed := row.Weight - o.rows.setPrice(row.Pair, prices)
			row.Gain = owed - prices[row.U] - prices[row.V]
			if floors != nil {
				o.raiseFloors(floors, prices, row, owed)
			}
			if row.Gain <= 0 || o.narrowed[row.Pair].Weight > row.Weight {
				continue
			}
			if use, ok := limited[row.Pair]; ok {
				if use.Weight > row.Weight {
					continue
				}
				row.Capacity = use.capacity - uint32(use.amount)
			}
			o.matcher.Offer(row)
		}
	})
	if err != nil {
		return nil, err
	}
	for _, row := range o.matcher.Narrowed {
		o.narrowed[row.Pair] = row
	}
	if floors != nil {
		o.tracker.OfferCertificate(bound.New(bound.Request{
			Graph:  &subgraph.Graph{B: b, Edges: o.support.Edges, Limits: o.support.Limits, Threads: 1},
			Prices: o.rows.dual(prices), Floors: floors, Sweeps: boundSweeps, Scale: arith.Scale(o.tracker.Source.Census().MaxWeight),
		}).Certificate())
	}
	o.tracker.Current.WorkingEdges = len(o.support.Edges)
	picks := o.matcher.Picks()
	y := make(solution, len(picks))
	for i, pick := range picks {
		y[i] = use{state.Edge{Pair: pick.Pair, Weight: pick.Weight}, pick.Capacity, float64(pick.Count)}
		if earlier, ok := limited[pick.Pair]; ok {
			y[i].capacity = earlier.capacity
		} else if pick.Capacity == min(b[pick.U], b[pick.V]) {
			y[i].capacity = state.Unlimited
		}
	}
	return y, nil
}

// raiseFloors makes the floors of its ends cover what a row outside the support
// still owes once the odd sets have paid. They stay as near the prices as they can.
func (o *oracle) raiseFloors(floors, prices []float64, row greedy.Row, owed float64) {
	bu, bv := float64(o.tracker.Problem.B[row.U]), float64(o.tracker.Problem.B[row.V])
	share := min(max(prices[row.U]+row.Gain*(bv/(bu+bv)), 0), owed)
	if owed <= 0 || bu == 0 || bv == 0 || share <= floors[row.U] && owed-share <= floors[row.V] {
		return
	}
	if _, held := o.support.Find(row.U, row.V); !held {
		floors[row.U], floors[row.V] = max(floors[row.U], share), max(floors[row.V], owed-share)
	}
}
