package flow

import (
	"context"
	"math"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/parallel"
	"github.com/bmstream/bmstream/round"
	"github.com/bmstream/bmstream/state"
)

const (
	// A phase that leaves no excess is dear, so there are fewer, larger steps.
	exactPhaseBits = 4

	// Prices are moved to the grid once no tolerance is above 2^-gridBits of it.
	gridBits = 3

	// lastGap is as near as prices in float64 can prove. From lastShift on, a phase may reach it.
	lastGap   = 0x1p-46
	lastShift = 40

	// A start within warmGap is the optimum of nearly the same graph. Its error lies in
	// a few edges, so the first tolerance is warmBits above the gap, up to warmShift.
	warmGap   = 0x1p-12
	warmBits  = 6
	warmShift = 24

	// Short of the optimum, the first phase to leave no excess has a tolerance of this
	// many times the gap.
	finishPerGap = 4

	// An earlier phase may leave excesses that cost this share of its tolerance.
	unsettledPerTolerance = 1.0 / 16
)

// finish narrows the tolerance until no vertex has an excess and the prices prove the
// goal. It fills in solution, whose gap stays 1 if they do not.
func (s *solver) finish(ctx context.Context, goal round.Goal, solution round.Solution) round.Solution {
	magnitude, shift := s.scaled(goal.Magnitude), uint(widestShift)
	gap := s.misfit() / magnitude
	if s.offsets == nil {
		weight, bound := s.totals()
		magnitude, gap, shift = weight, math.Abs(1-weight/bound), firstShift
	} else if s.hasFarToGo() {
		gap = 1
	}
	if gap < warmGap {
		shift = uint(min(-math.Log2(gap)-warmBits, warmShift))
	}
	wantedGap, lastShift, step := lastGap, uint(lastShift), uint(exactPhaseBits)
	if !goal.Exact {
		wantedGap, lastShift, step = goal.Gap, uint(max(-math.Log2(finishPerGap*goal.Gap), widestShift)), phaseBits
		shift = lastShift - (lastShift-min(shift, lastShift))/step*step
	}
	for ; solution.Gap == 1 && shift < weightBits+step; shift += step {
		s.narrow(shift)
		last := shift >= lastShift || s.offsets != nil && s.least == 1
		if s.grid > 0 {
			last = s.tolerance(1<<weightBits) <= max(s.grid>>gridBits, 1)
		}
		unsettled := 0.0
		if !last {
			unsettled = magnitude * math.Ldexp(unsettledPerTolerance, -int(shift))
		}
		s.balance(ctx, true, unsettled)
		s.balance(ctx, false, unsettled)
		if s.spent() || ctx.Err() != nil {
			break
		}
		if !last {
			continue
		}
		if s.grid > 0 {
			if s.snap() {
				solution.Gap = 0
			}
		} else if gap = s.misfit(); gap <= wantedGap*magnitude || s.offsets != nil && s.least == 1 {
			if solution.Gap = 0; !goal.Exact {
				solution.Gap = min(gap/magnitude, goal.Gap)
			}
		}
	}
	if solution.Gap == 1 {
		s.shed()
	} else if goal.Exact {
		s.eachOnSide(true, s.raiseWithoutLoss)
		s.eachOnSide(false, s.raiseWithoutLoss)
	}
	s.counts(solution.Counts)
	s.unscaledPrices(solution.Prices.Vertex)
	return solution
}

// hasFarToGo reports whether some vertex is yet to be filled, which may move prices by any
// amount. Without weights there is nothing for a wide tolerance to pass over.
func (s *solver) hasFarToGo() bool {
	s.eachOnSide(true, s.countSlack)
	s.eachOnSide(false, s.countSlack)
	for v, slack := range s.slacks {
		if slack < 0 || slack > 0 && s.prices[v] > 0 {
			return slices.ContainsFunc(s.graph.Edges, func(edge state.Edge) bool { return edge.Weight != 0 })
		}
	}
	return false
}

// snap moves the prices of a balanced network to the grid, and reports whether no
// edge in use is then overpaid. The sides round in opposite ways at a tie, so that
// an edge with room stays covered.
func (s *solver) snap() bool {
	threads := s.graph.Threads
	parallel.For(threads, len(s.prices), func(lo, hi int) {
		for v := lo; v < hi; v++ {
			s.prices[v] = (s.prices[v] + s.grid/2 - int64(oneIf(!s.side[v]))) &^ (s.grid - 1)
		}
	})
	return !slices.Contains(parallel.Collect(threads, len(s.prices), func(lo, hi int) bool {
		for v := uint32(lo); v < uint32(hi); v++ {
			if !s.side[v] && s.highest(v) < s.prices[v] {
				return false
			}
		}
		return true
	}), false)
}

// highest returns the highest price at which no edge that v uses is overpaid.
func (s *solver) highest(v uint32) int64 {
	price := int64(math.MaxInt64)
	for _, arc := range s.arcsOf(v) {
		if e := &s.edges[arc.Edge]; e.count > 0 {
			price = min(price, e.weight-s.prices[arc.To])
		}
	}
	return price
}

// raiseWithoutLoss moves to a full vertex what all its edges exceed their prices by.
// The bound stays, and more of the edges that are not in memory are covered.
func (s *solver) raiseWithoutLoss(v uint32) {
	if s.slacks[v] == 0 && s.graph.B[v] > 0 {
		s.prices[v] = max(s.prices[v], s.highest(v))
	}
}
