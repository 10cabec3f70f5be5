package graphfile

import (
	"math"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/internal/lines"
	"github.com/bmstream/bmstream/formats/internal/text/internal/number"
)

// These are the fast paths of the graph formats. They take good entries with
// one blank between values, and stop at anything else, which the cursor then
// reads. They leave the last row of a batch to it too, so they never flush.

// An entryShape is what the lines of a format with one entry to a line look like.
type entryShape struct {
	letter   byte // that starts each line; 0 if none does
	spans    [2]span
	absolute bool // weights lose their sign
}

// isOwnOrder reports whether c asks for all the columns, as the file has them.
func (f *file) isOwnOrder(c table.Columns) bool {
	own := table.Columns{Src: srcColumn, Dst: dstColumn, Weight: table.None, Capacity: table.None}
	if f.weighted() {
		own.Weight = weightColumn
	}
	return c == own
}

// addPlainLines starts at the start of a line, and stops at one.
func (p *parser) addPlainLines(shape *entryShape) {
	data, pos, weighted := p.data, p.pos, p.file.weighted()
	srcs, dsts, weights := p.batch.Room()
	n := 0
	for ; n < len(weights) && pos+2 < len(data); n++ {
		i := pos
		if shape.letter != 0 {
			if data[i] != shape.letter || !lines.IsBlank(data[i+1]) {
				break
			}
			i += 2
		}
		src, i, ok := number.Int(data, i)
		if !ok || i >= len(data) || !lines.IsBlank(data[i]) || !shape.spans[srcColumn].has(src) {
			break
		}
		dst, i, ok := number.Int(data, i+1)
		weight := 1.0
		if weighted {
			if !ok || i >= len(data) || !lines.IsBlank(data[i]) {
				break
			}
			weight, i, ok = number.Float(data, i+1, '.')
		}
		if !ok || i >= len(data) || !lines.IsBreak(data[i]) || !shape.spans[dstColumn].has(dst) {
			break
		}
		if shape.absolute {
			weight = math.Abs(weight)
		}
		if src == dst {
			p.loops++
		}
		srcs[n], dsts[n], weights[n] = src, dst, weight
		pos = lines.After(data, i)
	}
	p.accept(n, pos)
}

// addPlainNeighbours reads on in a METIS line, while it is a [number.List].
func (p *parser) addPlainNeighbours(allowed span) {
	srcs, dsts, weights := p.batch.Room()
	stride := 1
	if p.file.weighted() {
		stride = 2
	}
	items := p.items[:number.List(p.items[:min(len(p.items), stride*len(dsts))], p.data[p.pos:])]
	vertex, n := p.record, 0
	for i := 0; i+stride <= len(items); i, n = i+stride, n+1 {
		dst, weight := int64(items[i].Value), 1.0
		if !allowed.has(dst) {
			break
		}
		if stride == 2 {
			weight = float64(items[i+1].Value)
		}
		if dst == vertex {
			p.loops++
		}
		srcs[n], dsts[n], weights[n] = vertex, dst, weight
	}
	if n > 0 {
		p.accept(n, p.pos+int(items[n*stride-1].End))
	}
}

// accept counts the n entries that a fast path has put in the batch's room, and moves to pos.
func (p *parser) accept(n, pos int) {
	p.batch.Keep(n)
	p.pos, p.entries = pos, p.entries+int64(n)
}
