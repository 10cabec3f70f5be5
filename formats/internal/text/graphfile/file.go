// Package graphfile reads Matrix Market, DIMACS and METIS, whose vertices are
// numbers and whose first lines declare their size.
//
// A pass succeeds only if it finds the declared number of entries, so a cut file
// is never taken for a small one. It holds one chunk for each thread.
package graphfile

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"sync/atomic"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/internal/batcher"
	"github.com/bmstream/bmstream/formats/internal/text/internal/lines"
	"github.com/bmstream/bmstream/stream"
)

// The columns of every graph format.
const (
	srcColumn = iota
	dstColumn
	weightColumn
)

// A file is a file in a format whose vertices are numbers, and which may
// declare how many entries it has.
type file struct {
	*lines.File
	schema table.Schema
	body   lines.Body

	// readLine passes the entries of the line at the cursor to p.add or p.reject.
	readLine func(p *parser) error

	shape *entryShape // nil unless a line holds one entry

	mirror float64 // if not 0, an entry u v w also stands for v u w*mirror
	square bool    // it is one population only if it is symmetric

	// checkCount compares the entries found, and the self-loops among them, with
	// what the file declares.
	checkCount func(entries, loops int64) error
}

func newFile(in *lines.File, format string, weighted bool, body lines.Body) *file {
	fields := []table.Field{{Name: "src", Type: table.Int64}, {Name: "dst", Type: table.Int64}}
	if weighted {
		fields = append(fields, table.Field{Name: "weight", Type: table.Float64})
	}
	return &file{File: in, schema: table.Schema{Format: format, Fields: fields}, body: body}
}

func (f *file) Schema() table.Schema { return f.schema }

func (f *file) weighted() bool { return len(f.schema.Fields) > weightColumn }

func errCount(declared, found int64, things string) error {
	if found < declared {
		return fmt.Errorf("the file declares %d %s but has only %d, so it seems to be cut off", declared, things, found)
	}
	return fmt.Errorf("the file declares %d %s but has %d", declared, things, found)
}

// scan parses the file with a parser for each worker, which setUp completes.
func (f *file) scan(ctx context.Context, workers int, setUp func(worker int, p *parser)) error {
	parsers := make([]*parser, max(workers, 1))
	var entries, loops atomic.Int64
	err := f.Scan(ctx, workers, f.body, func(worker int, chunk *lines.Chunk) error {
		if parsers[worker] == nil {
			parsers[worker] = &parser{file: f}
			setUp(worker, parsers[worker])
		}
		p := parsers[worker]
		err := p.parse(chunk)
		entries.Add(p.entries)
		loops.Add(p.loops)
		return err
	})
	if err != nil {
		return err
	}
	if err := f.checkCount(entries.Load(), loops.Load()); err != nil {
		return f.Fault(0, "", err)
	}
	return nil
}

func (f *file) Edges(columns table.Columns) (stream.Table, error) {
	if columns.Src == weightColumn || columns.Dst == weightColumn {
		return nil, f.Errorf("the weights of a %s file cannot be endpoints", f.schema.Format)
	}
	return table.ReadFunc(func(ctx context.Context, workers int, visit func(int, *stream.Batch) error) error {
		var asymmetry atomic.Uint64
		err := f.scan(ctx, workers, func(worker int, p *parser) {
			p.columns, p.plain = columns, f.isOwnOrder(columns) && f.mirror == 0 && !f.Options.NoFastPaths
			p.batch = batcher.New(worker, columns, func(worker int, batch *stream.Batch) error {
				if f.square {
					asymmetry.Add(asymmetryOf(batch))
				}
				return visit(worker, batch)
			})
		})
		if err == nil && asymmetry.Load() != 0 {
			f.Warnf("the matrix is square but not symmetric, and row i and column i are read as one vertex; say --bipartite if they are two, or --bipartite=false")
		}
		return err
	}), nil
}

// asymmetryOf is a sum in which an entry and its mirror image cancel.
func asymmetryOf(batch *stream.Batch) (sum uint64) {
	mix := func(a, b uint64) uint64 {
		high, low := bits.Mul64(a^0x9e3779b97f4a7c15, b^0xc2b2ae3d27d4eb4f)
		return high ^ low
	}
	for i, weight := range batch.Weight {
		if weight != 0 {
			u, v := uint64(batch.Src.Ints[i]), uint64(batch.Dst.Ints[i])
			sum += (mix(u, v) - mix(v, u)) * (mix(math.Float64bits(weight), 0) | 1)
		}
	}
	return sum
}

func (f *file) Rows(ctx context.Context, picks []table.Pick, visit func(row int64, cells []table.Cell) error) error {
	cells := make([]table.Cell, len(picks))
	return f.scan(ctx, 1, func(_ int, p *parser) {
		var chunkLine, line int64
		counted := 0 // the place in the chunk that line belongs to
		p.visit = func(e entry) error {
			if chunkLine != p.chunk.Line {
				chunkLine, line, counted = p.chunk.Line, p.chunk.Line, 0
			}
			line, counted = line+lines.Count(p.data[counted:p.lineStart]), p.lineStart
			for i, pick := range picks {
				if pick.Number || pick.Column == weightColumn {
					cells[i] = table.Cell{Type: table.Float64, Float: e.value(pick.Column)}
				} else {
					cells[i] = table.Cell{Type: table.Int64, Int: e.end(pick.Column)}
				}
			}
			return visit(line, cells)
		}
	})
}
