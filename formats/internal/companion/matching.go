package companion

import (
	"context"
	"fmt"

	"github.com/bmstream/bmstream/formats/internal/choose"
	"github.com/bmstream/bmstream/formats/internal/dataset"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// ReadMatching reads a table src,dst,weight,count, in file order and with U <= V.
func (g Graph) ReadMatching(ctx context.Context, path string) ([]state.Match, error) {
	d, err := g.open(ctx, path)
	if err != nil {
		return nil, err
	}
	defer d.Close()
	if len(d.Shards) == 0 {
		return nil, nil
	}
	columns, err := choose.Matching(d.Fields)
	if err != nil {
		return nil, &table.Error{File: d.Name(), Err: err}
	}
	picks := columns.Picks()
	var matching []state.Match
	for _, s := range d.Shards {
		err := s.Rows(ctx, picks, func(row int64, cells []table.Cell) error {
			match, pick, err := g.parseMatch(s, columns, cells)
			if err != nil {
				return s.Fault(row, picks[pick].Column, err)
			}
			matching = append(matching, match)
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return matching, nil
}

func (g Graph) parseMatch(s *dataset.Shard, columns table.Columns, cells []table.Cell) (match state.Match, badPick int, err error) {
	var ends [2]uint32
	for side, column := range []int{columns.Src, columns.Dst} {
		id, err := cells[side].ID(&s.Schema.Fields[column])
		if err != nil {
			return match, side, err
		}
		var found bool
		if ends[side], found = g.lookup(s, stream.Side(side), id); !found {
			return match, side, fmt.Errorf("vertex %s is not in the graph", table.Quote(id))
		}
	}
	match.Pair = state.Pair{U: min(ends[0], ends[1]), V: max(ends[0], ends[1])}
	match.Weight, match.Count, badPick, err = columns.WeightAndCapacity(cells)
	return match, badPick, err
}
