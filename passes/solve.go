// Package passes solves b-matching problems over a source of edges that is only
// ever scanned, and proves how close to the optimum the answer is.
//
// Whenever it stops, the matching is feasible and the bound is true, whatever the number
// of threads. A run takes a few scans, and memory that follows the vertices and their b.
package passes

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"

	"github.com/bmstream/bmstream/passes/internal/greedy"
	"github.com/bmstream/bmstream/passes/internal/incumbent"
	"github.com/bmstream/bmstream/passes/internal/paper"
	"github.com/bmstream/bmstream/passes/internal/scan"
	"github.com/bmstream/bmstream/passes/internal/workset"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// ErrForeignCheckpoint is the error of resuming a run that is not this one.
var ErrForeignCheckpoint = workset.ErrForeignCheckpoint

// MemoryNeeded returns the least Options.Memory with which the working-set
// method can make a pass, and about how much it uses when it is not held back.
func MemoryNeeded(source stream.Source, problem state.Problem) (least, ample int64, err error) {
	return Options{}.MemoryNeeded(source, problem)
}

// MemoryNeeded is the function of that name for a run with these options. The optimum takes
// more memory than a matching near it.
func (o Options) MemoryNeeded(source stream.Source, problem state.Problem) (least, ample int64, err error) {
	if problem, err = problem.Resolve(source); err != nil {
		return 0, 0, err
	}
	least, ample = workset.MemoryNeeded(source, problem, o.delta())
	return least, ample, nil
}

// Solve returns a feasible b-matching of source and an upper bound on the
// optimum. The result is certified if it is within options.Delta of the bound,
// or exact.
// Running out of passes, time or progress is not an error: the result is then
// the best so far, with its true ratio. Nor is a problem whose constraints cannot
// be met: see [state.Result.NoMatching]. If ctx ends, Solve returns its error.
func Solve(ctx context.Context, source stream.Source, problem state.Problem, options Options) (*state.Result, error) {
	job, err := newJob(source, problem, options)
	if err != nil {
		return nil, err
	}
	var method func(context.Context, *incumbent.Tracker) error
	switch options.Method {
	case WorkingSet, "":
		method = options.workingSet().Solve
	case Paper:
		method = paper.Solve
	case Greedy:
		method = greedy.Solve
	default:
		return nil, fmt.Errorf("no method %q; there are %s, %s and %s", options.Method, WorkingSet, Paper, Greedy)
	}
	timed := ctx
	if !options.Deadline.IsZero() {
		var cancel context.CancelFunc
		timed, cancel = context.WithDeadline(ctx, options.Deadline)
		defer cancel()
	}

	tracker := incumbent.New(job)
	if options.Method != WorkingSet && options.Method != "" && (tracker.Signed || len(problem.Forbid) > 0) {
		return nil, fmt.Errorf("method %s cannot handle costs, minimum loads, pair lists or weights of 0 or less; use %s", options.Method, WorkingSet)
	}
	err = method(timed, tracker)
	tracker.EndPass()
	result := tracker.Result()
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case tracker.Refuted():
		result.Stop = state.StopInfeasible
		return &result, nil
	case errors.Is(err, incumbent.ErrMaxPasses):
		result.Stop = state.StopMaxPasses
	case errors.Is(err, workset.ErrOutOfMemory):
		result.Stop = state.StopMemory
	case timed.Err() != nil && (err == nil || errors.Is(err, context.DeadlineExceeded)):
		result.Stop = state.StopTimeLimit
	case err != nil:
		return nil, err
	default:
		result.Stop = state.StopNoProgress
	}
	if math.IsInf(result.Weight, 0) || math.IsInf(result.Bound(), 0) && !result.NoMatching {
		return nil, incumbent.ErrOverflow
	}
	if result.Certified {
		result.Stop = state.StopCertified
	}
	return &result, nil
}

func newJob(source stream.Source, problem state.Problem, options Options) (incumbent.Job, error) {
	switch {
	case !(options.Delta >= 0 && options.Delta < 1):
		return incumbent.Job{}, fmt.Errorf("delta is %v; it must be at least 0 and below 1", options.Delta)
	case options.Exact && options.Method != WorkingSet && options.Method != "":
		return incumbent.Job{}, fmt.Errorf("method %s cannot find the exact optimum", options.Method)
	case options.Threads < 0 || options.MaxPasses < 0 || options.Memory < 0:
		return incumbent.Job{}, errors.New("threads, passes and memory cannot be negative")
	case source.Vertices().Len() > math.MaxInt32:
		return incumbent.Job{}, fmt.Errorf("%d vertices; the limit is %d", source.Vertices().Len(), math.MaxInt32)
	}
	problem, err := problem.Resolve(source)
	return incumbent.Job{
		Source:    source,
		Problem:   problem,
		Delta:     options.delta(),
		Threads:   cmp.Or(options.Threads, runtime.GOMAXPROCS(0)),
		Seed:      options.Seed,
		MaxPasses: options.MaxPasses,
		OnRows:    options.OnRows,
		OnPass:    options.OnPass,
	}, err
}

func (o Options) workingSet() workset.Method {
	method := workset.Method{Memory: o.Memory, WarmStart: o.WarmStart, Resume: o.Resume, OnCheckpoint: o.OnCheckpoint, Reclaim: o.Reclaim, AsIfLarge: o.stopAtDelta}
	if o.Distribute != nil {
		method.Distribute = func(ctx context.Context, request scan.Request, visit func(*stream.Block)) error {
			return o.Distribute(ctx, &Sieve{request}, visit)
		}
	}
	return method
}
