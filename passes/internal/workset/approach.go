package workset

import (
	"context"
	"math"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/flow"
	"github.com/bmstream/bmstream/passes/internal/forecast"
	"github.com/bmstream/bmstream/passes/internal/parallel"
	"github.com/bmstream/bmstream/passes/internal/rounding"
	"github.com/bmstream/bmstream/passes/internal/tactic"
	"github.com/bmstream/bmstream/passes/internal/update"
	"github.com/bmstream/bmstream/round"
	"github.com/bmstream/bmstream/state"
)

// approach spends effort in order of cost, until the answer is certified or the next scan
// has its prices. All weights are positive.
func (p *pass) approach(ctx context.Context) {
	p.value = (1 - p.progress.Gap) * p.Best.UpperBound
	hadPrices := p.prices.Vertex != nil
	if hadPrices {
		covering := p.boundScan()
		if p.satisfied() {
			return
		}
		p.startBelow(covering)
	}
	p.update(ctx, p.updateEffort(hadPrices))
	if !hadPrices {
		p.offerBound(p.prices)
	}
	switch {
	case ctx.Err() == nil && p.wantsExact() && (p.keptAll || p.gap() < p.delta()):
		p.roundQuickly()
		p.solveSet(ctx, rounding.Start(p.set, p.amounts), 0)
		return
	case ctx.Err() == nil && p.worthRounding():
		p.round(ctx)
	default:
		p.roundQuickly()
	}
	if hadPrices && p.budget.binds(p.progress) && len(p.prices.Sets) == 0 && tactic.Damp.On() {
		p.damp()
	}
	if !hadPrices && !p.Certified() && tactic.Smooth.On() {
		p.smooth()
	}
}

// startBelow takes the next prices from some that cover every edge. Those are too
// high by about the gap, and the updates fill vertices faster from below.
func (p *pass) startBelow(covering state.Prices) {
	const overshoot, mostCut = 1.3, 0.13
	p.prices = state.Prices{Vertex: covering.Spread()}
	factor := 1 - min(float64(overshoot*p.gap()), mostCut)
	for v := range p.prices.Vertex {
		p.prices.Vertex[v] *= factor
	}
}

func (p *pass) update(ctx context.Context, effort update.Effort) {
	defer timeInto(&p.Current.Update)()
	p.reclaim()
	result := update.Run(ctx, update.Request{Graph: p.set, Prices: p.prices.Vertex, Effort: effort, Scale: p.scale})
	p.amounts, p.prices.Vertex, p.value = result.Amounts, result.Prices, result.Value
}

// A pass closes all but about this share of the gap, so finer work in memory is lost.
const gapLeftByPass = 1.0 / 8

// aim is the gap to which the working set is solved. The other half of delta is
// left for the edges outside it.
func (p *pass) aim(gap float64) float64 {
	return max(math.Ldexp(p.delta(), -1-p.progress.Effort), gap*gapLeftByPass)
}

// near is the gap within which the next scan may well end the run.
func (p *pass) near() float64 {
	const timesDelta = 3
	return max(timesDelta*p.delta(), nearGap)
}

const (
	// The error of the updates falls with the square of their rounds.
	roundsPerRoot = 1.3
	leastRounds   = 8
	mostRounds    = 60

	// trustedRounds is the most that trust times rounds may be: past it the amounts swing.
	trustedRounds = 64

	// With little memory the updates start slower, and need more rounds.
	scarceRounds      = 18
	scarceTrustPerGap = 3
	mostScarceTrust   = 8
)

// updateEffort fits the prices to the working set no more closely than that fits
// the source, or they would only chase its gaps. They need to move by about the gap.
func (p *pass) updateEffort(hadPrices bool) update.Effort {
	gap := 1.0
	if hadPrices {
		gap = p.gap()
	}
	aim := p.aim(gap)
	if p.search == forecasted {
		aim = p.aim(0)
	}
	rounds := min(max(roundsPerRoot/math.Sqrt(aim), leastRounds), mostRounds)
	if hadPrices && p.budget.binds(p.progress) {
		// The edges that held the prices were evicted, so the rounds cannot find them again.
		return update.Effort{Rounds: int(max(rounds, scarceRounds)), Trust: min(scarceTrustPerGap/gap, mostScarceTrust)}
	}
	return update.Effort{Rounds: int(rounds), Trust: max(1, min(1/gap, trustedRounds/rounds))}
}

const (
	// A working set below smallSet edges is rounded in less time than a scan takes.
	smallSet = 1 << 19

	// Odd sets save at most a third of the bound divided by b, and mostly far less.
	leastBWithoutSets = 3
)

