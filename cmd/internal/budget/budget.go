// Package budget divides the memory of a run between the solver and all the rest. The
// division depends only on the input and the limit, and costs one look at each id.
package budget

import (
	"fmt"
	"os"
	"runtime"
	"runtime/debug"

	"github.com/dustin/go-humanize"

	"github.com/bmstream/bmstream/cmd/internal/machine"
	"github.com/bmstream/bmstream/passes"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

const (
	// programBytes is resident but not Go's to manage: mostly the program's code. It
	// is RssFile in /proc/PID/status at the end of a run.
	programBytes = 21 << 20
	// bufferBytes is an allowance for the runtime and for reading and writing.
	bufferBytes = 8 << 20
	// smallHeap grows by a fifth so often that collecting each time takes a tenth of a run.
	smallHeap = 128 << 20
)

// Limit has the collector keep to a budget, and returns it. 0 asks for the machine's.
func Limit(limit int64) int64 {
	if limit == 0 {
		limit = machine.MemoryLimit()
	}
	if limit > 0 && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(max(limit-limit/20-programBytes, bufferBytes))
	}
	return limit
}

// Reclaim frees the solver's last arrays before it takes the next. Left to itself, the
// runtime would let them overlap, which costs fresh pages and overshoots a tight limit.
func Reclaim(tight bool) {
	if tight {
		debug.FreeOSMemory()
	} else {
		runtime.GC()
	}
}

// overhead is the memory that a run takes besides the solver's. It is reckoned
// and not measured, so that the same flags always give the same matching.
func overhead(vertices *stream.Vertices, problem state.Problem) int64 {
	const perVertex, integerBytes, perMinimum, perPair = 8, 8, 4, 12 // A pair takes 8 once its list is sorted.
	bytes := programBytes + bufferBytes + perVertex*int64(vertices.Len())
	bytes += perMinimum*int64(len(problem.Min)) + perPair*int64(len(problem.Forbid)+len(problem.Require))
	if sketch := vertices.Outline(); sketch != nil {
		const perDegree, perBin = 4, 24
		bytes += perDegree*int64(len(sketch.Degrees)) + perBin*int64(len(sketch.Weights))
	}
	var id []byte
	for v := range uint32(vertices.Len()) {
		if _, isInteger := vertices.Int(v); !isInteger {
			id = vertices.AppendID(id[:0], v)
			bytes += int64(max(len(id)-integerBytes, 0))
		}
	}
	return bytes
}

// Needed returns the least memory in which a run works, and about what it
// takes when it is not held back.
func Needed(source stream.Source, problem state.Problem, options passes.Options) (least, ample int64, err error) {
	least, ample, err = options.MemoryNeeded(source, problem)
	extra := overhead(source.Vertices(), problem)
	return least + extra, ample + extra, err
}

// ForSolver returns the solver's part of the budget, or 0 for no limit.
func ForSolver(limit int64, source stream.Source, problem state.Problem) (int64, error) {
	least, ample, err := passes.MemoryNeeded(source, problem)
	if ample < smallHeap && (limit == 0 || limit > 4*smallHeap) && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(100)
	}
	if err != nil || limit == 0 {
		return 0, err
	}
	extra := overhead(source.Vertices(), problem)
	if limit < least+extra {
		return 0, fmt.Errorf("%s vertices need at least %s of memory, but the limit is %s; see --memory",
			humanize.Comma(int64(len(problem.B))), Megabytes(least+extra), humanize.Bytes(uint64(limit)))
	}
	return limit - extra, nil
}

// Megabytes rounds up, so that its answer will do for --memory.
func Megabytes(bytes int64) string { return fmt.Sprintf("%d MB", (bytes+1e6-1)/1e6) }
