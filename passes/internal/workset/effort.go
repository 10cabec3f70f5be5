package workset

import (
	"math"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/rounding"
	"github.com/bmstream/bmstream/passes/internal/update"
	"github.com/bmstream/bmstream/round"
)

const (
	// maxEffort bounds the working set at a few dozen edges for each unit of b.
	maxEffort = 5

	// A run ends after maxStalls passes in a row that each close less than leastGain of the gap.
	maxStalls = 6
	leastGain = 0.03

	// A source of up to fewRows takes little time to solve to within refinedGap, so
	// it is, even if delta would allow more.
	fewRows    = 1 << 20
	refinedGap = 0.005

	// A working set below smallSet edges is rounded in less time than a scan takes.
	smallSet = 1 << 19

	// A pass closes all but about this share of the gap, so finer work in memory is lost.
	gapLeftByPass = 1.0 / 8

	// sumError is more than sums in two orders can differ by.
	sumError = 1e-9

	// clearlyBetter is a share of the gap that the solvers aim at.
	clearlyBetter = 0.2
)

// refines reports whether the run goes on past delta.
func (s *solver) refines() bool { return s.budget.rows <= fewRows }

// aim is the gap to which the working set is solved. The other half of delta is
// left for the edges outside it.
func (p *pass) aim(gap float64) float64 {
	aim := math.Ldexp(p.delta, -1-p.progress.Effort)
	if p.refines() {
		return min(aim, refinedGap)
	}
	return max(aim, gap*gapLeftByPass)
}

// near is the gap within which the next scan may well end the run.
func (p *pass) near() float64 {
	const timesDelta, least = 3, 0.06
	return max(timesDelta*p.delta, least)
}

const (
	// The error of the updates falls with the square of their rounds.
	roundsPerRoot = 1.3
	leastRounds   = 8
	mostRounds    = 60

	// trustedRounds is the most that trust times rounds may be: past it the amounts swing.
	trustedRounds = 64

	// While the gap is above roughGap, prices may be off by roughSpread times the costs.
	roughGap    = 0.5
	roughSpread = 4

	// With little memory the updates start slower, and need more rounds.
	scarceRounds      = 18
	scarceTrustPerGap = 3
	mostScarceTrust   = 8
)

// updateEffort fits the prices to the working set no more closely than that fits
// the source, or they would only chase its gaps. They need to move by about the gap.
func (p *pass) updateEffort(priced bool) update.Effort {
	gap := p.gap()
	if !priced {
		gap = 1
	}
	aim := p.aim(gap)
	if p.forecast {
		aim = p.aim(0)
	}
	rounds := min(max(roundsPerRoot/math.Sqrt(aim), leastRounds), mostRounds)
	if p.hasCosts() && gap > roughGap {
		return update.Effort{Rounds: int(rounds), Trust: 1, Spread: roughSpread}
	}
	if priced && p.budget.binds(p.progress) {
		// The edges that held the prices were evicted, so the rounds cannot find them again.
		return update.Effort{Rounds: int(max(rounds, scarceRounds)), Trust: min(scarceTrustPerGap/gap, mostScarceTrust)}
	}
	return update.Effort{Rounds: int(rounds), Trust: max(1, min(1/gap, trustedRounds/rounds))}
}

// sweeps is how much descent is worth spending on a bound that is off by about gap.
func (p *pass) sweeps(gap float64) int {
	const sweepsPerRoot, mostSweeps = 0.15, 4
	if gap > 2*p.near() && !p.refines() || p.progress.ExactSolves > 0 {
		return 0
	}
	return int(min(max(math.Round(sweepsPerRoot/math.Sqrt(p.aim(0))), 1), mostSweeps))
}

// worthBounding reports whether the updates' prices could end the run where those of
// the scan cannot. The floors hold them up, so they gain little.
func (p *pass) worthBounding() bool {
	const ample, reach = 0.85, 1.25 // times delta
	return p.refines() && p.gap() > p.delta/2 || p.gap() > ample*p.delta && p.gap() < reach*p.delta
}

// Odd sets save at most a third of the bound divided by b, and mostly far less.
const leastBWithoutSets = 3

// worthRounding reports whether a good matching could end the run, or could bring
// the odd sets or the sharper prices that the bound needs.
func (p *pass) worthRounding() bool {
	switch gap := p.gap(); {
	case p.needsOptimum() || !p.HasMatching():
		return false
	case p.refines() || gap < p.delta || p.progress.Effort > 1 || p.progress.Effort > 0 && gap < p.near():
		return true
	case p.held() >= smallSet || p.progress.Scans == 1:
		return false
	default:
		return gap < p.near() && slices.Min(p.Problem.B) < leastBWithoutSets || rounding.TwoSided(p.set)
	}
}

const (
	// Under a loose goal, long searches gain less than another pass would. A solver may
	// read each arc looksPerGap/gap times, or mostLooks, and freeWork arcs besides.
	// Each rise in effort doubles the last two.
	looksPerGap = 0.12
	mostLooks   = 64
	freeWork    = 1 << 24

	// While the bound is too high for any matching, the goal is to lose no more than
	// this share of delta. The rest is left for the next bound.
	earlyLoss = 0.6
)

func (p *pass) goal() round.Goal {
	effort := p.progress.Effort
	goal := round.Goal{Gap: p.aim(p.gap())}
	if p.Signed {
		return goal
	}
	goal.Work = int64(min(looksPerGap/goal.Gap, math.Ldexp(mostLooks, effort)))*2*p.held() + freeWork<<effort
	switch {
	case p.refines():
	case effort == 0 && p.gap() > p.delta:
		goal.Weight = (1 - earlyLoss*p.delta) * p.value
	default:
		goal.Weight = (1 - p.delta) * p.Best.UpperBound * (1 + sumError)
	}
	return goal
}

// judgeProgress raises the effort when a pass has not halved the gap, and counts
// the passes that all but left it as it was.
func (p *pass) judgeProgress() {
	progress, gap := &p.progress, p.gap()
	if p.Signed {
		progress.Value = max(p.value, p.Best.Weight)
	}
	// Until the demands are met, each pass halves what is unmet or cuts it with more edges.
	if progress.ExactSolves > 0 || !p.HasMatching() {
		progress.Gap = gap
		return
	}
	if progress.Scans > 1 && !(gap < progress.Gap/2) && !p.usersUnpriced {
		progress.Effort = min(progress.Effort+1, maxEffort)
	}
	if progress.Stalls++; progress.Scans == 1 || gap < (1-leastGain)*progress.Gap {
		progress.Stalls = 0
	}
	progress.Gap = gap
	p.budget.learnFrom(p.Best.Matching)
}
