package table

import "context"

// A Run is the values of one column in consecutive rows. Only one of its
// slices is in use. The first two spare a column of numbers the cost of cells.
type Run struct {
	Ints   []int64   // of an integer column without nulls; in a Uint64 one, none is negative
	Floats []float64 // of a Float64 column without nulls
	Cells  []Cell
}

// Len is the number of values.
func (r *Run) Len() int { return len(r.Ints) + len(r.Floats) + len(r.Cells) }

// Reset empties the run and keeps its storage.
func (r *Run) Reset() { r.Ints, r.Floats, r.Cells = r.Ints[:0], r.Floats[:0], r.Cells[:0] }

// cell returns a value of a run whose column has this type.
func (r *Run) cell(row int, columnType Type) Cell {
	switch {
	case row < len(r.Ints):
		return Cell{Type: columnType, Int: r.Ints[row]}
	case row < len(r.Floats):
		return Cell{Type: Float64, Float: r.Floats[row]}
	}
	return r.Cells[row]
}

// RunRows is how many rows to ask of a [RunReader] at a time: enough for their
// cache misses to overlap, and few enough for the longest ids.
const RunRows = 256

// A RunReader returns a run for each field, of the rows in a range. The runs
// are valid until its next call.
type RunReader func(from, to int) []Run

// Runs is a table in memory whose rows can be read in any order.
type Runs struct {
	Rows      int
	NewReader func() RunReader // for one goroutine
}

// WriteRows passes every row to w, which has these fields.
func (r Runs) WriteRows(ctx context.Context, w Writer, fields []Field) error {
	read, cells := r.NewReader(), make([]Cell, len(fields))
	for from := 0; from < r.Rows; from += RunRows {
		if err := ctx.Err(); err != nil {
			return err
		}
		runs := read(from, min(from+RunRows, r.Rows))
		for row := range runs[0].Len() {
			for i := range runs {
				cells[i] = runs[i].cell(row, fields[i].Type)
			}
			if err := w.WriteRow(cells); err != nil {
				return err
			}
		}
	}
	return nil
}
