package dense

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/bmstream/bmstream/formats/internal/choose"
	"github.com/bmstream/bmstream/formats/internal/table"
)

// Describe returns the matrix, without its Read, that a table with a column for each
// dst stands for, and the column that labels its rows or None. rowLabels has the
// first values of a column.
func Describe(name string, schema table.Schema, options table.Options, rowLabels func(column int) []string) (m *Matrix, labels int, err error) {
	if labels, err = choose.RowLabels(schema.Fields, schema.Sample, options.RowLabels); err != nil {
		return nil, labels, &table.Error{File: name, Err: err}
	}
	m = &Matrix{Name: name, Options: options, Width: len(schema.Fields), CountsRows: labels == table.None}
	var rows []string
	if labels != table.None {
		m.Width, rows = m.Width-1, rowLabels(labels)
	}
	named := slices.ContainsFunc(schema.Fields, func(f table.Field) bool { return f.Name != "" })
	for i, field := range schema.Fields {
		if i == labels || !named {
			continue
		}
		if err := table.CheckID([]byte(field.Name)); err != nil {
			return nil, labels, &table.Error{File: name, Column: table.Label(nil, i), Err: fmt.Errorf("the label of the column: %w", err)}
		}
		m.Labels = append(m.Labels, field.Name)
	}
	m.Format = "matrix in " + schema.Format
	m.doubtLabels(rows)
	return m, labels, nil
}

// IsTotal reports whether a label is one that spreadsheets and pandas give to sums.
func IsTotal(label string) bool {
	return slices.Contains([]string{"total", "totals", "grand total", "sum", "all", "average", "mean"}, strings.ToLower(strings.TrimSuffix(label, ":")))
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
	}
	if n := len(m.Labels); n > 1 && IsTotal(m.Labels[n-1]) {
		m.Options.Warnf("%s: the last column, %s, looks like a total but is read as a vertex; delete it", m.Name, table.Quote(m.Labels[n-1]))
	}
	if n := len(rows); m.Options.TwoSided == table.Detect && n > 1 && n <= len(m.Labels) && slices.Equal(rows, m.Labels[:n]) && Labelled([]byte(rows[0])).Text != nil {
		m.Options.Warnf("%s: the rows and the columns have the same labels but are read as two sides, so each can be matched to itself; say --bipartite, or --bipartite=false for one population", m.Name)
	}
}

// Wide reads any table as a matrix, on one thread. The arguments are those of [Describe].
func Wide(name string, file table.File, schema table.Schema, options table.Options, rowLabels func(column int) []string) (*Matrix, error) {
	m, labels, err := Describe(name, schema, options, rowLabels)
	if err != nil {
		return nil, err
	}
	var picks []table.Pick
	for column := range schema.Fields {
		if column != labels {
			picks = append(picks, table.Pick{Column: column, Number: true})
		}
	}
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
