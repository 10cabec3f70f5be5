// Package round turns a fractional b-matching of a working set into an integral
// one. Amounts and counts are indexed like the working set's edges.
//
// No result exceeds a b or an edge's capacity. Greedy rounding takes a few sweeps of the
// edges. The blossom algorithm has no useful bound on its time, so a [Goal] can cap its work.
package round

import (
	"cmp"
	"context"
	"math"

	"github.com/bmstream/bmstream/round/internal/blossom"
	"github.com/bmstream/bmstream/state"
)

// A Goal says when a matching is good enough.
type Goal struct {
	Gap    float64 // the share of the working set's optimum that it may lack
	Weight float64 // if positive, this weight will do whatever the gap
	Work   int64   // if positive, the most arcs to look at in one attempt

	// Exact asks for the optimum, whatever Gap and Weight are. If Scale is positive, each
	// weight times Scale is rounded to a whole number, of at most 2^53, and the prices
	// are multiples of half a unit. Otherwise weights count to 2^-57 of the heaviest.
	Exact bool
	Scale float64

	// SearchWork, if positive, makes an exact goal give up on a search that needs more arcs.
	SearchWork int64

	// Magnitude goes with a working set that has lowest prices. It is about how far the
	// optimum is from 0, and Gap is a share of it. The matching then leaves no vertex short
	// unless its price is the lowest, and may weigh less than the one to start from.
	Magnitude float64
}

// A Solution is a b-matching with the prices that came with it.
type Solution struct {
	Counts []uint32
	Weight float64

	// Prices cover every edge that is below its capacity, up to the gap. The
	// sets are laminar.
	Prices state.Prices
	Gap    float64 // proven on the working set; under an exact goal, 0 only if it was met
}

// attempts bounds the tightening, which by then is near float64's precision.
const attempts = 20

// wastePerGap is the share of the gap that is given up for fewer odd sets. Those of a deep
// nest save little, and each would list nearly the same boundary.
const wastePerGap = 1.0 / 16

// Improve runs the blossom algorithm from a feasible matching until it meets
// the goal. Any vertex prices will do, and the nearer they are to optimal the
// shorter its searches are. The result never weighs less than counts. If ctx
// ends, Improve returns the best so far.
func Improve(ctx context.Context, ws *state.WorkingSet, counts []uint32, prices []float64, goal Goal) Solution {
	best := Solution{Counts: counts, Weight: Weight(ws, counts)}
	stop := blossom.Goal{Gap: goal.Gap, Weight: math.Inf(1), Work: math.MaxInt64}
	if goal.Weight > 0 {
		stop.Weight = goal.Weight
	}
	if goal.Work > 0 {
		stop.Work = goal.Work
	}
	if goal.Exact || ws.Lowest != nil {
		return finish(ctx, ws, counts, prices, goal)
	}
	leeway := leewayFor(goal)
	// Attempts share their memory, as this is where a run takes the most.
	matcher := blossom.New(ws, counts, prices, leeway)
	var spare []uint32
	for attempt := 1; ; attempt++ {
		exhausted := matcher.Improve(ctx, stop)
		best.Prices, best.Gap = matcher.Prices(goal.Gap*wastePerGap), matcher.Gap()
		counts, spare = matcher.Counts(spare), nil
		Fill(ws, counts)
		if weight := Weight(ws, counts); weight > best.Weight {
			best.Counts, best.Weight = counts, weight
		} else {
			spare = counts
		}
		if !exhausted || attempt == attempts {
			return best
		}
		leeway = tightened(leeway)
		prices, best.Prices = best.Prices.Spread(), state.Prices{}
		matcher.Restart(counts, prices, leeway)
	}
}

// leewayFor is that of the first attempt. Few edges are perturbed as far as they may be, so
// it is coarse. A set of k vertices saves at most 1/k of what its members cost.
func leewayFor(goal Goal) blossom.Leeway {
	if goal.Exact {
		leeway := blossom.Leeway{SetSize: math.Inf(1), Scale: goal.Scale, Magnitude: goal.Magnitude}
		if goal.Scale == 0 {
			// Prices that were optimal have lost this much to float64, and should keep their edges.
			leeway.Start = 0x1p-49
		}
		return leeway
	}
	leeway := blossom.Leeway{Start: goal.Gap / 2, Edge: min(max(4*goal.Gap, 1.0/64), 1.0/8), SetSize: 2 / goal.Gap, Magnitude: goal.Magnitude}
	if goal.Magnitude > 0 {
		// The price of a set is then no share of the weights, and may be far more. And
		// an attempt costs too much to risk its failing.
		leeway.SetSize, leeway.Edge = math.Inf(1), min(leeway.Edge, 2*goal.Gap)
	}
	return leeway
}

func tightened(leeway blossom.Leeway) blossom.Leeway {
	leeway.Start, leeway.Edge, leeway.SetSize = leeway.Start/2, leeway.Edge/4, leeway.SetSize*2
	return leeway
}

// finish is Improve where every search must be taken to its end.
func finish(ctx context.Context, ws *state.WorkingSet, counts []uint32, prices []float64, goal Goal) Solution {
	leeway := leewayFor(goal)
	matcher := blossom.New(ws, counts, prices, leeway)
	waste := goal.Gap * wastePerGap
	if goal.Exact {
		waste = 0
	}
	for attempt := 1; ; attempt++ {
		finished := matcher.Finish(ctx, cmp.Or(goal.Work, math.MaxInt64), cmp.Or(goal.SearchWork, math.MaxInt64))
		found := Solution{Counts: matcher.Counts(nil), Prices: matcher.Prices(waste)}
		switch {
		case !finished && ws.Lowest != nil:
			found.Gap = 1
		case !finished:
			Fill(ws, found.Counts)
			if found.Gap = max(matcher.Gap(), math.SmallestNonzeroFloat64); Weight(ws, found.Counts) < Weight(ws, counts) {
				found.Counts = counts
			}
		case !goal.Exact:
			if found.Gap = matcher.Gap(); found.Gap > goal.Gap && attempt < attempts {
				leeway = tightened(leeway)
				matcher.Restart(found.Counts, found.Prices.Spread(), leeway)
				continue
			}
		}
		found.Weight = Weight(ws, found.Counts)
		return found
	}
}

// Weight returns the weight of a matching.
func Weight(ws *state.WorkingSet, counts []uint32) float64 {
	total := 0.0
	for e, count := range counts {
		total += float64(count) * ws.Edges[e].Weight
	}
	return total
}
