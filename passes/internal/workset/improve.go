package workset

import (
	"context"

	"github.com/bmstream/bmstream/passes/internal/bound"
	"github.com/bmstream/bmstream/passes/internal/parallel"
	"github.com/bmstream/bmstream/passes/internal/update"
	"github.com/bmstream/bmstream/round"
	"github.com/bmstream/bmstream/state"
)

// improve spends effort on the working set in order of cost, until the answer
// is certified or the next pass has its prices. It returns the fractional and
// the integral matching that it reached.
func (s *solver) improve(ctx context.Context, floors []float64) (amounts []float32, counts []uint32) {
	effort := s.effort()
	if s.prices.Vertex != nil {
		if s.confirm(floors); s.Certified() {
			return nil, nil
		}
		// New prices cannot count on the old sets.
		floors = (&state.Prices{Vertex: floors, Sets: s.prices.Sets}).Spread()
		s.prices = state.Prices{Vertex: s.prices.Spread()}
	}

	s.collect()
	stop := timeInto(&s.Current.Update)
	amounts, s.prices.Vertex = update.Run(ctx, update.Request{
		Set: s.set, Prices: s.prices.Vertex, Trust: effort.trust,
		Rounds: effort.rounds, Settled: effort.gap / 50, Scale: s.scale, Threads: s.Threads,
	})
	stop()

	counts = s.roundCheaply(ctx, amounts, floors)
	if s.satisfied(ctx) {
		return amounts, counts
	}
	local := s.timedCertify(s.prices, nil)
	s.prices.Vertex = local.VertexPrice

	// While the working set lacks this much, only another scan can help.
	lacking := local.Bound < (1-3*max(s.Delta, 0.02))*s.Best.UpperBound
	weight := round.Weight(s.set, counts)
	roundingMatters := local.Bound-weight > (s.Best.UpperBound-weight)/8
	if !lacking || effort.polish || s.progress.Effort > 1 && roundingMatters {
		counts = s.roundWell(ctx, amounts, counts, local.Bound, floors)
	}
	if s.prices.Sets == nil && local.Bound < (1-s.Delta/2)*s.Best.UpperBound {
		s.steady()
	}
	return amounts, counts
}

// satisfied reports whether more rounding is of no use, or there is no time for it.
func (s *solver) satisfied(ctx context.Context) bool {
	return s.Certified() && !s.effort().polish || ctx.Err() != nil
}

// confirm offers the bound of the prices that the scan ran under, now that it
// has shown what they lack, unless they were plainly far off.
func (s *solver) confirm(floors []float64) {
	if s.prices.Sets != nil || s.progress.Gap < max(0.2, 2*s.Delta) {
		s.OfferCertificate(s.timedCertify(s.prices, floors))
	}
}

// roundCheaply offers the bound of the updates' prices, and the greedy rounding
// of their amounts.
func (s *solver) roundCheaply(ctx context.Context, amounts []float32, floors []float64) []uint32 {
	// Greedy rounding leaves threads idle, so the bound is worked out beside it if
	// there is memory for both.
	together := s.Threads
	if s.budget.binds(s.progress) {
		together = 1
	}
	return s.rounded(func() (counts []uint32) {
		parallel.Each(together, 2, func(task int) {
			if task == 0 {
				counts = round.Greedy(s.set, amounts)
			} else {
				s.OfferCertificate(s.certify(s.prices, floors))
			}
		})
		if ctx.Err() != nil {
			return counts
		}
		// Swaps are far cheaper than what would follow, so if they are needed at all
		// they aim at half of delta, unless they have no hope of it.
		weight, bound := round.Weight(s.set, counts), s.Best.UpperBound
		if aim := (1 - s.Delta/2) * bound; s.effort().polish {
			round.Swap(s.set, amounts, counts, bound)
		} else if weight < (1-s.Delta)*bound && weight > 0.8*aim {
			round.Swap(s.set, amounts, counts, aim-weight)
		}
		return counts
	})
}

// roundWell runs the three phases of rounding. The blossom algorithm of the third
// also finds the odd sets, which join the prices if they lower localBound.
func (s *solver) roundWell(ctx context.Context, amounts []float32, counts []uint32, localBound float64, floors []float64) []uint32 {
	effort := s.effort()
	goal := round.Goal{Gap: effort.gap, Work: effort.work}
	if !effort.polish {
		goal.Weight = (1 - s.Delta) * s.Best.UpperBound * (1 + 1e-9)
	}
	done := func() bool {
		return round.Weight(s.set, counts) >= (1-goal.Gap)*localBound || s.satisfied(ctx)
	}
	// The first two phases pay only where searches would run through hubs. They
	// hide odd sets, so the third may have to run again on the graph as it is.
	if large := effort.large; !done() && hasHub(s.set, large) && s.budget.holdsCopyOf(s.set) {
		var prices []float64
		phased := s.rounded(func() (phased []uint32) {
			phased, prices = round.ThreePhases(ctx, s.set, amounts, s.prices.Vertex, large, goal)
			return phased
		})
		if round.Weight(s.set, phased) > round.Weight(s.set, counts) {
			counts = phased
		}
		merged := s.timedCertify(state.Prices{Vertex: prices}, nil)
		if merged.Bound < localBound {
			s.prices.Vertex, localBound = merged.VertexPrice, merged.Bound
			s.OfferCertificate(s.timedCertify(s.prices, floors))
		}
	}
	if done() {
		return counts
	}

	var solution round.Solution
	counts = s.rounded(func() []uint32 {
		solution = round.Improve(ctx, s.set, counts, s.prices.Vertex, goal)
		return solution.Counts
	})
	if s.Certified() || ctx.Err() != nil {
		return counts
	}
	// The updates' prices are the more central, and so the likelier to cover
	// edges not yet seen. Those with odd sets must be clearly better.
	if withSets := s.timedCertify(solution.Prices, nil); withSets.Bound < (1-goal.Gap/5)*localBound {
		s.prices = state.Prices{Vertex: withSets.VertexPrice, Sets: solution.Prices.Sets}
		s.OfferCertificate(s.timedCertify(s.prices, floors))
	}
	return counts
}

// steady pulls the prices toward the best certificate. Those of a sparse working
// set swing from pass to pass, and send each scan after other edges.
func (s *solver) steady() {
	share := s.effort().steadying
	for v, price := range s.Best.Certificate.Spread() {
		s.prices.Vertex[v] += share * (price - s.prices.Vertex[v])
	}
}

func (s *solver) certify(prices state.Prices, floors []float64) *state.Certificate {
	return bound.Certify(bound.Request{Set: s.set, Prices: prices, Floors: floors, Sweeps: s.effort().sweeps, Threads: s.Threads})
}

func (s *solver) timedCertify(prices state.Prices, floors []float64) *state.Certificate {
	defer timeInto(&s.Current.Update)()
	s.collect()
	return s.certify(prices, floors)
}

// rounded runs a rounding and offers its matching.
func (s *solver) rounded(rounding func() []uint32) []uint32 {
	defer timeInto(&s.Current.Round)()
	s.collect()
	counts := rounding()
	s.collect()
	s.OfferMatching(s.set.Matching(counts))
	return counts
}

// hasHub reports whether a vertex has the capacity and the edges to be split.
func hasHub(ws *state.WorkingSet, large float64) bool {
	for v, b := range ws.B {
		if float64(min(b, ws.First[v+1]-ws.First[v])) >= 8*large {
			return true
		}
	}
	return false
}
