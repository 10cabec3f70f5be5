package delimited

import (
	"bytes"
	"slices"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/internal/batcher"
	"github.com/bmstream/bmstream/formats/internal/text/internal/lines"
	"github.com/bmstream/bmstream/formats/internal/text/internal/number"
	"github.com/bmstream/bmstream/stream"
)

// A role is what a column is used for.
type role uint8

const (
	unused role = iota
	srcRole
	dstRole
	weightRole
	capacityRole
)

// A plainLayout is what the fast path needs to know of a row.
type plainLayout struct {
	roles  []role // of each column; nil turns the fast path off
	usual  bool   // the columns are src, dst and perhaps weight, and no others
	mark   byte   // of the weights
	header []byte // the name of the src column, which starts no plain row
}

// plainLayout has no roles if a column has two, or a number could run over the delimiter.
func (e edgeTable) plainLayout() (l plainLayout) {
	f, c := e.file, e.columns
	if c.Weight != table.None {
		l.mark = f.columns[c.Weight].style.Mark()
	}
	if f.Options.NoFastPaths || number.CanHold(byte(f.delimiter)) || f.delimiter.is(l.mark) {
		return l
	}
	roles := make([]role, len(f.columns))
	for i, column := range [...]int{c.Src, c.Dst, c.Weight, c.Capacity} {
		if column == table.None {
			continue
		}
		if roles[column] != unused {
			return l
		}
		roles[column] = srcRole + role(i)
	}
	l.roles = roles
	l.usual = slices.Equal(roles, []role{srcRole, dstRole}) || slices.Equal(roles, []role{srcRole, dstRole, weightRole})
	if c.Src < len(f.header) {
		l.header = f.header[c.Src].text
	}
	return l
}

// addPlainRows is the fast path. It takes rows of ASCII ids, without quotes or
// padding, in one sweep, and stops at the first row that is anything else.
func (p *edgeParser) addPlainRows(data []byte, pos int) int {
	batch, d := p.batch, p.delimiter
	textual := len(batch.Src.Ends)+len(batch.Dst.Ends) > 0
	if p.plain.usual && !textual {
		return p.addUsualRows(data, pos)
	}
	if p.plain.usual {
		return p.addUsualTextRows(data, pos)
	}
	var srcText, dstText []byte
	for p.plain.roles != nil && !batch.Full() {
		var src, dst, capacity int64
		weight, i := 1.0, pos
		for column, role := range p.plain.roles {
			if column > 0 {
				if !d.is(data[i]) {
					return pos
				}
				i++
			}
			var ok bool
			switch {
			case role == srcRole && !textual:
				src, i, ok = number.Int(data, i)
			case role == dstRole && !textual:
				dst, i, ok = number.Int(data, i)
			case role == weightRole:
				weight, i, ok = number.Float(data, i, p.plain.mark)
			case role == srcRole:
				srcText, i, ok = p.plainID(data, i)
				ok = ok && !bytes.Equal(srcText, p.plain.header)
			case role == dstRole:
				dstText, i, ok = p.plainID(data, i)
			case role == capacityRole:
				capacity, i, ok = number.Int(data, i)
				ok = ok && uint64(capacity) <= stream.MaxCapacity
			default:
				i, ok = p.skipPlainField(data, i)
			}
			if !ok || i == len(data) {
				return pos
			}
		}
		if !lines.IsBreak(data[i]) {
			return pos
		}
		if textual {
			batcher.AddID(&batch.Src, srcText)
			batcher.AddID(&batch.Dst, dstText)
		} else {
			batch.Src.Ints, batch.Dst.Ints = append(batch.Src.Ints, src), append(batch.Dst.Ints, dst)
		}
		batch.AddValues(weight, uint32(capacity))
		pos = lines.After(data, i)
	}
	return pos
}

// addUsualRows is [edgeParser.addPlainRows] unrolled for the shape that the
// largest files have: two integers and perhaps a weight.
func (p *edgeParser) addUsualRows(data []byte, pos int) int {
	batch, d, mark, weighted := p.batch, p.delimiter, p.plain.mark, p.columns.Weight != table.None
	for len(batch.Weight) < table.BatchRows {
		src, i, ok := number.Int(data, pos)
		if !ok || i >= len(data) || !d.is(data[i]) {
			break
		}
		dst, i, ok := number.Int(data, i+1)
		weight := 1.0
		if weighted {
			if !ok || i >= len(data) || !d.is(data[i]) {
				break
			}
			weight, i, ok = number.Float(data, i+1, mark)
		}
		if !ok || i >= len(data) || !lines.IsBreak(data[i]) {
			break
		}
		batch.Src.Ints = append(batch.Src.Ints, src)
		batch.Dst.Ints = append(batch.Dst.Ints, dst)
		batch.Weight = append(batch.Weight, weight)
		pos = lines.After(data, i)
	}
	return pos
}

// startsPlainly reports whether c starts no padding, quote, comment or byte-order mark.
func startsPlainly(c byte) bool { return c > '%' && c != lines.ByteOrderMark[0] }

func (p *edgeParser) plainID(data []byte, start int) (id []byte, end int, ok bool) {
	end = idEnd(data, start, p.repeated())
	id = data[start:end]
	return id, end, isPlainID(id) && !table.IsNullWord(id)
}

func (p *edgeParser) skipPlainField(data []byte, start int) (end int, ok bool) {
	if end = p.fieldEnd(data, start); end == start {
		return end, p.delimiter != blanks
	}
	return end, startsPlainly(data[start]) && end-start <= table.MaxFieldBytes
}
