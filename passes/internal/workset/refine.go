package workset

import (
	"context"
	"math"

	proof "github.com/bmstream/bmstream/passes/internal/exact"
	"github.com/bmstream/bmstream/passes/internal/reduce"
	"github.com/bmstream/bmstream/passes/internal/rounding"
	"github.com/bmstream/bmstream/state"
)

// The last two phases are price and repair (Cook and Rohe, 1999): solve the working set, scan
// for the edges that its prices do not cover, add them, and go on from the same matching and
// prices.

// refine bounds what the scan has shown, and solves the working set again.
func (p *pass) refine(ctx context.Context) {
	var counts []uint32
	if p.prices.Vertex != nil {
		p.boundScan()
		counts = p.set.Counts(p.Best.Matching)
	}
	if !p.satisfied() {
		p.solveSet(ctx, counts, p.solverGap(p.gap()))
	}
}

// An exact solve is wasted on a working set whose gap is above exactGap.
const exactGap = 0.05

// solverGap returns the gap to which the working set is solved, at some gap of the run. The
// rest of delta is left for the edges outside it. 0 asks for the optimum.
func (p *pass) solverGap(gap float64) float64 {
	if p.keptAll {
		gap = 0
	}
	if p.wantsExact() && (gap < exactGap || p.progress.Effort >= exactEffort) {
		return 0
	}
	// In a dense graph the small errors of many prices add up along one edge outside the working
	// set, and hold the bound up. An exact solve costs less there than a scan.
	if p.budget.isDense() && p.progress.Effort > 0 && p.canSolve() {
		return 0
	}
	return p.aim(0)
}

// repair proves the optimum if the scan found no edge uncovered, and otherwise solves again.
func (p *pass) repair(ctx context.Context) {
	if p.covered {
		p.prove()
	}
	// A checkpoint of an earlier release may have prices that are not quite optimal.
	if p.Best.Exact || p.covered && p.progress.ExactSolves > 1 {
		return
	}
	p.final = false
	p.boundScan()
	if !p.satisfied() {
		p.solveSet(ctx, p.set.Counts(p.Best.Matching), 0)
	}
}

// solveSet solves the working set from some counts, to some gap or exactly, and offers the answer.
func (p *pass) solveSet(ctx context.Context, counts []uint32, gap float64) {
	stop := timeInto(&p.Current.Round)
	task := reduce.Task{Graph: p.set, Counts: counts, Prices: p.prices.Spread(), Gap: gap, Most: p.most(), MostBoundary: p.budget.boundaryRoom(p.held()), Reclaim: p.reclaim}
	if gap == 0 {
		task.PerOne = p.grid().PerOne
	}
	p.amounts, p.prices = nil, state.Prices{Vertex: task.Prices}
	answer := reduce.Solve(ctx, task)
	if !p.Signed && (gap > 0 || answer.Status != reduce.Solved) {
		rounding.Fill(p.set, answer.Counts)
	}
	loweredBound := p.improved
	p.offer(answer.Counts)
	stop()
	if answer.Status > reduce.Cramped || !p.meets(answer.Counts) {
		p.final = true
		return
	}
	p.prices, p.rounded = answer.Prices, true
	p.progress.SlackPrice, p.progress.Size = answer.SlackPrice, p.meanSize(answer.Counts)
	p.set.Demands = p.demands(answer.SlackPrice)
	switch {
	case !p.HasMatching():
	case answer.Status == reduce.Cramped:
		p.offerBound(p.prices)
		p.progress.Stalls, p.final = maxStalls, true
	case gap == 0:
		p.improved = loweredBound
		p.acceptExact(answer.Counts)
	case p.floors != nil && (p.keptAll || p.gap() < p.near()):
		p.offerBound(p.prices)
	}
}

// meanSize is that of a matching's weights, without their signs.
func (p *pass) meanSize(counts []uint32) float64 {
	var sum, uses float64
	for e, count := range counts {
		if count > 0 {
			sum, uses = sum+float64(float64(count)*math.Abs(p.set.Edges[e].Weight)), uses+float64(count)
		}
	}
	if sum == 0 || math.IsInf(sum, 0) {
		return p.progress.Size
	}
	return sum / uses
}

// acceptExact starts or goes on with the exact phase, and ends it if the working set has every edge.
func (p *pass) acceptExact(counts []uint32) {
	// Sums in float64 may not show that the optimum is the best. But the best matching may
	// also have edges that were evicted, and so be heavier.
	rounding := sumError * p.size() * float64(len(p.Best.Matching))
	if p.set.Weight(counts) >= p.Best.Weight-max(rounding, sumError*math.Abs(p.Best.Weight)) {
		p.ReplaceMatching(p.set.Matching(counts))
	}
	// So the weight may fall a little, and only a new record is a gain.
	if p.progress.ExactSolves == 0 || p.Best.Weight > p.progress.Value {
		p.progress.Value, p.improved = p.Best.Weight, true
	}
	p.progress.ExactSolves++
	if p.keptAll {
		p.prove()
	}
}

func (s *solver) grid() proof.Grid {
	grid, _ := proof.GridOf(s.set, s.required, s.Largest())
	return grid.For(s.Problem.B, s.prices.Vertex, s.Best.Weight+s.Offset)
}

// prove ends the run, once the prices are known to cover all edges outside the working set.
func (p *pass) prove() {
	defer timeInto(&p.Current.Update)()
	grid := p.grid()
	found, isProof := proof.Prove(p.set, grid, p.prices, p.Best.Matching, p.Offset)
	if isProof {
		p.PerOne = grid.PerOne
		p.AcceptOptimum(found.Certificate, found.Weight, found.Bound)
	} else {
		p.OfferCertificate(found.Certificate)
	}
	p.final = true
}
