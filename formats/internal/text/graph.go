package text

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/internal/lines"
	"github.com/bmstream/bmstream/formats/internal/text/internal/number"
	"github.com/bmstream/bmstream/stream"
)

// The columns of every graph format.
const (
	srcColumn = iota
	dstColumn
	weightColumn
)

// A graphFile is a file in a format whose vertices are numbers, and which may
// declare how many entries it has.
type graphFile struct {
	source
	schema table.Schema
	body   lines.Body

	// readLine passes the entries of the line at the cursor to p.add or p.reject.
	readLine func(p *graphParser) error

	shape *entryShape // nil unless a line holds one entry

	// checkCount compares the entries found, and the self-loops among them, with
	// what the file declares.
	checkCount func(entries, loops int64) error
}

func (s source) newGraphFile(format string, weighted bool, body lines.Body) *graphFile {
	fields := []table.Field{{Name: "src", Type: table.Int64}, {Name: "dst", Type: table.Int64}}
	if weighted {
		fields = append(fields, table.Field{Name: "weight", Type: table.Float64})
	}
	return &graphFile{source: s, schema: table.Schema{Format: format, Fields: fields}, body: body}
}

func (s source) hasExtension(extensions ...string) bool {
	name := strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(s.Name()), ".gz"), ".zst")
	return slices.Contains(extensions, filepath.Ext(name))
}

func (f *graphFile) Schema() table.Schema { return f.schema }

func (f *graphFile) weighted() bool { return len(f.schema.Fields) > weightColumn }

func errCount(declared, found int64, things string) error {
	if found < declared {
		return fmt.Errorf("the file declares %d %s but has only %d, so it seems to be cut off", declared, things, found)
	}
	return fmt.Errorf("the file declares %d %s but has %d", declared, things, found)
}

// An entry is one row of a graph file.
type entry struct {
	src, dst int64
	weight   float64
}

func (e entry) end(column int) int64 {
	if column == srcColumn {
		return e.src
	}
	return e.dst
}

// value returns a column as a number.
func (e entry) value(column int) float64 {
	if column == weightColumn {
		return e.weight
	}
	return float64(e.end(column))
}

// A graphParser reads one worker's chunks.
type graphParser struct {
	cursor
	file           *graphFile
	chunk          *lines.Chunk
	lineStart      int
	record         int64 // the number of the line among those that the body counts, from 0
	entries, loops int64 // in this chunk, bad ones included

	batch   *batcher // if nil, entries go to visit
	columns table.Columns
	plain   bool // the fast paths apply
	visit   func(entry) error

	items [256]number.Item // room for addPlainNeighbours
}

// scan parses the file with a parser for each worker, which setUp completes.
func (f *graphFile) scan(ctx context.Context, workers int, setUp func(worker int, p *graphParser)) error {
	parsers := make([]*graphParser, max(workers, 1))
	var entries, loops atomic.Int64
	err := f.Scan(ctx, workers, f.body, func(worker int, chunk *lines.Chunk) error {
		if parsers[worker] == nil {
			parsers[worker] = &graphParser{file: f}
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

func (p *graphParser) parse(chunk *lines.Chunk) error {
	p.file.warnIfCut(chunk)
	p.cursor, p.chunk, p.record, p.entries, p.loops = cursor{data: chunk.Data}, chunk, chunk.Record, 0, 0
	if p.batch != nil {
		p.batch.Part = chunk.Index
	}
	for ; p.pos < len(p.data); p.nextLine() {
		if p.plain && p.file.shape != nil {
			if p.addPlainLines(p.file.shape); p.pos == len(p.data) {
				break
			}
		}
		p.lineStart = p.pos
		if err := p.file.readLine(p); err != nil {
			return err
		}
	}
	if p.batch == nil {
		return nil
	}
	return p.batch.flush()
}

func (p *graphParser) add(e entry) error {
	if e.src == e.dst {
		p.loops++
	}
	if p.batch == nil {
		p.entries++
		return p.visit(e)
	}
	weight, capacity := 1.0, uint32(0)
	if p.columns.Weight != table.None {
		weight = e.value(p.columns.Weight)
	}
	if p.columns.Capacity != table.None {
		var err error
		if capacity, err = table.Capacity(e.value(p.columns.Capacity)); err != nil {
			return p.reject(p.columns.Capacity, err)
		}
	}
	p.entries++
	b := p.batch
	b.Src.Ints, b.Dst.Ints = append(b.Src.Ints, e.end(p.columns.Src)), append(b.Dst.Ints, e.end(p.columns.Dst))
	if b.addValues(weight, capacity); b.full() {
		return b.flush()
	}
	return nil
}

// reject counts a bad entry, or makes it an error. The column may be [table.None].
func (p *graphParser) reject(column int, err error) error {
	if !p.file.options.SkipBadRows {
		return p.fault(column, err)
	}
	p.entries++
	if p.batch != nil {
		p.batch.Unreadable++
	}
	return nil
}

func (p *graphParser) fault(column int, err error) error {
	label := ""
	if column != table.None {
		label = table.Label(p.file.schema.Fields, column)
	}
	return p.file.Fault(p.chunk.LineAt(p.lineStart), label, err)
}

// A span is the vertex numbers that a file allows.
type span struct{ first, last int64 }

func (s span) has(vertex int64) bool { return s.first <= vertex && vertex <= s.last }

// readEntry reads the rest of a line as two vertices and, if the file has them, a weight.
func (p *graphParser) readEntry(spans *[2]span) (e entry, column int, err error) {
	if e.src, err = p.vertex(spans[srcColumn]); err != nil {
		return e, srcColumn, err
	}
	if e.dst, err = p.vertex(spans[dstColumn]); err != nil {
		return e, dstColumn, err
	}
	if e.weight = 1; p.file.weighted() {
		if e.weight, err = p.weight(); err != nil {
			return e, weightColumn, err
		}
	}
	if !p.atEnd() {
		return e, table.None, fmt.Errorf("expected %d values, but %s follows them", len(p.file.schema.Fields), table.Quote(string(p.word())))
	}
	return e, table.None, nil
}

func (f *graphFile) Edges(columns table.Columns) (stream.Table, error) {
	if columns.Src == weightColumn || columns.Dst == weightColumn {
		return nil, f.Errorf("the weights of a %s file cannot be endpoints", f.schema.Format)
	}
	return table.ReadFunc(func(ctx context.Context, workers int, visit func(int, *stream.Batch) error) error {
		return f.scan(ctx, workers, func(worker int, p *graphParser) {
			p.batch, p.columns = newBatcher(worker, columns, visit), columns
			p.plain = f.isOwnOrder(columns)
		})
	}), nil
}

func (f *graphFile) Rows(ctx context.Context, picks []table.Pick, visit func(row int64, cells []table.Cell) error) error {
	cells := make([]table.Cell, len(picks))
	return f.scan(ctx, 1, func(_ int, p *graphParser) {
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
