package columnar

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/bmstream/bmstream/formats/internal/table"
)

// A File is the [table.File] of a columnar format.
type File struct {
	Name    string
	Format  string
	InPlace bool
	Options table.Options
	Columns []Column

	// Begin starts a pass over these columns, none of which is [table.Other].
	Begin func(columns []int) (Pass, error)

	index      *rangeIndex // may be nil
	showsRange bool        // as the last of Columns
}

// Schema implements [table.File].
func (f *File) Schema() table.Schema {
	fields := make([]table.Field, len(f.Columns))
	for i := range fields {
		fields[i] = f.Columns[i].Field
	}
	return table.Schema{Format: f.Format, Fields: fields, InPlace: f.InPlace}
}

// fault places err in a column and, if row is not 0, in a row.
func (f *File) fault(row int64, column int, err error) error {
	return &table.Error{File: f.Name, Row: row, Column: table.Label(f.Schema().Fields, column), Err: err}
}

var errUnreadableType = errors.New("a column of this type (nested, or not a plain value) cannot be read")

// Rows implements [table.File].
func (f *File) Rows(ctx context.Context, picks []table.Pick, visit func(row int64, cells []table.Cell) error) error {
	// Small batches, as these columns may hold whole documents.
	s := scan{file: f, batchRows: 256}
	for _, pick := range picks {
		if f.Columns[pick.Column].Type == table.Other {
			return f.fault(0, pick.Column, errUnreadableType)
		}
		if f.isRange(pick.Column) { // Another column counts the rows.
			pick.Column = slices.IndexFunc(f.Columns, func(c Column) bool { return c.Type != table.Other })
		}
		if f.isRange(pick.Column) {
			return f.fault(0, pick.Column, errRangeInEdges)
		}
		s.columns = append(s.columns, pick.Column)
	}
	if len(picks) == 0 {
		return table.Errorf(f.Name, "no column was picked")
	}
	cells, scratch := make([]table.Cell, len(picks)), make([][]byte, len(picks))
	var rows int64
	s.use = func(_ int, start position, vectors []Vector) error {
		rows += int64(vectors[0].Len())
		for row := range vectors[0].Len() {
			for i, pick := range picks {
				column := &f.Columns[pick.Column]
				if f.isRange(pick.Column) {
					cells[i] = f.rangeCell(start.row+int64(row), pick.Number)
					continue
				}
				if pick.Number && column.holdsNumbers() {
					if x, err := column.number(&vectors[i], row, &scratch[i]); err == nil {
						cells[i] = table.Cell{Type: table.Float64, Float: x}
						continue
					}
				}
				cells[i] = column.cell(&vectors[i], row, &scratch[i])
			}
			if err := visit(start.row+int64(row)+1, cells); err != nil {
				return err
			}
		}
		return nil
	}
	err := s.run(ctx, 1)
	if err == nil && slices.ContainsFunc(picks, func(p table.Pick) bool { return f.isRange(p.Column) }) && rows != f.index.len() {
		return f.fault(0, len(f.Columns)-1, errStaleRange)
	}
	return err
}

// cell returns value i of v. The text of a decimal is in scratch.
func (c *Column) cell(v *Vector, i int, scratch *[]byte) table.Cell {
	if v.IsNull(i) {
		return table.Cell{}
	}
	cell := table.Cell{Type: c.Type}
	switch c.Type {
	case table.Float32, table.Float64:
		cell.Float = v.Floats[i]
	case table.String:
		cell.Text = v.TextAt(i)
	case table.Decimal:
		*scratch = appendDecimal((*scratch)[:0], v.TextAt(i), c.storedScale)
		cell.Text = *scratch
	default:
		cell.Int = v.Ints[i]
	}
	return cell
}

// holdsNumbers reports whether c can serve as weights or capacities. Text can,
// since a CSV file loaded without a schema is all text.
func (c *Column) holdsNumbers() bool {
	return c.Type.IsNumber() || c.Type == table.Null || c.Kind == Text || c.Kind == Binary
}

// number returns value i of v, of a column that holds numbers, as a float64.
func (c *Column) number(v *Vector, i int, scratch *[]byte) (float64, error) {
	if v.IsNull(i) {
		return 0, table.ErrMissing
	}
	switch c.Type {
	case table.Float32, table.Float64:
		return v.Floats[i], nil
	case table.Uint64:
		return float64(uint64(v.Ints[i])), nil
	case table.Decimal:
		return decimalFloat(v.TextAt(i), c.storedScale, scratch), nil
	case table.String:
		return ParseNumber(borrowString(v.TextAt(i)))
	default:
		return float64(v.Ints[i]), nil
	}
}

// ParseNumber reads the text of a string column as a number, which may be a percentage.
func ParseNumber(text string) (float64, error) {
	if text = strings.TrimSpace(text); text == "" {
		return 0, table.ErrMissing
	}
	digits := text
	if percent, ok := strings.CutSuffix(text, "%"); ok {
		digits = strings.TrimSpace(percent) + "e-2"
	}
	x, err := strconv.ParseFloat(digits, 64)
	if err != nil || strings.ContainsAny(text, "_xX") {
		return 0, fmt.Errorf("%s is not a number", table.Quote(text))
	}
	return x, nil
}
