// Package flow rounds a fractional b-matching of a two-sided graph, whose prices are nearly
// right, by a phase or two of push-relabel (Goldberg and Tarjan, 1990). Package mincost
// solves from any start, but takes twice the memory, and its setup alone takes as long as this.
//
// It holds whole amounts, which may overfill vertices, and prices x ≥ 0. With t a
// tolerance that is a share of the weight w, the price x(u) + x(v) of an edge is
//
//   - at least w if the edge has room, and at most w + 2t if it is in use.
//
// One side bids: a vertex that has a price and spare capacity takes edges priced
// below w + t, and lowers its price when it has none. The other sells: an overfull
// vertex drops edges priced above w + t, and raises its price when it has none. Then
// they change roles. When nothing is left to do, only the tolerance separates the matching from
// the optimum, and each phase narrows it.
//
// A step moves as many units as an edge has room for, and a hub reads its arcs once
// for each change of its price. From good prices a phase costs a few sweeps of the edges.
package flow

import (
	"context"
	"math"

	"github.com/bmstream/bmstream/passes/internal/pages"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/round"
)

const (
	// The first tolerance is this many times the gap that is asked for. Few edges
	// use all of theirs, and the loss of weight is of second order in it.
	tolerancePerGap = 8
	widestShift     = 4

	// Each phase narrows the tolerance by this many bits.
	phaseBits = 2

	// The excesses that a phase leaves may cost this share of the gap, or of what the
	// first amounts weigh beyond the goal. Their cost is overestimated.
	unsettledShare = 0.5
	spareShare     = 0.75

	// Long paths gain less than another scan would. The flow reaches them sooner than
	// the blossom algorithm, so beyond freeWork it gets only a share of the goal's.
	freeWork  = 1 << 24
	workShare = 3
)

// A Task is a fractional matching and its prices. Neither need be feasible.
type Task struct {
	Graph   *subgraph.Graph // with positive weights
	Amounts []float32
	Prices  []float64
	Goal    round.Goal
}

type solver struct {
	*network
	pusher
	distances
}

// Solve returns a matching of some useful edges, each of which joins the two
// sides. It stops when that meets the goal, the goal's work is spent or ctx ends.
func Solve(ctx context.Context, task Task, useful []uint32, side []bool) round.Solution {
	goal := task.Goal
	best := round.Solution{Counts: RoundOff(task.Graph, task.Amounts, useful), Gap: 1}
	s := &solver{network: newNetwork(task, useful, side, best.Counts)}
	if s.allowedWork = math.MaxInt64; goal.Work > 0 {
		s.allowedWork = min(goal.Work, freeWork+goal.Work/workShare)
	}
	clear(best.Counts)
	best.Prices.Vertex = pages.Make[float64](len(side))

	shift := uint(min(max(math.Round(-math.Log2(tolerancePerGap*goal.Gap)), widestShift), firstShift))
	weight, bound := s.totals()
	unsettled, lowest := unsettledShare*goal.Gap*weight, math.Inf(1)
	if goal.Weight > 0 {
		unsettled = max(unsettled, spareShare*(min(weight, bound)-s.scaled(goal.Weight)))
	}
	for ; shift < weightBits+phaseBits; shift, unsettled = shift+phaseBits, unsettled/2 {
		s.narrow(shift)
		for _, bidders := range []bool{true, false} {
			s.balance(ctx, bidders, unsettled)
			s.shed()
			// A phase that is cut short leaves less than the one before it.
			if weight, bound = s.totals(); s.unscaled(weight) > best.Weight {
				best.Weight = s.unscaled(weight)
				s.counts(best.Counts)
			}
			if bound < lowest {
				lowest = bound
				s.unscaledPrices(best.Prices.Vertex)
			}
			if best.Gap = 0; lowest > 0 {
				best.Gap = max(1-s.scaled(best.Weight)/lowest, 0)
			}
			if best.Gap <= goal.Gap || goal.Weight > 0 && best.Weight >= goal.Weight || s.spent() || ctx.Err() != nil {
				return best
			}
		}
	}
	return best
}

// firstShift is the narrowest tolerance to start with, as prices from the updates
// are never better than that.
const firstShift = 9
