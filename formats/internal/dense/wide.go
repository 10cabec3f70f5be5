package dense

import (
	"context"
	"fmt"
	"slices"

	"github.com/bmstream/bmstream/formats/internal/choose"
	"github.com/bmstream/bmstream/formats/internal/table"
)

// A Layout is where a table has the parts of a matrix.
type Layout struct {
	Labels int // the column that labels the rows, or None
	Cells  []int
}

// Describe returns the matrix, without its Read, that a table with a column for each
// dst stands for. rowLabels has the first values of a column.
func Describe(name string, schema table.Schema, options table.Options, rowLabels func(column int) []string) (m *Matrix, l Layout, err error) {
	var doubt string
	if l.Labels, l.Cells, doubt, err = choose.MatrixColumns(schema.Fields, schema.Sample, options.RowLabels); err != nil {
		return nil, l, &table.Error{File: name, Err: err}
	} else if len(l.Cells) == 0 {
		return nil, l, table.Errorf(name, "a matrix needs a column of scores besides its labels, but %s", table.List(schema.Fields))
	} else if doubt != "" {
		options.Warnf("%s: %s", name, doubt)
	}
	m = &Matrix{Name: name, Format: "matrix in " + schema.Format, Options: options, Width: len(l.Cells), CountsRows: l.Labels == table.None}
	if slices.ContainsFunc(schema.Fields, func(f table.Field) bool { return f.Name != "" }) {
		for _, column := range l.Cells {
			label := schema.Fields[column].Name
			if err := table.CheckID([]byte(label)); err != nil {
				return nil, l, &table.Error{File: name, Column: table.Label(nil, column), Err: fmt.Errorf("the label of the column: %w", err)}
			}
			m.Labels = append(m.Labels, label)
		}
	}
	var rows []string
	if l.Labels != table.None {
		rows = rowLabels(l.Labels)
	}
	m.doubtLabels(rows)
	return m, l, nil
}

func (m *Matrix) doubtLabels(rows []string) {
	for _, side := range []struct {
		what   string
		labels []string
	}{{"row", rows}, {"column", m.Labels}} {
		sorted := slices.Sorted(slices.Values(side.labels))
		for i := 1; i < len(sorted); i++ {
			if sorted[i] == sorted[i-1] {
				m.Options.Warnf("%s: the label %s is on more than one %s, and these are read as one vertex; give each its own", m.Name, table.Quote(sorted[i]), side.what)
				break
			}
		}
		if i := slices.IndexFunc(side.labels, choose.IsLoad); i >= 0 {
			m.Options.Warnf("%s: the %s %s is read as a vertex; if it holds capacities, move it to a b-file", m.Name, side.what, table.Quote(side.labels[i]))
		}
		if n := len(side.labels); n > 1 && choose.IsTotal(side.labels[n-1]) {
			WarnOfTotal(m.Name, &m.Options, side.what, side.labels[n-1])
		}
	}
	if len(m.Labels) > 1 && m.Options.Shape != table.Matrix && choose.ListsChoices(m.Labels) {
		m.Options.Warnf("%s: the cells are read as scores; say --format matrix, or if they name choices, write a row for each choice", m.Name)
	}
	if n := len(rows); m.Options.TwoSided == table.Detect && n > 1 && n <= len(m.Labels) && slices.Equal(rows, m.Labels[:n]) && Labelled([]byte(rows[0])).Text != nil {
		m.Options.Warnf("%s: the rows and the columns have the same labels but are read as two sides, so each can be matched to itself; say --bipartite, or --bipartite=false for one population", m.Name)
	}
}

// WarnOfTotal warns of the last row or column.
func WarnOfTotal(name string, options *table.Options, what, label string) {
	options.Warnf("%s: the last %s, %s, looks like a total but is read as a vertex; delete it", name, what, table.Quote(label))
}

// Wide reads any table as a matrix, on one thread. The arguments are those of [Describe].
func Wide(name string, file table.File, schema table.Schema, options table.Options, rowLabels func(column int) []string) (*Matrix, error) {
	m, layout, err := Describe(name, schema, options, rowLabels)
	if err != nil {
		return nil, err
	}
	var picks []table.Pick
	for _, column := range layout.Cells {
		picks = append(picks, table.Pick{Column: column, Number: true})
	}
	labels := layout.Labels
	if labels != table.None {
		picks = append(picks, table.Pick{Column: labels})
	}
	m.Read = func(ctx context.Context, sinks []*Sink) error {
		sink, values := sinks[0], make([]float64, m.Width)
		var count int64
		var label []byte
		err := file.Rows(ctx, picks, func(line int64, cells []table.Cell) error {
			// reject leaves a cell or a row out, or else says what is wrong with it.
			reject := func(pick int, err error) error {
				if sink.Unreadable++; options.SkipBadRows {
					return nil
				}
				return &table.Error{File: name, Row: line, Column: table.Label(schema.Fields, picks[pick].Column), Err: err}
			}
			row := Row{Number: count}
			if count++; labels != table.None {
				label = cells[m.Width].AppendID(label[:0], &schema.Fields[labels])
				if err := table.CheckID(label); err != nil {
					return reject(m.Width, err)
				}
				row = Labelled(label)
			}
			for i := range values {
				var err error
				if values[i], err = cellOf(cells[i], &options); err != nil {
					if err := reject(i, err); err != nil {
						return err
					}
				}
			}
			return sink.Add(row, 0, values)
		})
		if err != nil {
			return err
		}
		return sink.Flush()
	}
	return m, nil
}

func cellOf(cell table.Cell, options *table.Options) (float64, error) {
	switch {
	case cell.Type == table.Float64:
		return Cell(cell.Float, options)
	case cell.Type == table.Bool:
		return float64(cell.Int), nil
	case cell.Type == table.Null || cell.Type == table.String && (len(cell.Text) == 0 || table.IsNullWord(cell.Text)):
		return Empty, nil
	}
	_, err := cell.Number()
	return Empty, err
}
