package text

import (
	"encoding/binary"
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
func (f *graphFile) isOwnOrder(c table.Columns) bool {
	own := table.Columns{Src: srcColumn, Dst: dstColumn, Weight: table.None, Capacity: table.None}
	if f.weighted() {
		own.Weight = weightColumn
	}
	return c == own
}

// addPlainLines starts at the start of a line, and stops at one.
func (p *graphParser) addPlainLines(shape *entryShape) {
	data, pos, weighted := p.data, p.pos, p.file.weighted()
	srcs, dsts, weights := p.batch.room()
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
		srcs[n], dsts[n], weights[n] = src, dst, weight
		pos = lines.After(data, i)
	}
	p.accept(srcs[:n], dsts[:n], pos)
}

// addPlainNeighbours reads on in a METIS line, while its values are whole
// numbers of up to eight digits.
func (p *graphParser) addPlainNeighbours(vertices int64) {
	srcs, dsts, weights := p.batch.room()
	n, size := readNeighbours(dsts, weights, p.data[p.pos:], uint64(vertices), p.file.weighted())
	vertex := p.record
	for i := range srcs[:n] {
		srcs[i] = vertex
	}
	p.accept(srcs[:n], dsts[:n], p.pos+size)
}

// readNeighbours fills the first n of dsts and weights from the first size bytes of line.
func readNeighbours(dsts []int64, weights []float64, line []byte, vertices uint64, weighted bool) (n, size int) {
	const window = 2 * (8 + 1)
	weights = weights[:len(dsts)]
	for start := 0; n < len(dsts) && start <= len(line)-window; start = size + 1 {
		text := (*[window]byte)(line[start:])
		dst, length := number.Leading(binary.LittleEndian.Uint64(text[:8]))
		if length == 0 || dst-1 >= vertices {
			break
		}
		weight := uint64(1)
		if weighted {
			var digits int
			weight, digits = number.Leading(binary.LittleEndian.Uint64(text[length+1 : length+9]))
			if digits == 0 || !lines.IsBlank(text[length]) {
				break
			}
			length += 1 + digits
		}
		dsts[n], weights[n] = int64(dst), float64(int64(weight))
		if next := text[length]; !lines.IsBlank(next) {
			if lines.IsBreak(next) {
				return n + 1, start + length
			}
			break
		}
		n, size = n+1, start+length
	}
	return n, size
}

// accept counts the entries that a fast path has put in the batch's room, and moves to pos.
func (p *graphParser) accept(srcs, dsts []int64, pos int) {
	for i, src := range srcs {
		if src == dsts[i] {
			p.loops++
		}
	}
	p.batch.keep(len(srcs))
	p.pos, p.entries = pos, p.entries+int64(len(srcs))
}
