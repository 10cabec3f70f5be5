// Package workset is the default method. Each pass scans the source for the edges
// that the prices undervalue, solves the working set, bounds the optimum, and
// evicts the edges that are of no more use. plan.go has the phases, and chooses each pass.
//
// Only the tracker judges an answer, so a poor step here costs passes and cannot make it
// wrong. A pass is one scan, in memory that a budget sizes before it starts.
package workset

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/bmstream/bmstream/passes/internal/arith"
	"github.com/bmstream/bmstream/passes/internal/demand"
	"github.com/bmstream/bmstream/passes/internal/forecast"
	"github.com/bmstream/bmstream/passes/internal/incumbent"
	"github.com/bmstream/bmstream/passes/internal/invariant"
	"github.com/bmstream/bmstream/passes/internal/scan"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// A Method holds the options that only this method has. See passes.Options.
type Method struct {
	Memory       int64
	WarmStart    *state.Certificate
	Resume       *state.Checkpoint
	OnCheckpoint func(*state.Checkpoint) error
	Distribute   func(context.Context, scan.Request, func(*stream.Block)) error
	Reclaim      func(tight bool)
	AsIfLarge    bool // a small source takes the steps of a large one
}

// A solver is what lives between passes.
type solver struct {
	Method
	*incumbent.Tracker
	budget budget
	sides  demand.Sides

	asked    state.Problem // the tracker's has the required pairs taken out
	required []state.Match // each with its capacity

	set      *subgraph.Graph
	prices   state.Prices // for the next scan; none before the first, but for a warm start
	shortage state.Prices // for weights of 0, while the set cannot meet the demands
	progress state.Progress

	scale   float64 // brings the weights into the range of float32
	clamps  bool    // the scale leaves the greatest costs out
	rounded bool    // the last pass took care over its matching
}

// A pass is a scan and the work in memory that follows it.
type pass struct {
	*solver
	plan
	floors  []float64 // with the scan's sets, they cover the edges left in the source; may be nil
	keptAll bool      // the scan turned no edge away
	covered bool      // its exact test found no edge uncovered

	value    float64   // an estimate of the working set's optimum
	amounts  []float32 // a fractional matching, in the phases that have one
	counts   []uint32  // the pass's last matching
	pinned   []uint32  // the one before, which met the minimum loads
	improved bool      // the weight rose or the bound fell
	final    bool      // no further pass can help
}

const (
	// Below leastDelta, the float32 prices of the updates and the scan are too rough.
	// The run then aims at approachDelta first, and from there at the optimum.
	leastDelta    = 1e-4
	approachDelta = 0.003

	// A source of up to fewRows takes little time to solve exactly, so it is, whatever delta allows.
	fewRows = 1 << 20

	// maxEffort bounds the working set at a few dozen edges for each unit of b.
	maxEffort = 5

	// A run ends after maxStalls passes in a row that each close less than leastGain of the gap.
	maxStalls = 6
	leastGain = 0.03
)

// Solve scans until the tracker's answer is certified or stops improving.
func (m Method) Solve(ctx context.Context, tracker *incumbent.Tracker) error {
	s := &solver{Method: m, Tracker: tracker, scale: arith.Scale(tracker.Largest()), asked: tracker.Problem}
	if err := s.start(ctx); err != nil || s.Refuted() {
		return err
	}
	defer s.priceFullSide()
	err := s.run(ctx)
	outOfBudget := errors.Is(err, incumbent.ErrMaxPasses) || errors.Is(err, ErrOutOfMemory) || errors.Is(err, context.DeadlineExceeded)
	if outOfBudget && !s.Signed && !s.rounded && !s.Certified() {
		s.roundAtLast(ctx)
	}
	return err
}

func (s *solver) run(ctx context.Context) error {
	for !s.done() {
		p, err := s.scan(ctx, s.standing().next())
		if err != nil {
			return err
		}
		if err := p.work(ctx); err != nil {
			return err
		}
		invariant.Check(s.check)
		if p.final || s.done() || ctx.Err() != nil {
			break
		}
		p.judgeProgress()
		p.evict()
		invariant.Check(s.check)
		s.EndPass()
		if err := s.checkpoint(); err != nil {
			return err
		}
	}
	// Past the approach, only a lack of memory makes a pass stall.
	if s.progress.Stalls >= maxStalls && (s.Signed || s.wantsExact()) && ctx.Err() == nil {
		return ErrOutOfMemory
	}
	return ctx.Err()
}

