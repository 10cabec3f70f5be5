package delimited

import (
	"bytes"
	"context"
	"fmt"

	"github.com/bmstream/bmstream/formats/internal/choose"
	"github.com/bmstream/bmstream/formats/internal/dense"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/internal/lines"
	"github.com/bmstream/bmstream/formats/internal/text/internal/number"
)

// A matrix is a file of scores whose dialect is settled.
type matrix struct {
	*file
	dense.Layout
	labelled bool
	style    number.Style
}

// holdsRow reports whether the line at data[i] counts among the rows of a matrix.
func (d delimiter) holdsRow(data []byte, i int) bool {
	i = d.skipPadding(data, rowStart(data, i))
	return i < len(data) && !lines.IsBreak(data[i]) && !lines.IsCommentMark(data[i]) && data[i] != '\x1a'
}

func (d delimiter) countRows(data []byte) (count int64) {
	for pos := 0; pos < len(data); pos = lines.Next(data, pos) {
		if d.holdsRow(data, pos) {
			count++
		}
	}
	return count
}

func (m *matrix) read(ctx context.Context, sinks []*dense.Sink) error {
	parsers := make([]*matrixParser, len(sinks))
	return m.Scan(ctx, len(sinks), m.body, func(worker int, chunk *lines.Chunk) error {
		if parsers[worker] == nil {
			parsers[worker] = &matrixParser{rowReader: m.newRowReader(), matrix: m, sink: sinks[worker], cells: make([]float64, len(m.Cells))}
		}
		return parsers[worker].parse(chunk)
	})
}

// A matrixParser gives one worker's chunks to its sink.
type matrixParser struct {
	*rowReader
	matrix *matrix
	sink   *dense.Sink
	label  []byte
	cells  []float64
}

func (p *matrixParser) parse(chunk *lines.Chunk) (err error) {
	m := p.matrix
	m.WarnIfCut(chunk)
	p.sink.Part, p.label = chunk.Index, nil
	fast := !m.Options.NoFastPaths && m.Labels <= 0 && m.Labels+1+len(m.Cells) == len(m.columns) && !number.CanHold(byte(m.delimiter)) && !m.delimiter.is(m.style.Mark())
	for pos, count := 0, chunk.Record; pos < len(chunk.Data); {
		if !m.labelled && !m.delimiter.holdsRow(chunk.Data, pos) {
			pos = lines.Next(chunk.Data, pos)
			continue
		}
		next, isRow := pos, false
		if fast {
			next, isRow = p.readPlainRow(chunk.Data, pos)
		}
		if !isRow {
			if next, isRow, err = p.readAnyRow(chunk, pos); err != nil {
				return err
			}
		}
		if isRow {
			row := dense.Row{Number: count}
			if m.labelled {
				row = dense.Labelled(p.label)
			}
			if err := p.sink.Add(row, 0, p.cells); err != nil {
				return err
			}
			if chunk.Last && len(bytes.Trim(chunk.Data[next:], " \t\r\n,;")) == 0 && choose.IsTotal(string(p.label)) {
				dense.WarnOfTotal(m.Name(), &m.Options, "row", string(p.label))
			}
		}
		pos, count = next, count+1
	}
	return p.sink.Flush()
}

// readPlainRow is the fast path. It takes a row with an ASCII label, and cells that
// are empty or bare numbers.
func (p *matrixParser) readPlainRow(data []byte, i int) (next int, ok bool) {
	d, mark := p.delimiter, p.matrix.style.Mark()
	if p.matrix.labelled {
		if i, ok = p.readPlainLabel(data, i); !ok {
			return i, false
		}
	}
	last, short := len(p.cells)-1, true
	for column := 0; column <= last; column++ {
		if short {
			taken, next := number.Shorts(p.cells[column:last], data, i, mark, byte(d))
			column, i = column+taken, next
		}
		value, end, ok := number.Float(data, i, mark)
		if !ok {
			if value, end = dense.Empty, p.fieldEnd(data, i); end == i && d == blanks || end > i && !table.IsNullWord(data[i:end]) {
				return i, false
			}
		}
		if end >= len(data) || column < last && !d.is(data[end]) {
			return i, false
		}
		p.cells[column], short, i = value, end-i < 8, end+1
	}
	return lines.After(data, i-1), lines.IsBreak(data[i-1])
}

func (p *matrixParser) readPlainLabel(data []byte, start int) (next int, ok bool) {
	end := idEnd(data, start, p.repeated())
	if end == len(data) || !p.is(data[end]) {
		return start, false
	}
	label := data[start:end]
	if n := len(label); n > 2 && label[0] == '"' && bytes.IndexByte(label[1:], '"') == n-2 && label[n-2] != '\\' {
		label = label[1 : n-1]
	}
	p.label = label
	return end + 1, isPlainID(label) && !table.IsNullWord(label) && (p.file.header == nil || !bytes.Equal(label, p.file.header[0].text))
}

func (p *matrixParser) readAnyRow(chunk *lines.Chunk, pos int) (next int, isRow bool, err error) {
	m := p.matrix
	next, is, err := p.readRow(chunk, pos)
	switch {
	case is == badRow:
		p.sink.Unreadable++
		return next, false, err
	case is == notRow && (m.labelled || filled(p.fields) > 0):
		return next, false, nil
	}
	// reject leaves a cell or a row out, or else says what is wrong with it.
	reject := func(column int, err error) error {
		if p.sink.Unreadable++; m.Options.SkipBadRows {
			return nil
		}
		return m.Fault(chunk.LineAt(pos), table.Label(m.schema.Fields, column), err)
	}
	if m.labelled {
		if p.label, err = p.id(m.Labels); err != nil {
			return next, false, reject(m.Labels, fmt.Errorf("the label of the row: %w; if the row is a total, delete it", err))
		}
	}
	for i := range p.cells {
		var fault error
		if p.cells[i], fault = p.cell(m.Cells[i]); fault != nil {
			if err := reject(m.Cells[i], fault); err != nil {
				return next, false, err
			}
		}
	}
	return next, true, nil
}

func (p *matrixParser) cell(column int) (float64, error) {
	if column >= len(p.fields) || len(p.fields[column].text) == 0 || table.IsNullWord(p.fields[column].text) {
		return dense.Empty, nil
	}
	text := p.fields[column].text
	x, ok := p.matrix.style.Parse(text)
	if !ok {
		x, ok = number.Infinity(text)
	}
	switch {
	case ok:
		return dense.Cell(x, &p.matrix.Options)
	case number.IsNumber(text):
		return dense.Empty, p.file.whyNotNumber(text)
	}
	return dense.Empty, fmt.Errorf("%w; a cell that is no edge is empty or NA", lines.NotNumber(text))
}