// worthRounding reports whether a good matching could end the run, or could bring
// the odd sets or the sharper prices that the bound needs.
func (p *pass) worthRounding() bool {
	switch gap := p.gap(); {
	case p.wantsExact():
		return false
	case gap < p.delta() || p.progress.Effort > 1 || p.progress.Effort > 0 && gap < p.near():
		return true
	case p.held() >= smallSet || p.progress.Scans == 1:
		return false
	default:
		return gap < p.near() && slices.Min(p.Problem.B) < leastBWithoutSets || rounding.TwoSided(p.set)
	}
}

const (
	// Under a loose goal, long searches gain less than another pass would. They may
	// read each arc looksPerGap/gap times, or mostLooks, and freeWork arcs besides.
	// Each rise in effort doubles the last two.
	looksPerGap = 0.12
	mostLooks   = 64
	freeWork    = 1 << 24

	// While the bound is too high for any matching, the goal is to lose no more than
	// this share of delta. The rest is left for the next bound.
	earlyLoss = 0.6

	// sumError is more than sums in two orders can differ by.
	sumError = 1e-9

	// clearlyBetter is a share of the gap that the rounding aims at.
	clearlyBetter = 0.2
)

func (p *pass) goal() round.Goal {
	effort := p.progress.Effort
	goal := round.Goal{Gap: p.aim(p.gap()), Weight: (1 - p.delta()) * p.Best.UpperBound * (1 + sumError)}
	goal.Work = int64(min(looksPerGap/goal.Gap, math.Ldexp(mostLooks, effort)))*2*p.held() + freeWork<<effort
	if effort == 0 && p.gap() > p.delta() {
		goal.Weight = (1 - earlyLoss*p.delta()) * p.value
	}
	return goal
}

func (p *pass) roundQuickly() {
	defer timeInto(&p.Current.Round)()
	p.offer(rounding.Sure(p.set, p.amounts))
}

func (p *pass) roundTo(ctx context.Context, goal round.Goal) round.Solution {
	defer timeInto(&p.Current.Round)()
	defer p.reclaim()
	p.reclaim()
	solution := rounding.Solve(ctx, flow.Task{Graph: p.set, Amounts: p.amounts, Prices: p.prices.Vertex, Goal: goal}, p.leastUseful())
	p.offer(solution.Counts)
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
	if p.Certified() || ctx.Err() != nil || solution.Prices.Vertex == nil || solution.Weight >= goal.Weight {
		return
	}
	central, sharp := p.bound(p.prices, nil, p.sweeps(0)), p.bound(solution.Prices, nil, p.sweeps(0))
	p.prices = central.Prices
	if central.Value-sharp.Value > goal.Gap*clearlyBetter*central.Value {
		p.prices = sharp.Prices
		p.offerBound(p.prices)
	}
}

// roundAtLast rounds the working set well once no scan can follow. If the time is
// up, it still takes the few sweeps that a fair matching needs.
func (s *solver) roundAtLast(ctx context.Context) {
	if len(s.set.Edges) == 0 {
		return
	}
	p := &pass{solver: s}
	s.prices = state.Prices{Vertex: s.prices.Spread()}
	p.update(context.WithoutCancel(ctx), update.Effort{Rounds: leastRounds, Trust: 1})
	p.roundTo(ctx, p.goal())
	s.AmendPass()
}

// damp pulls the prices toward the best certificate. Those of a sparse working set
// swing from pass to pass, and send each scan after other edges.
func (p *pass) damp() {
	const share = 0.7
	for v, price := range p.Best.Certificate.Spread() {
		p.prices.Vertex[v] += float64(share * (price - p.prices.Vertex[v]))
	}
}

const (
	// An edge below this share of its ends' floors can only have been sampled. That
	// leaves ties out.
	clearlyWorse = 0.9

	// Smoothing sets in once such edges carry this share of the weight, and is
	// complete at twice as much.
	leastSampled = 1.0 / 3

	// A vertex with a lower scaled floor kept all its edges, or none.
	leastStrength = 0x1p-100
)

// smooth evens out the first prices, as far as they rest on sampled edges. The floors
// of a scan without prices are half of each vertex's best weights.
func (p *pass) smooth() {
	defer timeInto(&p.Current.Update)()
	var sampled, all float64
	for _, part := range parallel.Collect(p.Threads, len(p.amounts), func(lo, hi int) (sums [2]float64) {
		for e := lo; e < hi; e++ {
			edge := &p.set.Edges[e]
			weight := float64(edge.Weight * p.scale * float64(p.amounts[e]))
			sums[1] += weight
			if edge.Weight < clearlyWorse*(p.floors[edge.U]+p.floors[edge.V]) {
				sums[0] += weight
			}
		}
		return sums
	}) {
		sampled, all = sampled+part[0], all+part[1]
	}
	if share := min(sampled/all/leastSampled-1, 1); share > 0 {
		forecast.Smooth(p.prices.Vertex, func(v int) float32 {
			if floor := p.floors[v] * p.scale; floor > leastStrength {
				return float32(floor)
			}
			return 0
		}, share, p.Source.Vertices(), p.Problem.B)
	}
}
