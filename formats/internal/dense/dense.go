// Package dense reads a matrix of scores as an edge list: its rows are src, its
// columns dst, and each cell that is not empty is an edge.
//
// A format finds the labels and the numbers, and hands them to a [Sink] a piece of
// a row at a time. A pass holds one batch for each thread.
package dense

import (
	"context"
	"slices"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

// A Matrix is the [table.File] of a dense format.
type Matrix struct {
	Name, Format string
	Options      table.Options

	Width       int
	Labels      []string // of the columns; nil counts them
	FirstColumn int      // from which they are counted

	CountsRows bool // the rows have no labels
	Transposed bool // it is stored column by column, so the rows that a sink gets are dst
	InPlace    bool

	// Read gives every cell to one of the sinks, each of which is for one goroutine.
	Read func(ctx context.Context, sinks []*Sink) error
}

var own = table.Columns{Src: 0, Dst: 1, Weight: 2, Capacity: table.None}

// Schema implements [table.File].
func (m *Matrix) Schema() table.Schema {
	// Like ids in text, labels are integers if they all look it.
	id := table.Field{Type: table.String, Numeric: true}
	fields := []table.Field{id, id, {Name: "weight", Type: table.Float64}}
	fields[0].Name, fields[1].Name = "src", "dst"
	return table.Schema{
		Format: m.Format, Fields: fields, InPlace: m.InPlace,
		TwoSided: m.Options.TwoSided != table.No, CountsRows: m.CountsRows,
	}
}

// Edges implements [table.File].
func (m *Matrix) Edges(columns table.Columns) (stream.Table, error) {
	if columns != own {
		return nil, table.Errorf(m.Name, "in a matrix the rows are src, the columns dst and the cells the weights; leave out --src, --dst, --weight and --capacity")
	}
	return table.ReadFunc(m.read), nil
}

func (m *Matrix) read(ctx context.Context, workers int, visit func(int, *stream.Batch) error) error {
	labels := newLabels(m.Labels)
	sinks := make([]*Sink, max(workers, 1))
	for worker := range sinks {
		sinks[worker] = &Sink{matrix: m, labels: labels, worker: worker, visit: visit}
	}
	if err := m.Read(ctx, sinks); err != nil {
		return err
	}
	return nameEmptyColumns(sinks)
}

// nameEmptyColumns gives a row that is no edge to each column that had no cell.
func nameEmptyColumns(sinks []*Sink) error {
	first := slices.IndexFunc(sinks, func(s *Sink) bool { return s.filled != nil })
	if first < 0 {
		return nil
	}
	s := sinks[first]
	for _, other := range sinks {
		if other.filled != nil && other.firstPart < s.firstPart {
			s = other
		}
	}
	const lastPart = 1 << 39
	s.Part = lastPart
	for column := range s.filled {
		if !slices.ContainsFunc(sinks, func(s *Sink) bool { return s.filled != nil && s.filled[column] }) {
			if err := s.addRun(s.firstRow, column, noEdge); err != nil {
				return err
			}
		}
	}
	return s.Flush()
}

// Rows implements [table.File].
func (m *Matrix) Rows(ctx context.Context, picks []table.Pick, visit func(row int64, cells []table.Cell) error) error {
	var row int64
	var ids [2][]byte
	cells := make([]table.Cell, len(picks))
	return m.read(ctx, 1, func(_ int, batch *stream.Batch) error {
		for i, weight := range batch.Weight {
			ids[0], ids[1] = batch.Src.AppendID(ids[0][:0], i), batch.Dst.AppendID(ids[1][:0], i)
			for k, pick := range picks {
				if cells[k] = (table.Cell{Type: table.Float64, Float: weight}); pick.Column != own.Weight {
					cells[k] = table.Cell{Type: table.String, Text: ids[pick.Column]}
				}
			}
			row++
			if err := visit(row, cells); err != nil {
				return err
			}
		}
		return nil
	})
}
