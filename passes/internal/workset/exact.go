package workset

import (
	"context"
	"math"

	"github.com/bmstream/bmstream/passes/internal/exact"
	"github.com/bmstream/bmstream/passes/internal/parallel"
	"github.com/bmstream/bmstream/passes/internal/rounding"
	"github.com/bmstream/bmstream/passes/internal/scan"
	"github.com/bmstream/bmstream/round"
	"github.com/bmstream/bmstream/state"
)

// The optimum is found by price and repair (Cook and Rohe, 1999): solve the working
// set exactly, scan for the edges that its prices do not cover, add them, and go on.

const (
	// Below leastDelta, the float32 prices of the updates and the scan are too rough.
	// The run then aims at approachDelta first, and from there at the optimum.
	leastDelta    = 1e-4
	approachDelta = 0.003

	// Weights of both signs may add up to nearly 0, so that any delta asks for the optimum.
	// The run takes that to be so once its effort has risen to signedEffort.
	signedEffort = 3

	// A source of up to fewRows is finished exactly whatever delta allows, if that
	// takes at most finishSolves, each reading its share of finishWork arcs. That is
	// about a second in all.
	finishSolves = 6
	finishWork   = 1 << 24

	// The first working set is so sparse that a last vertex may be left over, whose search
	// would take in the whole graph for nothing. It ends at a share of the edges, or leastSearch.
	edgesPerSearch = 8
	leastSearch    = 1 << 16
)

// needsOptimum reports whether only the exact solvers can reach delta.
func (s *solver) needsOptimum() bool {
	return s.Delta < leastDelta || s.Delta < approachDelta && s.progress.Effort == maxEffort || s.Signed && s.progress.Effort >= signedEffort
}

// finishes reports whether the run goes on to the optimum unasked.
func (s *solver) finishes() bool { return s.refines() && !s.StopAtDelta && !s.budget.binds(s.progress) }

// readyForOptimum reports whether the exact solvers should take over now.
func (p *pass) readyForOptimum() bool {
	if p.Certified() {
		return p.finishes()
	}
	return p.Signed && p.keptAll && p.finishes() && p.rounded || p.needsOptimum() && (p.keptAll || p.gap() < p.delta || p.progress.Effort > 1)
}

func (s *solver) grid() exact.Grid {
	grid, _ := exact.GridOf(s.set, s.required, s.Largest())
	return grid.For(s.Problem.B, s.prices.Vertex, s.Best.Weight+s.Offset)
}

func (s *solver) exactRequest(request scan.Request) (_ scan.Request, err error) {
	request.Exact, request.Noise = true, 0
	request.Prices, request.Known = s.grid().ForScan(s.prices), s.set.Edges
	if request.Quotas, err = s.budget.quotas(exactWants, s.held(), s.progress); err != nil {
		return request, err
	}
	// Optimal prices are seldom unique. Edges that they nearly fail to cover would hold
	// up the next ones, so they are taken too while there is room.
	margin := float32(margin)
	if s.held() >= smallSet {
		margin = exactMargin
	}
	if request.Cutoffs = s.cutoffs(request.Quotas, margin); s.budget.binds(s.progress) || s.held() > s.budget.room(s.progress) {
		clear(request.Cutoffs)
	}
	return request, nil
}

// repair follows an exact scan that found some edges uncovered.
func (p *pass) repair(ctx context.Context) {
	p.value = p.Best.Weight
	before := p.Best.UpperBound
	if p.offerBound(p.prices); p.Certified() && !p.finishes() {
		return
	}
	p.improved = p.Best.UpperBound < before
	p.amounts = rounding.Amounts(p.set.Counts(p.Best.Matching))
	p.prices = state.Prices{Vertex: p.prices.Spread()}
	p.solveExactly(ctx)
}

// solveExactly solves the working set, and proves the optimum if that has every edge.
func (p *pass) solveExactly(ctx context.Context) {
	defer timeInto(&p.Current.Round)()
	grid := p.grid()
	goal := round.Goal{Exact: true, Scale: grid.PerOne}
	if p.Signed {
		p.setSlackPrice(grid.Above(p.progress.SlackPrice))
		p.centrePrices()
	}
	if p.Certified() {
		if goal.Work = finishWork; !p.keptAll {
			goal.Work >>= 1 + p.progress.ExactSolves
		}
	} else if p.progress.ExactSolves == 0 && !p.keptAll && !p.Signed {
		goal.SearchWork = max(p.held()/edgesPerSearch, leastSearch)
	}
	solution := p.solveSet(ctx, goal, 0)
	if p.Signed && grid.PerOne == 0 {
		solution = p.regainPrecision(ctx, goal, solution)
	}
	if p.rounded = true; solution.Gap > 0 && (goal.SearchWork == 0 || ctx.Err() != nil) || !p.meets(solution.Counts) {
		p.offer(solution.Counts)
		p.ended = true
		return
	}
	// The best matching may have edges that were evicted, and so be heavier by more
	// than the rounding of a sum.
	before, size := p.Best.Weight, p.Best.Weight
	if p.Signed {
		size = p.magnitude()
	}
	if p.counts, p.prices = solution.Counts, solution.Prices; solution.Weight >= before-float64(sumError*size) {
		p.ReplaceMatching(p.set.Matching(solution.Counts))
	}
	p.improved = p.improved || p.Best.Weight > before || p.progress.ExactSolves == 0
	if p.progress.ExactSolves++; p.keptAll {
		p.prove()
	}
	p.ended = p.ended || goal.Work > 0 && p.progress.ExactSolves >= finishSolves
}

// prove ends the run, once the prices are known to cover all edges outside the working set.
func (p *pass) prove() {
	grid := p.grid()
	if proof, ok := exact.Prove(p.set, grid, p.prices, p.Best.Matching, p.Offset); ok {
		p.PerOne = grid.PerOne
		p.AcceptOptimum(proof.Certificate, proof.Weight, proof.Bound)
	} else {
		p.OfferCertificate(proof.Certificate)
	}
	p.ended = true
}

// makesRoom reports whether to evict after an exact solve. Doing so only after a gain
// keeps the same working set from coming back, so the scans come to an end. If
// memory forces it at other times, that counts as a stall.
func (p *pass) makesRoom() bool {
	room := p.budget.room(p.progress)
	if p.budget.binds(p.progress) {
		room -= p.budget.leastSlots
	}
	switch crowded := p.held() > room; {
	case p.improved:
		p.progress.Stalls = 0
		return crowded || p.held() > p.budget.keep(p.progress) && !p.refines()
	case crowded && p.budget.binds(p.progress):
		p.progress.Stalls++
		return true
	}
	return false
}

// rankByTightness replaces the amounts by how near each edge is to being used.
func (p *pass) rankByTightness() {
	family, _ := state.NewLaminar(len(p.Problem.B), p.prices.Sets)
	parallel.For(p.Threads, len(p.amounts), func(lo, hi int) {
		for e := lo; e < hi; e++ {
			edge := &p.set.Edges[e]
			paid := p.prices.Vertex[edge.U] + p.prices.Vertex[edge.V] + family.Shared(edge.U, edge.V)
			size := edge.Weight
			if p.Signed {
				size = math.Abs(size) + p.size()
			}
			p.amounts[e] = float32(approachDelta / (approachDelta + math.Abs(paid-edge.Weight)/size))
		}
	})
	// The prices lie on the grid of the weights, so that must not get coarser.
	_, finest := exact.GridOf(p.set, nil, p.Largest())
	p.amounts[finest] = mustStay
}
