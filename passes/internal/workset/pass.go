package workset

import (
	"context"
	"math"

	"github.com/bmstream/bmstream/passes/internal/bound"
	"github.com/bmstream/bmstream/passes/internal/parallel"
	"github.com/bmstream/bmstream/passes/internal/rounding"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/passes/internal/update"
	"github.com/bmstream/bmstream/round"
	"github.com/bmstream/bmstream/state"
)

// A pass is the work in memory that follows a scan.
type pass struct {
	*solver
	plan
	floors []float64 // with the scan's sets, they cover the edges left in the source; may be nil

	keptAll  bool // the scan turned no edge away
	covered  bool // its optimal prices cover every edge
	improved bool // by an exact solver
	ended    bool // no further pass can help

	value   float64 // an estimate of the working set's optimum
	amounts []float32
	counts  []uint32
}

// solve spends effort in order of cost, until the answer is certified or the next
// scan has its prices.
func (p *pass) solve(ctx context.Context) error {
	switch {
	case p.sample > 0:
		p.priceItems(ctx)
		p.roundQuickly()
	case p.covered:
		// The first exact solve may have left a search unfinished.
		if p.prove(); !p.Best.Exact && p.progress.ExactSolves == 1 {
			p.ended = false
			p.repair(ctx)
		}
	case p.progress.ExactSolves > 0:
		p.repair(ctx)
	default:
		if err := p.approach(ctx); err != nil {
			return err
		}
		if ctx.Err() == nil && p.HasMatching() && !p.Best.Exact && p.readyForOptimum() {
			p.solveExactly(ctx)
		}
	}
	return nil
}

// approach is the work on inexact prices.
func (p *pass) approach(ctx context.Context) error {
	p.value = p.lastValue()
	priced := p.prices.Vertex != nil
	if p.usersUnpriced {
		p.priceUsers()
	}
	if priced {
		// The scan has shown what its prices lack on the whole source.
		covering := p.offerBound(p.prices)
		if p.Certified() && !p.finishes() {
			return nil
		}
		p.startFrom(covering)
	}
	p.update(ctx, p.updateEffort(priced))
	if !p.HasMatching() {
		changed, err := p.meetDemands(ctx)
		if err != nil || p.Refuted() {
			return err
		}
		if changed {
			p.update(ctx, p.updateEffort(true))
		}
	}
	if !priced || p.worthBounding() {
		p.offerBound(p.prices)
	}
	if ctx.Err() == nil && p.worthRounding() {
		p.round(ctx)
	} else {
		p.roundQuickly()
	}
	if p.Signed {
		return nil
	}
	if priced && p.budget.binds(p.progress) && len(p.prices.Sets) == 0 {
		p.damp()
	}
	if !priced && !p.Certified() && !p.readyForOptimum() {
		p.smooth()
	}
	return nil
}

// lastValue is the last pass's estimate of the working set's optimum.
func (s *solver) lastValue() float64 {
	switch {
	case !s.Signed:
		return (1 - s.progress.Gap) * s.Best.UpperBound
	case s.progress.Size == 0:
		return math.Inf(-1)
	}
	return s.progress.Value
}

// gap is how far the working set's optimum seems to be below the bound.
func (p *pass) gap() float64 { return p.gapTo(p.Best.UpperBound) }

// gapTo is at most 1.
func (p *pass) gapTo(bound float64) float64 {
	value := max(p.value, p.Best.Weight)
	if bound <= value {
		return 0
	}
	if gap := (bound - value) / max(math.Abs(bound+p.Offset), math.Abs(value+p.Offset)); gap < 1 {
		return gap
	}
	return 1
}

// startFrom takes the next prices from some that cover every edge. Those are too
// high by about the gap, and the updates fill vertices faster from below.
func (p *pass) startFrom(covering state.Prices) {
	const overshoot, mostCut = 1.3, 0.13
	// New prices cannot count on the old sets.
	if len(covering.Sets) > 0 {
		p.floors = (&state.Prices{Vertex: p.floors, Sets: covering.Sets}).Spread()
	}
	p.prices = state.Prices{Vertex: covering.Spread()}
	factor := 1 - min(float64(overshoot*p.gap()), mostCut)
	for v := 0; v < len(p.prices.Vertex) && !p.hasCosts(); v++ {
		p.prices.Vertex[v] *= factor
	}
}

// damp pulls the prices toward the best certificate. Those of a sparse working set
// swing from pass to pass, and send each scan after other edges.
func (p *pass) damp() {
	const share = 0.7
	for v, price := range p.Best.Certificate.Spread() {
		p.prices.Vertex[v] += float64(share * (price - p.prices.Vertex[v]))
	}
}

func (p *pass) update(ctx context.Context, effort update.Effort) {
	defer timeInto(&p.Current.Update)()
	p.collect()
	result := update.Run(ctx, update.Request{Graph: p.set, Prices: p.prices.Vertex, Effort: effort, Scale: p.scale})
	p.amounts, p.prices.Vertex, p.value = result.Amounts, result.Prices, result.Value
	p.progress.Size = result.Size
}

