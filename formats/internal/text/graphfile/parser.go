package graphfile

import (
	"fmt"
	"math"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/internal/batcher"
	"github.com/bmstream/bmstream/formats/internal/text/internal/lines"
	"github.com/bmstream/bmstream/formats/internal/text/internal/number"
)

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

// A parser reads one worker's chunks.
type parser struct {
	cursor
	file           *file
	chunk          *lines.Chunk
	lineStart      int
	record         int64 // the number of the line among those that the body counts, from 0
	entries, loops int64 // in this chunk, bad ones included

	batch   *batcher.Batcher // if nil, entries go to visit
	columns table.Columns
	plain   bool // the fast paths apply
	visit   func(entry) error

	items [256]number.Item // room for addPlainNeighbours
}

func (p *parser) parse(chunk *lines.Chunk) error {
	p.file.WarnIfCut(chunk)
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
	return p.batch.Flush()
}

// add counts an entry and passes it on, with its mirror image if the file implies one.
func (p *parser) add(e entry) error {
	if err := p.file.Options.CheckWeight(e.weight); err != nil {
		return p.reject(weightColumn, err)
	}
	if e.src == e.dst {
		p.loops++
	}
	if err := p.pass(e); err != nil || p.file.mirror == 0 || e.src == e.dst {
		return err
	}
	p.entries--
	if !math.IsInf(e.weight, 0) {
		e.weight *= p.file.mirror
	}
	return p.pass(entry{e.dst, e.src, e.weight})
}

func (p *parser) pass(e entry) error {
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
	if b.AddValues(weight, capacity); b.Full() {
		return b.Flush()
	}
	return nil
}

// reject counts a bad entry, or makes it an error. The column may be [table.None].
func (p *parser) reject(column int, err error) error {
	if !p.file.Options.SkipBadRows {
		return p.fault(column, err)
	}
	p.entries++
	if p.batch != nil {
		p.batch.Unreadable++
	}
	return nil
}

func (p *parser) fault(column int, err error) error {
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
func (p *parser) readEntry(spans *[2]span) (e entry, column int, err error) {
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
