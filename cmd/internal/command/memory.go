package command

import (
	"fmt"
	"os"
	"runtime/debug"

	"github.com/dustin/go-humanize"

	"github.com/bmstream/bmstream/cmd/internal/machine"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

const (
	// programBytes is resident but not Go's to manage: mostly the program's code.
	programBytes = 12 << 20
	// bufferBytes is an allowance for the runtime and for reading and writing.
	bufferBytes = 12 << 20
)

// limitMemory settles the budget and has the collector keep to it.
func (j *job) limitMemory() {
	if j.memory == 0 {
		j.memory = machine.MemoryLimit()
	}
	if j.memory > 0 && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(max(j.memory-j.memory/20-programBytes, bufferBytes))
	}
}

// overhead is the memory that a run takes besides the solver's. It is reckoned
// and not measured, so that the same flags always give the same matching.
func overhead(vertices *stream.Vertices) int64 {
	const perVertex, integerBytes = 16, 8
	bytes := programBytes + bufferBytes + perVertex*int64(vertices.Len())
	var id []byte
	for v := range uint32(vertices.Len()) {
		id = vertices.AppendID(id[:0], v)
		bytes += int64(max(len(id)-integerBytes, 0))
	}
	return bytes
}

// memoryNeeded returns the least memory in which a run works, and what it takes
// when it is not held back.
func memoryNeeded(source stream.Source, problem state.Problem) (least, ample int64) {
	extra := overhead(source.Vertices())
	return extra + 100*int64(len(problem.B)), extra + 400*int64(len(problem.B))
}

// solverMemory returns the solver's part of the budget, or 0 for no limit.
func (j *job) solverMemory(source stream.Source, problem state.Problem) (int64, error) {
	if j.memory == 0 {
		return 0, nil
	}
	if least, _ := memoryNeeded(source, problem); j.memory < least {
		return 0, fmt.Errorf("%s vertices need at least %s of memory, but the limit is %s; see --memory",
			humanize.Comma(int64(len(problem.B))), humanize.Bytes(uint64(least+least/20)), humanize.Bytes(uint64(j.memory)))
	}
	return j.memory - overhead(source.Vertices()), nil
}
