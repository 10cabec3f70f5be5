// Package workset is the default method. Each pass is one call of the oracle,
// and many cheap updates on the edges that it returns run in memory between passes.
package workset

import (
	"context"
	"math"
	"math/rand/v2"
	"runtime/debug"
	"time"

	"github.com/bmstream/bmstream/passes/internal/ledger"
	"github.com/bmstream/bmstream/passes/internal/scan"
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
}

type solver struct {
	Method
	*ledger.Ledger
	scale  float64
	budget budget

	// What lives between passes.
	set      *state.WorkingSet // nil before the first pass
	prices   state.Prices
	progress state.Progress
}

// Solve scans until the ledger's answer is certified or stops improving.
func (m Method) Solve(ctx context.Context, books *ledger.Ledger) error {
	census := books.Source.Census()
	s := &solver{Method: m, Ledger: books, scale: ledger.Scale(census.MaxWeight), budget: newBudget(books.Problem, census, m.Memory)}
	if err := s.start(); err != nil {
		return err
	}
	for !s.Certified() && s.progress.Stalls < maxStalls && !math.IsInf(s.Best.Weight, 0) {
		floors, err := s.scan(ctx)
		if err != nil {
			return err
		}
		amounts, counts := s.improve(ctx, floors)
		if s.Certified() || ctx.Err() != nil {
			break
		}
		s.judgeProgress()
		s.budget.learnFrom(s.Best.Matching)
		s.collect()
		s.evict(amounts, counts)
		s.EndPass()
		if err := s.checkpoint(); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// scan adds the oracle's edges to the working set, and returns the floors that
// cover the rest of the source.
func (s *solver) scan(ctx context.Context) (floors []float64, err error) {
	request := scan.Request{Problem: s.Problem, Known: s.set, Prices: s.prices, Scale: s.scale}
	request.Seed = rand.New(rand.NewPCG(s.Seed, uint64(s.progress.Scans))).Uint32()
	if request.Quota, err = s.budget.quota(s.set, s.progress); err != nil {
		return nil, err
	}
	if s.progress == (state.Progress{}) {
		s.foresee(&request)
	}
	s.collect()
	scanner := scan.New(request, 0, len(s.Problem.B), s.Threads)
	if s.Distribute == nil {
		err = s.Scan(ctx, "scan", s.Threads, scanner.Visit)
	} else {
		err = s.Pass("scan", func() error {
			return s.Distribute(ctx, request, func(block *stream.Block) { scanner.Visit(0, block) })
		})
	}
	if err != nil {
		return nil, err
	}
	defer timeInto(&s.Current.Scan)()
	s.set = nil
	finds := scanner.Finish(s.Threads)
	s.collect()
	s.set = state.NewSharedWorkingSet(s.Problem.B, finds.Edges, finds.Capacities, s.Threads)
	s.Current.WorkingEdges = len(s.set.Edges)
	s.progress.Scans++
	return finds.Floors, nil
}

// collect gives back the last stage's arrays before the next takes its own. Left
// to itself, the runtime would let them overlap and overshoot a tight limit.
func (s *solver) collect() {
	if s.budget.binds(s.progress) {
		debug.FreeOSMemory()
	}
}

// timeInto starts a clock, and returns the function that adds its time to total.
func timeInto(total *time.Duration) (stop func()) {
	start := time.Now()
	return func() { *total += time.Since(start) }
}
