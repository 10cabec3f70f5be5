package companion

import (
	"context"
	"fmt"

	"github.com/bmstream/bmstream/formats/internal/choose"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

// ReadCapacities sets b for the vertices of one side that a table vertex,b lists.
func (g Graph) ReadCapacities(ctx context.Context, path string, side stream.Side, b []uint32) error {
	d, err := g.open(ctx, path)
	if err != nil {
		return err
	}
	defer d.Close()
	if len(d.Shards) == 0 {
		return nil
	}
	idColumn, bColumn, err := choose.Capacities(d.Fields)
	if err != nil {
		return &table.Error{File: d.Name(), Err: err}
	}
	var rows, unknown int64
	var example string
	listed := make([]bool, len(b))
	for _, s := range d.Shards {
		picks := []table.Pick{{Column: idColumn}, {Column: bColumn, Number: true}}
		err := s.Rows(ctx, picks, func(row int64, cells []table.Cell) error {
			id, err := cells[0].ID(&s.Schema.Fields[idColumn])
			if err != nil {
				return s.Fault(row, idColumn, err)
			}
			capacity, err := cells[1].Capacity()
			if err != nil {
				return s.Fault(row, bColumn, err)
			}
			rows++
			v, found := g.lookup(s, side, id)
			switch {
			case !found:
				if unknown++; unknown == 1 {
					example = id
				}
			case listed[v] && b[v] != capacity:
				return s.Fault(row, bColumn, fmt.Errorf("vertex %s has b = %d here and %d in an earlier row", table.Quote(id), capacity, b[v]))
			default:
				b[v], listed[v] = capacity, true
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	if unknown > 0 {
		d.Warn(fmt.Sprintf("%s: %d of %d ids are not in the graph, such as %s", d.Name(), unknown, rows, table.Quote(example)))
	}
	return nil
}
