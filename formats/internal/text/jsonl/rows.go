package jsonl

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/bmstream/bmstream/formats/internal/choose"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/internal/lines"
	"github.com/bmstream/bmstream/formats/internal/text/internal/number"
)

// parse reads a number, which may be infinite.
func parse(text []byte) (float64, bool) {
	if x, ok := number.Plain.Parse(text); ok {
		return x, true
	}
	return number.Infinity(text)
}

// A rowReader reads the rows of a file, whatever they hold. Each worker has its own.
type rowReader struct {
	scanner
	file   *file
	values []member // of each column
	warned bool
}

func (f *file) newRowReader() *rowReader {
	return &rowReader{file: f, values: make([]member, len(f.schema.Fields))}
}

// read puts a line that is not blank into r.values.
func (r *rowReader) read(line []byte) error {
	open, err := r.split(line)
	switch {
	case errors.Is(err, errSyntax):
		return fmt.Errorf("%w: %s", err, lines.Quote(line, 0))
	case err != nil:
		return err
	case open != r.file.open:
		return errors.New("the file has both objects and arrays")
	case open == '[' && len(r.members) != len(r.values):
		return fmt.Errorf("expected %d values but found %d in %s", len(r.values), len(r.members), lines.Quote(line, 0))
	case open == '[':
		copy(r.values, r.members)
		return nil
	}
	clear(r.values)
	for _, m := range r.members {
		if column, known := r.file.columns[string(m.key)]; known {
			r.values[column] = m
		} else if !r.warned && m.kind == bare && choose.IsCommonName(string(m.key)) {
			r.warned = true
			r.file.Warnf("the key %s is in none of the first rows, so it is not read; put it in every row", table.Quote(string(m.key)))
		}
	}
	return nil
}

// text returns a value as UTF-8. A whole number is an integer, as 2.0 and 2 are one number in JSON.
func (r *rowReader) text(column int) ([]byte, error) {
	m := &r.values[column]
	if m.kind == bare && bytes.ContainsAny(m.text, ".eE") {
		if x, ok := number.Plain.Parse(m.text); ok && x == math.Trunc(x) && math.Abs(x) < 1<<53 {
			start := len(r.room)
			r.room = strconv.AppendInt(r.room, int64(x), 10)
			return r.room[start:], nil
		}
	}
	text, guessed, err := r.file.Decode(m.text, &r.room)
	if guessed {
		r.file.Warnf("text that is not UTF-8 is read as Windows-1252; --encoding names another")
	}
	return text, err
}

func (f *file) Rows(ctx context.Context, picks []table.Pick, visit func(row int64, cells []table.Cell) error) error {
	r, cells := f.newRowReader(), make([]table.Cell, len(picks))
	return f.Scan(ctx, 1, f.body, func(_ int, chunk *lines.Chunk) error {
		row := chunk.Line - 1
		for _, line := range lines.All(chunk.Data) {
			if row++; isBlank(line) {
				continue
			}
			err := r.read(line)
			if err == nil {
				err = r.pick(picks, cells)
			}
			switch {
			case err == nil:
				if err := visit(row, cells); err != nil {
					return err
				}
			case isLimit(err) || !f.Options.SkipBadRows:
				return f.Fault(row, "", err)
			}
		}
		return nil
	})
}

func (r *rowReader) pick(picks []table.Pick, cells []table.Cell) (err error) {
	for i, pick := range picks {
		m := &r.values[pick.Column]
		if cells[i] = (table.Cell{}); m.kind == null {
			continue
		}
		if pick.Number {
			if x, ok := parse(m.text); ok {
				cells[i] = table.Cell{Type: table.Float64, Float: x}
				continue
			}
		}
		cells[i].Type = table.String
		if cells[i].Text, err = r.text(pick.Column); err != nil {
			return err
		}
	}
	return nil
}
