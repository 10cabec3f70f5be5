// Package workset is the default method. Each pass scans the source for the edges
// that the prices undervalue, solves the working set, bounds the optimum, and
// evicts the edges that are of no more use.
//
// Only the tracker judges an answer, so a poor step here costs passes and cannot make it
// wrong. A pass is one scan, in memory that a budget sizes before it starts.
package workset

import (
	"context"
	"errors"
	"math"
	"runtime"
	"runtime/debug"
	"time"

	"github.com/bmstream/bmstream/passes/internal/arith"
	"github.com/bmstream/bmstream/passes/internal/demand"
	"github.com/bmstream/bmstream/passes/internal/incumbent"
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
	StopAtDelta  bool // even if the source is small
}

type solver struct {
	Method
	*incumbent.Tracker
	delta  float64 // that the passes aim at until the exact solvers take over
	scale  float64
	clamps bool // the scale leaves the greatest costs out
	budget budget

	asked    state.Problem // the tracker's has the required pairs taken out
	required []state.Match // each with its capacity
	sides    demand.Sides

	// What lives between passes.
	set      *subgraph.Graph
	prices   state.Prices // for the next scan; none before the first, but for a warm start
	progress state.Progress

	rounded bool // the last pass took care over its matching
}

// Solve scans until the tracker's answer is certified or stops improving.
func (m Method) Solve(ctx context.Context, tracker *incumbent.Tracker) error {
	s := &solver{Method: m, Tracker: tracker, scale: arith.Scale(tracker.Largest()), asked: tracker.Problem}
	if s.delta = tracker.Delta; s.needsOptimum() {
		s.delta = approachDelta
	}
	if err := s.start(ctx); err != nil || s.Refuted() {
		return err
	}
	defer s.priceFullSide()
	err := s.run(ctx)
	outOfBudget := errors.Is(err, incumbent.ErrMaxPasses) || errors.Is(err, ErrOutOfMemory) || errors.Is(err, context.DeadlineExceeded)
	if outOfBudget && !s.rounded && !s.Certified() {
		s.roundAtLast(ctx)
	}
	return err
}

func (s *solver) run(ctx context.Context) error {
	for !s.done() {
		p, err := s.scan(ctx)
		if err != nil {
			return err
		}
		if err := p.solve(ctx); err != nil {
			return err
		}
		if p.ended || s.Refuted() || s.Best.Exact || s.Certified() && !s.finishes() || ctx.Err() != nil {
			break
		}
		p.judgeProgress()
		p.evict()
		s.EndPass()
		if err := s.checkpoint(); err != nil {
			return err
		}
	}
	if s.progress.ExactSolves > 0 && s.progress.Stalls >= maxStalls {
		return ErrOutOfMemory
	}
	return ctx.Err()
}

func (s *solver) done() bool {
	return s.Best.Exact || s.Certified() && s.progress.ExactSolves == 0 || s.progress.Stalls >= maxStalls || math.IsInf(s.Best.Weight, 1)
}

// scan adds the oracle's edges to the working set.
func (s *solver) scan(ctx context.Context) (*pass, error) {
	s.collect()
	s.rescale()
	request, plan, err := s.request()
	if err != nil {
		return nil, err
	}
	scanner, err := s.read(ctx, "scan", request)
	if err != nil {
		return nil, err
	}
	defer timeInto(&s.Current.Scan)()
	p := &pass{solver: s, plan: plan}
	if plan.sample == 0 {
		if p.floors = scanner.Floors(s.Threads); scanner.KeptAll() {
			p.noteAllKept()
		}
	}
	p.covered = request.Exact && !scanner.Uncovered()
	s.merge(scanner)
	s.progress.Scans++
	s.rounded = false
	return p, nil
}

// noteAllKept lowers the floors, as no edge is left for them to cover.
func (p *pass) noteAllKept() {
	p.keptAll = true
	for v := range p.floors {
		if p.floors[v] = 0; p.Signed {
			p.floors[v] = math.Inf(-1)
		}
	}
}

// read makes one pass, here or elsewhere, and returns the settled scanner.
func (s *solver) read(ctx context.Context, kind string, request scan.Request) (scanner *scan.Scanner, err error) {
	scanner = scan.New(request, 0, len(s.Problem.B), s.Threads)
	if s.Distribute == nil {
		err = s.Scan(ctx, kind, s.Threads, scanner.Visit)
	} else {
		err = s.Pass(kind, func() error {
			return s.Distribute(ctx, request, func(block *stream.Block) { scanner.Visit(0, block) })
		})
	}
	if err != nil {
		return nil, err
	}
	defer timeInto(&s.Current.Scan)()
	scanner.Settle(s.Threads)
	s.collect()
	return scanner, nil
}

func (s *solver) merge(scanner *scan.Scanner) {
	s.set = scanner.Merge(s.set)
	s.limitRequired()
	s.Current.WorkingEdges = len(s.set.Edges)
}

// Below leastCollected vertices and edges, a collection costs more than it saves.
const leastCollected = 1 << 17

// collect frees the last stage's arrays before the next takes its own. Left to
// itself, the runtime would let them overlap, which costs fresh pages and
// overshoots a tight limit.
func (s *solver) collect() {
	switch {
	case s.set == nil || len(s.set.Edges)+len(s.set.B) < leastCollected:
	case s.budget.binds(s.progress):
		debug.FreeOSMemory()
	default:
		runtime.GC()
	}
}

// timeInto starts a clock, and returns the function that adds its time to total.
func timeInto(total *time.Duration) (stop func()) {
	start := time.Now()
	return func() { *total += time.Since(start) }
}
