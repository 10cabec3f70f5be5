package columnar

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

// Edges implements [table.File].
func (f *File) Edges(chosen table.Columns) (stream.Table, error) {
	t := &edgeTable{file: f, chosen: chosen}
	for i, column := range []int{chosen.Src, chosen.Dst, chosen.Weight, chosen.Capacity} {
		if column == table.None {
			continue
		}
		c, endpoint := &f.Columns[column], i < 2
		switch {
		case c.Type == table.Other:
			return nil, f.fault(0, column, errUnreadableType)
		case f.isRange(column):
			return nil, f.fault(0, column, errRangeInEdges)
		case endpoint && c.Type == table.Bool:
			return nil, f.fault(0, column, fmt.Errorf("a %s column cannot hold vertex ids", c.Type))
		case !endpoint && !c.holdsNumbers():
			return nil, f.fault(0, column, fmt.Errorf("this %s column does not hold numbers", c.Type))
		}
		t.columns = append(t.columns, column)
	}
	return t, nil
}

type edgeTable struct {
	file    *File
	chosen  table.Columns
	columns []int // those of chosen that are present, in the same order
}

func (t *edgeTable) Read(ctx context.Context, workers int, visit func(worker int, batch *stream.Batch) error) error {
	converters := make([]converter, max(workers, 1))
	s := scan{file: t.file, columns: t.columns, batchRows: table.BatchRows}
	s.use = func(worker int, start position, vectors []Vector) error {
		c := &converters[worker]
		c.convert(t, vectors)
		if c.fault != nil {
			if !t.file.Options.SkipBadRows {
				return t.file.fault(start.row+int64(c.faultRow)+1, c.faultColumn, c.fault)
			}
			c.dropBadRows()
		}
		c.batch.Part = start.batch
		if err := visit(worker, &c.batch); err != nil {
			return stop{err}
		}
		return nil
	}
	return s.run(ctx, workers)
}

// A converter makes a batch of edges from vectors. Where their form already
// suits, the batch shares their memory.
type converter struct {
	batch stream.Batch

	ids      [2]stream.IDs
	weights  []float64
	capacity []uint32
	scratch  []byte

	rows   int
	column int    // the one being converted
	bad    []bool // valid once there is a fault

	fault                 error // of the first bad row
	faultRow, faultColumn int
}

func (c *converter) convert(t *edgeTable, vectors []Vector) {
	c.rows, c.fault = vectors[0].Len(), nil
	next := func(column int) (*Column, *Vector) {
		v := &vectors[0]
		c.column, vectors = column, vectors[1:]
		for row, null := range v.Null {
			if null {
				c.reject(row, table.ErrMissing)
			}
		}
		return &t.file.Columns[column], v
	}
	c.batch = stream.Batch{}
	for side, ids := range []*stream.IDs{&c.batch.Src, &c.batch.Dst} {
		column, v := next(t.columns[side])
		*ids = c.convertIDs(column, v, &c.ids[side])
	}
	if t.chosen.Weight == table.None {
		c.batch.Weight = c.unitWeights()
	} else {
		c.batch.Weight = c.convertWeights(next(t.chosen.Weight))
		c.checkWeights(&t.file.Options)
	}
	if t.chosen.Capacity != table.None {
		c.batch.Capacity = c.convertCapacities(next(t.chosen.Capacity))
	}
}

// reject marks a row as bad, unless err is nil.
func (c *converter) reject(row int, err error) {
	if err == nil {
		return
	}
	if c.fault == nil {
		c.bad = Resize(c.bad, c.rows)
		clear(c.bad)
	}
	c.bad[row] = true
	if c.fault == nil || row < c.faultRow {
		c.fault, c.faultRow, c.faultColumn = err, row, c.column
	}
}

// convertIDs returns ids in the memory of v or else of own.
func (c *converter) convertIDs(column *Column, v *Vector, own *stream.IDs) stream.IDs {
	own.Reset()
	switch t := column.Type; {
	case t.IsInteger() && (t != table.Uint64 || slices.Min(v.Ints) >= 0):
		return stream.IDs{Ints: v.Ints}
	case t == table.String:
		start := uint32(0)
		for row, end := range v.Ends {
			if end == start || end-start > table.MaxIDBytes {
				c.reject(row, table.CheckID(v.Text[start:end]))
			}
			start = end
		}
		return stream.IDs{Text: v.Text, Ends: v.Ends}
	case t == table.Float32 || t == table.Float64:
		// pandas turns a column of integers into floats as soon as one is missing.
		for row, x := range v.Floats {
			if x != math.Trunc(x) || math.Abs(x) >= 1<<53 {
				c.reject(row, fmt.Errorf("the id %v is not a whole number that a float holds exactly", x))
			}
			own.Ints = append(own.Ints, int64(x))
		}
	default:
		for row := range c.rows {
			own.Text = column.cell(v, row, &c.scratch).AppendID(own.Text, &column.Field)
			own.Ends = append(own.Ends, uint32(len(own.Text)))
		}
	}
	return *own
}

func (c *converter) unitWeights() []float64 {
	c.weights = Resize(c.weights, c.rows)
	for row := range c.weights {
		c.weights[row] = 1
	}
	return c.weights
}

func (c *converter) convertWeights(column *Column, v *Vector) []float64 {
	weights := v.Floats
	if len(weights) == 0 {
		c.weights = Resize(c.weights, c.rows)
		weights = c.weights
		for row := range weights {
			var err error
			weights[row], err = column.number(v, row, &c.scratch)
			c.reject(row, err)
		}
	}
	return weights
}

func (c *converter) checkWeights(options *table.Options) {
	for row, weight := range c.batch.Weight {
		if weight-weight != 0 {
			c.reject(row, options.CheckWeight(weight))
		}
	}
}

func (c *converter) convertCapacities(column *Column, v *Vector) []uint32 {
	c.capacity = Resize(c.capacity, c.rows)
	for row := range c.capacity {
		x, err := column.number(v, row, &c.scratch)
		if err == nil {
			c.capacity[row], err = table.Capacity(x)
		}
		c.reject(row, err)
	}
	return c.capacity
}

func (c *converter) dropBadRows() {
	b := &c.batch
	dropIDs(&b.Src, c.bad)
	dropIDs(&b.Dst, c.bad)
	b.Weight, b.Capacity = drop(b.Weight, c.bad), drop(b.Capacity, c.bad)
	b.Unreadable = int64(c.rows - len(b.Weight))
}

// drop removes, in place, the values that are marked.
func drop[T any](values []T, marked []bool) []T {
	kept := values[:0]
	for i, value := range values {
		if !marked[i] {
			kept = append(kept, value)
		}
	}
	return kept
}

func dropIDs(ids *stream.IDs, marked []bool) {
	kept := stream.IDs{Ints: drop(ids.Ints, marked), Text: ids.Text[:0], Ends: ids.Ends[:0]}
	start := uint32(0)
	for i, end := range ids.Ends {
		if !marked[i] {
			kept.Text = append(kept.Text, ids.Text[start:end]...)
			kept.Ends = append(kept.Ends, uint32(len(kept.Text)))
		}
		start = end
	}
	*ids = kept
}
