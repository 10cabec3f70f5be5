package dataset

import (
	"context"
	"slices"
	"strings"

	"github.com/bmstream/bmstream/formats/internal/choose"
	"github.com/bmstream/bmstream/formats/internal/listing"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

// An origin says where a shard's column comes from.
type origin struct {
	column   int        // of the file, or None
	constant table.Cell // the value in every row, if it is None
}

// layOut gives the shard the columns of its folders or its table. A file that has a
// column of a folder's name keeps its own; a table's log wins over the file.
func (s *Shard) layOut(entry listing.Entry) error {
	own := s.Schema.Fields
	switch isTable := entry.Layout != nil && entry.Layout.Whole; {
	case isTable && s.IsBlank():
		return table.Errorf(s.Name, "the file is empty, but its table's log counts it")
	case isTable && s.Schema.TwoSided && rulesOutMatrix(entry.Layout):
		return table.Errorf(s.Name, "a table with partitions or mapped columns cannot be read as a matrix; export it")
	case entry.Layout == nil, len(own) == 0, isTable && s.Schema.TwoSided:
		return nil
	}
	var fields []table.Field
	add := func(field table.Field, from origin) {
		fields, s.origins = append(fields, field), append(s.origins, from)
	}
	find := func(name string) int {
		return slices.IndexFunc(own, func(f table.Field) bool { return strings.EqualFold(f.Name, name) })
	}
	if !entry.Layout.Whole {
		for column, field := range own {
			add(field, origin{column: column})
		}
	}
	values := entry.Values
	for _, c := range entry.Layout.Columns {
		if c.Constant {
			if entry.Layout.Whole || find(c.Field.Name) == table.None {
				add(c.Field, origin{table.None, values[0]})
			}
			values = values[1:]
			continue
		}
		// A file that is older than the column has nulls in it.
		field, column := table.Field{}, find(c.Stored)
		if column != table.None {
			field = own[column]
		}
		field.Name = c.Field.Name
		add(field, origin{column: column})
	}
	s.Schema.Fields = fields
	if sampled := s.Schema.Sample; entry.Layout.Whole && sampled != nil {
		s.Schema.Sample = make([]table.Sample, len(fields))
		for i, from := range s.origins {
			if from.column != table.None && from.column < len(sampled) {
				s.Schema.Sample[i] = sampled[from.column]
			}
		}
	}
	return nil
}

// rulesOutMatrix reports whether a file lacks too much of its table to be judged
// by its own columns, as under src=7/.
func rulesOutMatrix(layout *listing.Layout) bool {
	return layout != nil && slices.ContainsFunc(layout.Columns, func(c listing.Column) bool {
		if layout.Whole {
			return c.Constant || c.Stored != c.Field.Name
		}
		return choose.IsCommonName(c.Field.Name)
	})
}

func (s *Shard) origin(column int) origin {
	if s.origins == nil || column == table.None {
		return origin{column: column}
	}
	return s.origins[column]
}

// pick returns a constant as [table.File.Rows] would give it.
func (o origin) pick(asNumber bool) table.Cell {
	cell, isNumber := o.constant, asNumber
	var x float64
	switch {
	case cell.Type.IsInteger():
		x = float64(cell.Int)
	case cell.Type == table.Float32:
		x = cell.Float
	case cell.Type == table.String && asNumber:
		x, isNumber = listing.ParseNumber(string(cell.Text))
	default:
		return cell
	}
	if isNumber {
		return table.Cell{Type: table.Float64, Float: x}
	}
	return cell
}

// rows is [table.File.Rows] for the shard's columns.
func (s *Shard) rows(ctx context.Context, picks []table.Pick, visit func(row int64, cells []table.Cell) error) error {
	if s.origins == nil {
		return s.File.Rows(ctx, picks, visit)
	}
	var filePicks []table.Pick
	var places []int
	all := make([]table.Cell, len(picks))
	for i, pick := range picks {
		if from := s.origins[pick.Column]; from.column == table.None {
			all[i] = from.pick(pick.Number)
		} else {
			filePicks, places = append(filePicks, table.Pick{Column: from.column, Number: pick.Number}), append(places, i)
		}
	}
	if filePicks == nil { // The rows must still be counted.
		readable := slices.IndexFunc(s.File.Schema().Fields, func(f table.Field) bool { return f.Type != table.Other })
		filePicks = []table.Pick{{Column: max(readable, 0)}}
	}
	return s.File.Rows(ctx, filePicks, func(row int64, cells []table.Cell) error {
		for i, place := range places {
			all[place] = cells[i]
		}
		return visit(row, all)
	})
}

// A constantRow is what the constant columns give to every edge of a shard.
type constantRow struct {
	ids      [2]string // empty for an end that the file has
	weight   float64
	capacity uint32
}

// edges is [table.File.Edges] for the shard's columns.
func (s *Shard) edges(chosen table.Columns) (stream.Table, error) {
	from := [...]origin{s.origin(chosen.Src), s.origin(chosen.Dst), s.origin(chosen.Weight), s.origin(chosen.Capacity)}
	own := table.Columns{Src: from[0].column, Dst: from[1].column, Weight: from[2].column, Capacity: from[3].column}
	constantWeight, constantCapacity := own.Weight == table.None && chosen.Weight != table.None, own.Capacity == table.None && chosen.Capacity != table.None
	if own.Src != table.None && own.Dst != table.None && !constantWeight && !constantCapacity {
		return s.File.Edges(own)
	}
	var row constantRow
	var faults [len(from)]error
	for end, column := range []int{chosen.Src, chosen.Dst} {
		if from[end].column == table.None {
			row.ids[end], faults[end] = from[end].constant.ID(&s.Schema.Fields[column])
		}
	}
	if constantWeight {
		row.weight, faults[table.WeightPick] = from[table.WeightPick].pick(true).Number()
	}
	if constantCapacity {
		row.capacity, faults[table.CapacityPick] = from[table.CapacityPick].pick(true).Capacity()
	}
	// The file's one end stands in for the other, which keeps its fast path and its checks.
	standIn := max(own.Src, own.Dst)
	if standIn == table.None || slices.ContainsFunc(faults[:], func(err error) bool { return err != nil }) {
		return s.edgesByRow(chosen), nil
	}
	if own.Src == table.None || own.Dst == table.None {
		own.Src, own.Dst = standIn, standIn
	}
	rows, err := s.File.Edges(own)
	return table.ReadFunc(func(ctx context.Context, workers int, visit func(int, *stream.Batch) error) error {
		filled, constants := make([]stream.Batch, workers), make([]stream.Batch, workers)
		return rows.Read(ctx, workers, func(worker int, batch *stream.Batch) error {
			n, out, c := len(batch.Weight), &filled[worker], &constants[worker]
			*out = *batch
			if row.ids[0] != "" {
				out.Src = repeatID(&c.Src, row.ids[0], n)
			}
			if row.ids[1] != "" {
				out.Dst = repeatID(&c.Dst, row.ids[1], n)
			}
			if constantWeight {
				out.Weight = repeat(&c.Weight, row.weight, n)
			}
			if constantCapacity {
				out.Capacity = repeat(&c.Capacity, row.capacity, n)
			}
			return visit(worker, out)
		})
	}), err
}

// repeat fills the buffer anew, as whoever takes a batch may change it.
func repeat[T float64 | uint32](buf *[]T, value T, n int) []T {
	*buf = slices.Grow((*buf)[:0], max(n, 1))[:n]
	for i := range *buf {
		(*buf)[i] = value
	}
	return *buf
}

func repeatID(buf *stream.IDs, id string, n int) stream.IDs {
	buf.Reset()
	for range n {
		appendID(buf, id)
	}
	return *buf
}

func appendID(ids *stream.IDs, id string) {
	ids.Text = append(ids.Text, id...)
	ids.Ends = append(ids.Ends, uint32(len(ids.Text)))
}

// edgesByRow is the slow path, for a file that has neither end or a bad constant.
func (s *Shard) edgesByRow(chosen table.Columns) stream.Table {
	picks := chosen.Picks()
	return table.ReadFunc(func(ctx context.Context, _ int, visit func(int, *stream.Batch) error) error {
		var batch stream.Batch
		flush := func() error {
			err := visit(0, &batch)
			batch = stream.Batch{Part: batch.Part + 1}
			return err
		}
		err := s.rows(ctx, picks, func(row int64, cells []table.Cell) error {
			if pick, err := s.appendEdge(&batch, chosen, cells); err != nil && !s.skipBadRows {
				return s.Fault(row, picks[pick].Column, err)
			} else if err != nil {
				batch.Unreadable++
			}
			if len(batch.Weight) < table.BatchRows {
				return nil
			}
			return flush()
		})
		if err != nil || len(batch.Weight) == 0 && batch.Unreadable == 0 {
			return err
		}
		return flush()
	})
}

func (s *Shard) appendEdge(batch *stream.Batch, chosen table.Columns, cells []table.Cell) (badPick int, err error) {
	var ids [2]string
	for end, column := range []int{chosen.Src, chosen.Dst} {
		if ids[end], err = cells[end].ID(&s.Schema.Fields[column]); err != nil {
			return end, err
		}
	}
	weight, capacity, badPick, err := chosen.WeightAndCapacity(cells)
	if err != nil {
		return badPick, err
	}
	appendID(&batch.Src, ids[0])
	appendID(&batch.Dst, ids[1])
	if batch.Weight = append(batch.Weight, weight); chosen.Capacity != table.None {
		batch.Capacity = append(batch.Capacity, capacity)
	}
	return 0, nil
}
