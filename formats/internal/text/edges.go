package text

import (
	"bytes"
	"context"
	"fmt"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/internal/lines"
	"github.com/bmstream/bmstream/formats/internal/text/internal/number"
	"github.com/bmstream/bmstream/stream"
)

// delimitedEdges is a delimited file with its columns chosen.
type delimitedEdges struct {
	file    *delimitedFile
	columns table.Columns
}

func (f *delimitedFile) Edges(c table.Columns) (stream.Table, error) {
	if len(f.columns) == 0 {
		return delimitedEdges{f, c}, nil
	}
	for i, column := range f.columns {
		if column.unfit != nil && (i == c.Src || i == c.Dst) {
			return nil, f.Fault(0, table.Label(f.schema.Fields, i), column.unfit)
		}
		if column.hidden != nil && c.Weight == table.None {
			return nil, f.Fault(0, table.Label(f.schema.Fields, i), column.hidden)
		}
	}
	if src, dst := f.columns[c.Src], f.columns[c.Dst]; src.whole && dst.integers || src.integers && dst.whole {
		f.warnf("one endpoint column has ids like 12 and the other like 12.0, which are different vertices")
	}
	return delimitedEdges{f, c}, nil
}

func (e delimitedEdges) Read(ctx context.Context, workers int, visit func(int, *stream.Batch) error) error {
	parsers := make([]*edgeParser, max(workers, 1))
	return e.file.Scan(ctx, workers, e.file.body, func(worker int, chunk *lines.Chunk) error {
		if parsers[worker] == nil {
			parsers[worker] = &edgeParser{e.file.newRowReader(), newBatcher(worker, e.columns, visit), e.columns, e.roles()}
		}
		return parsers[worker].parse(chunk)
	})
}

// A role is what a column is used for.
type role uint8

const (
	unused role = iota
	srcRole
	dstRole
	weightRole
	capacityRole
)

// roles returns the role of each column, or nil if one has two.
func (e delimitedEdges) roles() []role {
	roles := make([]role, len(e.file.columns))
	for i, column := range [...]int{e.columns.Src, e.columns.Dst, e.columns.Weight, e.columns.Capacity} {
		if column == table.None {
			continue
		}
		if roles[column] != unused {
			return nil
		}
		roles[column] = srcRole + role(i)
	}
	return roles
}

// An edgeParser turns one worker's chunks into batches.
type edgeParser struct {
	*rowReader
	batch   *batcher
	columns table.Columns
	roles   []role
}

func (p *edgeParser) parse(chunk *lines.Chunk) (err error) {
	p.file.warnIfCut(chunk)
	for pos := 0; pos < len(chunk.Data) && err == nil; {
		switch pos = p.addPlainRows(chunk.Data, pos); {
		case p.batch.full():
			err = p.batch.flush()
		case pos < len(chunk.Data):
			pos, err = p.addAnyRow(chunk, pos)
		}
	}
	if err != nil {
		return err
	}
	return p.batch.flush()
}

// addPlainRows is the fast path. It takes rows of integer ids, without quotes
// or padding, in one sweep, and stops at the first row that is anything else.
func (p *edgeParser) addPlainRows(data []byte, pos int) int {
	batch, roles, d := p.batch, p.roles, p.delimiter
	if roles == nil || len(batch.Src.Ends)+len(batch.Dst.Ends) > 0 || number.CanHold(byte(d)) {
		return pos
	}
	var mark byte
	if p.columns.Weight != table.None {
		if mark = p.file.columns[p.columns.Weight].style.Mark(); d.is(mark) {
			return pos
		}
	}
	for len(batch.Weight) < table.BatchRows {
		var src, dst, capacity int64
		weight, i, ok := 1.0, pos, false
		for column, role := range roles {
			if column > 0 {
				if !d.is(data[i]) {
					return pos
				}
				i++
			}
			switch role {
			case srcRole:
				src, i, ok = number.Int(data, i)
			case dstRole:
				dst, i, ok = number.Int(data, i)
			case weightRole:
				weight, i, ok = number.Float(data, i, mark)
			case capacityRole:
				capacity, i, ok = number.Int(data, i)
				ok = ok && uint64(capacity) <= stream.MaxCapacity
			case unused:
				i, ok = p.skipPlainField(data, i)
			}
			if !ok || i == len(data) {
				return pos
			}
		}
		switch data[i] {
		case '\n':
			pos = i + 1
		case '\r':
			pos = lines.Next(data, i)
		default:
			return pos
		}
		batch.Src.Ints, batch.Dst.Ints = append(batch.Src.Ints, src), append(batch.Dst.Ints, dst)
		batch.addValues(weight, uint32(capacity))
	}
	return pos
}

// skipPlainField passes over a field that cannot start a quote or a comment.
func (p *edgeParser) skipPlainField(data []byte, start int) (end int, ok bool) {
	if end = p.fieldEnd(data, start); end == start {
		return end, p.delimiter != blanks && end < len(data) && data[end] != '\t'
	}
	return end, data[start] > '%' && data[start] != lines.ByteOrderMark[0] && end-start <= table.MaxFieldBytes
}

// addAnyRow reads the record at chunk.Data[pos] and returns the start of the next.
func (p *edgeParser) addAnyRow(chunk *lines.Chunk, pos int) (next int, err error) {
	next, is, err := p.readRow(chunk, pos)
	if err != nil || is == notRow {
		return next, err
	}
	if is == goodRow {
		column, err := p.addFields()
		if err == nil {
			if next == len(chunk.Data) && chunk.Last && isTotal(p.fields[0].text) {
				p.warn(totalRow)
			}
			return next, nil
		}
		if !p.file.options.SkipBadRows {
			return next, p.file.Fault(chunk.LineAt(pos), table.Label(p.file.schema.Fields, column), err)
		}
	}
	p.batch.Unreadable++
	return next, nil
}

func isTotal(text []byte) bool {
	switch string(bytes.ToLower(bytes.TrimSuffix(text, []byte{':'}))) {
	case "total", "totals", "grand total", "sum":
		return true
	}
	return false
}

// addFields adds the current row, or returns the column that is bad.
func (p *edgeParser) addFields() (column int, err error) {
	c := p.columns
	src, err := p.id(c.Src)
	if err != nil {
		return c.Src, err
	}
	dst, err := p.id(c.Dst)
	if err != nil {
		return c.Dst, err
	}
	weight, ok := 1.0, false
	if c.Weight != table.None {
		if weight, ok = p.number(c.Weight); !ok {
			return c.Weight, whyNotNumber(p.fields[c.Weight].text)
		}
	}
	var capacity uint32
	if c.Capacity != table.None {
		value, ok := p.number(c.Capacity)
		if !ok {
			return c.Capacity, whyNotNumber(p.fields[c.Capacity].text)
		}
		if capacity, err = table.Capacity(value); err != nil {
			return c.Capacity, fmt.Errorf("the capacity %w", err)
		}
	}
	addID(&p.batch.Src, src)
	addID(&p.batch.Dst, dst)
	p.batch.addValues(weight, capacity)
	return 0, nil
}