// offerBound offers the certificate nearest to prices, and returns its own.
func (p *pass) offerBound(prices state.Prices) state.Prices {
	// Descent lowers little but what lies above the floors.
	floored := parallel.Sum(p.Threads, len(p.floors), func(lo, hi int) (sum float64) {
		floored := func(v int) float64 { return max(prices.Vertex[v], p.floors[v]) }
		p.set.PayVertices(lo, hi, floored, [2]float64{}, nil, func(times uint64, price float64) { sum += float64(float64(times) * price) })
		return sum
	})
	b := p.bound(prices, p.floors, p.sweeps(p.gapTo(floored)))
	if b.Value < p.Best.UpperBound && p.floors != nil && p.knowsUses() {
		defer timeInto(&p.Current.Update)()
		p.OfferCertificate(b.Certificate())
	}
	return b.Prices
}

func (p *pass) bound(prices state.Prices, floors []float64, sweeps int) *bound.Bound {
	defer timeInto(&p.Current.Update)()
	p.collect()
	b := bound.New(bound.Request{Graph: p.set, Prices: prices, Floors: floors, Sweeps: sweeps, Scale: p.scale, Size: p.size()})
	return b
}

func (p *pass) roundQuickly() {
	defer timeInto(&p.Current.Round)()
	if !p.Problem.NeedsAllRows() {
		p.offer(rounding.Sure(p.set, p.amounts))
	}
}

func (p *pass) offer(counts []uint32) {
	if p.counts = counts; p.set.Weight(counts) > p.Best.Weight && p.meets(counts) {
		p.OfferMatching(p.set.Matching(counts))
	}
}

func (p *pass) meets(counts []uint32) bool {
	loads, uses := p.set.Unmet(counts)
	return loads+uses == 0 && p.knowsUses()
}

// solveSet runs a solver on the edges with at least some amount.
func (p *pass) solveSet(ctx context.Context, goal round.Goal, least float32) round.Solution {
	defer p.collect()
	for {
		if p.collect(); p.Signed {
			// With the best matching, the useful edges are sure to meet the demands.
			for e, count := range p.set.Counts(p.Best.Matching) {
				p.amounts[e] = max(p.amounts[e], min(float32(count), least))
			}
			goal.Magnitude = p.solverMagnitude()
		}
		solution := rounding.Solve(ctx, subgraph.Task{Graph: p.set, Amounts: p.amounts, Prices: p.prices.Vertex, LeastAmount: least, Goal: goal})
		if !p.Signed || !p.raiseSlackPrice(solution) {
			return solution
		}
	}
}

func (p *pass) roundTo(ctx context.Context, goal round.Goal) round.Solution {
	defer timeInto(&p.Current.Round)()
	least := p.leastUseful()
	solution := p.solveSet(ctx, goal, least)
	p.offer(solution.Counts)
	// A vertex that must be filled cannot go without, so a few missing edges force dear detours.
	if p.Signed && least > 0 && !p.Certified() && ctx.Err() == nil && p.value-solution.Weight > p.aim(0)*p.magnitude() {
		solution = p.solveSet(ctx, goal, 0)
		p.offer(solution.Counts)
	}
	p.rounded = true
	return solution
}

// round rounds well. If that falls short of its goal, the solver's prices replace
// those of the updates, but only if they bound the working set clearly better: the
// updates' are the more central, and so the likelier to cover edges not yet seen.
func (p *pass) round(ctx context.Context) {
	goal := p.goal()
	solution := p.roundTo(ctx, goal)
	p.value = solution.Weight
	if p.Certified() || ctx.Err() != nil || solution.Prices.Vertex == nil || goal.Weight > 0 && solution.Weight >= goal.Weight {
		return
	}
	central, sharp := p.bound(p.prices, nil, p.sweeps(0)), p.bound(solution.Prices, nil, p.sweeps(0))
	if p.prices = central.Prices; central.Value-sharp.Value > goal.Gap*clearlyBetter*math.Abs(central.Value+p.Offset) {
		if p.prices = sharp.Prices; p.floors != nil {
			p.offerBound(p.prices)
		}
	}
}

// roundAtLast rounds the working set well once no scan can follow. If the time is
// up, it still takes the few sweeps that a fair matching needs.
func (s *solver) roundAtLast(ctx context.Context) {
	if len(s.set.Edges) == 0 || !s.HasMatching() || s.Signed && ctx.Err() != nil {
		return
	}
	p := &pass{solver: s, value: s.lastValue()}
	s.prices = state.Prices{Vertex: s.prices.Spread()}
	p.update(context.WithoutCancel(ctx), update.Effort{Rounds: leastRounds, Trust: 1})
	p.roundTo(ctx, p.goal())
	s.AmendPass()
}
