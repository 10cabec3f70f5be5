package passes

import (
	"context"
	"time"

	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// A Method is a way to solve the problem.
type Method string

// The methods. All give a feasible matching and a valid bound.
const (
	// WorkingSet runs many updates in memory for each pass. It is the default.
	WorkingSet Method = "working-set"
	// Paper is Ahn and Guha's own iteration, with one pass per oracle call.
	Paper Method = "paper"
	// Greedy is their one-pass Algorithm 1, which promises 1/8 of the optimum.
	Greedy Method = "greedy"
)

// Options tune Solve. The zero value asks for a certified 5%. Memory, WarmStart,
// the checkpoints and Distribute apply to the working-set method only.
type Options struct {
	Delta   float64 // largest loss allowed, below 1; 0 means 0.05
	Method  Method
	Threads int    // 0 means all cores; the result does not depend on it
	Seed    uint64 // breaks ties

	// When a budget runs out, Solve returns the best answer so far.
	MaxPasses int       // 0 means no limit; the passes that opened the source count
	Deadline  time.Time // zero means none

	// Memory is how many bytes the solver may hold, or 0 for no limit. Less
	// memory means a smaller working set and more passes.
	Memory int64

	// WarmStart holds prices from a similar graph, in this source's numbering.
	// They need not be feasible, and a new vertex may have the price NaN.
	WarmStart *state.Certificate

	// OnCheckpoint, if set, is given the state after each pass that does not end
	// the run, and must not keep or change it. An error ends the run. Resume
	// continues from such a state; if it is of another graph, problem, delta or
	// seed, Solve returns ErrForeignCheckpoint before any pass.
	OnCheckpoint func(*state.Checkpoint) error
	Resume       *state.Checkpoint

	// Distribute, if set, runs each pass in place of a scan of the source. It
	// must hand to visit, one call at a time, every row that sieve keeps of the
	// whole source. More rows of the source, or repeats, do no harm.
	Distribute func(ctx context.Context, sieve *Sieve, visit func(*stream.Block)) error

	// OnRows is called as a pass proceeds, and OnPass when the work that follows
	// it is done. No two calls overlap.
	OnRows func(pass int, done, total int64)
	OnPass func(state.Pass)

	// Exact asks for the optimum itself, whatever Delta is, as [state.Result] defines
	// it. A small source gets the optimum without asking. It needs the working-set method.
	Exact bool

	// Reclaim, if set, is called when the solver has dropped large arrays and is about to take
	// others, from any goroutine. A program that owns its process can lower its peak memory by
	// collecting garbage then. tight says that Memory is what limits the working set.
	Reclaim func(tight bool)

	// stopAtDelta lets tests treat a small source like a large one.
	stopAtDelta bool
}