// work does what the pass's phase calls for, and goes on to later phases that need no new scan.
func (p *pass) work(ctx context.Context) error {
	p.value = p.Best.Weight
	switch p.phase {
	case sample:
		p.priceItems(ctx)
	case feasible:
		return p.meetDemands(ctx)
	case approach:
		p.approach(ctx)
	case refine:
		p.refine(ctx)
	case exact:
		p.repair(ctx)
	}
	return nil
}

func (s *solver) done() bool {
	return s.Refuted() || s.Best.Exact || s.satisfied() || s.progress.Stalls >= maxStalls || math.IsInf(s.Best.Weight, 1)
}

// satisfied reports whether the answer is certified, and the run does not go on to the optimum.
func (s *solver) satisfied() bool { return s.Certified() && !s.isSmall() }

func (s *solver) isSmall() bool {
	return s.budget.rows <= fewRows && !s.AsIfLarge && s.canSolve()
}

func (s *solver) wantsExact() bool {
	return s.Delta < leastDelta || s.isSmall() || s.Signed && s.progress.Effort >= exactEffort ||
		s.progress.Effort == maxEffort && s.canSolve()
}

// delta is the gap that the passes aim at until the exact phase.
func (s *solver) delta() float64 {
	if s.wantsExact() {
		return approachDelta
	}
	return s.Delta
}

// growth is how often the working set may double, if it then holds every edge. That is worth
// the memory once the passes drag on.
func (s *solver) growth() int {
	const dragging = 2 // exact solves
	if s.progress.ExactSolves >= dragging || s.progress.Effort >= refineEffort {
		return max(s.progress.Growth, firstGrowth)
	}
	return max(s.progress.Growth, s.budget.leastGrowth())
}

// canSolve reports whether the solvers have the memory for the working set as it may grow.
func (s *solver) canSolve() bool {
	return s.budget.solversFit(min(s.budget.room(s.progress), s.budget.rows))
}

// leastRowsToForecast spares the forecast where a whole pass costs little more.
const leastRowsToForecast = 1 << 18

func (s *solver) standing() standing {
	now := standing{
		scans: s.progress.Scans, exactSolves: s.progress.ExactSolves,
		hasPrices: s.prices.Vertex != nil, hasMatching: s.HasMatching(), short: s.shortage.Vertex != nil,
		signed: s.Signed, wantsExact: s.wantsExact(),
	}
	now.allFit = !s.AsIfLarge && s.budget.allFit(s.growth())
	if now.scans == 0 {
		now.canForecast = s.budget.rows >= leastRowsToForecast && forecast.Applies(s.Source.Vertices().Outline(), s.Source.Census())
		now.canSample = s.sampleShare() > 0
	}
	// On a working set that memory keeps sparse, only the updates' prices are steady.
	now.stalled = s.progress.Effort >= refineEffort && s.progress.Gap < nearGap && (now.wantsExact || s.canSolve()) ||
		s.progress.Effort == maxEffort && now.wantsExact
	return now
}

func (s *solver) held() int64 { return int64(len(s.set.Edges)) }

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

// judgeProgress raises the effort when a pass has not halved the gap, and counts
// the passes that all but left it as it was.
func (p *pass) judgeProgress() {
	progress, gap, before := &p.progress, p.gap(), p.progress.Gap
	progress.Gap = gap
	p.budget.learnFrom(p.Best.Matching)
	if progress.ExactSolves > 0 || p.phase == feasible || !p.HasMatching() {
		return
	}
	// A gap of 1 says nothing yet of how fast it closes.
	if progress.Scans > 1 && gap >= before/2 && (before < 1 || !p.improved || !p.Signed) {
		progress.Effort = min(progress.Effort+1, maxEffort)
	}
	progress.Stalls++
	if progress.Scans == 1 || gap < (1-leastGain)*before || p.Signed {
		progress.Stalls = 0
	}
}

// Below leastReclaimed vertices and edges, a collection costs more than it saves.
const leastReclaimed = 1 << 17

// reclaim lets the host free the last stage's arrays before the next takes its own.
func (s *solver) reclaim() {
	if s.Reclaim != nil && s.set != nil && len(s.set.Edges)+len(s.set.B) >= leastReclaimed {
		s.Reclaim(s.budget.binds(s.progress))
	}
}

// timeInto starts a clock, and returns the function that adds its time to total.
func timeInto(total *time.Duration) (stop func()) {
	start := time.Now()
	return func() { *total += time.Since(start) }
}
