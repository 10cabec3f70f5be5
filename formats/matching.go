package formats

import (
	"context"
	"fmt"

	"github.com/bmstream/bmstream/formats/internal/choose"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// ReadMatching reads what [Graph.WriteMatching] wrote, in file order and with
// U <= V. An id that is not in the graph is an error; all else, such as a pair
// that comes twice, is left to the verifier.
func (g *Graph) ReadMatching(ctx context.Context, path string) ([]state.Match, error) {
	d, err := g.openCompanion(ctx, path)
	if err != nil {
		return nil, err
	}
	defer d.close()
	if len(d.shards) == 0 {
		return nil, nil
	}
	columns, err := choose.Matching(d.fields)
	if err != nil {
		return nil, &table.Error{File: d.name(), Err: err}
	}
	picks := edgePicks(columns)
	var matching []state.Match
	for _, s := range d.shards {
		err := s.rows(ctx, picks, func(row int64, cells []table.Cell) error {
			match, pick, err := g.parseMatch(s, columns, cells)
			if err != nil {
				return s.fault(row, picks[pick].Column, err)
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

// The places of the cells that edgePicks asks for.
const (
	srcPick = iota
	dstPick
	weightPick
	capacityPick
)

// edgePicks asks for four cells. For a column that is absent, src stands in.
func edgePicks(columns table.Columns) []table.Pick {
	picks := []table.Pick{{Column: columns.Src}, {Column: columns.Dst}}
	for _, column := range []int{columns.Weight, columns.Capacity} {
		if column == table.None {
			picks = append(picks, picks[srcPick])
		} else {
			picks = append(picks, table.Pick{Column: column, Number: true})
		}
	}
	return picks
}

// weightAndCapacity reads the cells of edgePicks. Each is 1 if it has no column.
func weightAndCapacity(columns table.Columns, cells []table.Cell) (weight float64, capacity uint32, badPick int, err error) {
	weight, capacity = 1, 1
	if columns.Weight != table.None {
		if weight, err = cells[weightPick].Number(); err != nil {
			return 0, 0, weightPick, err
		}
	}
	if columns.Capacity != table.None {
		capacity, err = cells[capacityPick].Capacity()
	}
	return weight, capacity, capacityPick, err
}

func (g *Graph) parseMatch(s *shard, columns table.Columns, cells []table.Cell) (match state.Match, badPick int, err error) {
	var ends [2]uint32
	for side, column := range []int{columns.Src, columns.Dst} {
		id, err := cells[side].ID(&s.schema.Fields[column])
		if err != nil {
			return match, side, err
		}
		var found bool
		if ends[side], found = g.lookup(s, stream.Side(side), id); !found {
			return match, side, fmt.Errorf("vertex %s is not in the graph", table.Quote(id))
		}
	}
	match.Pair = state.Pair{U: min(ends[0], ends[1]), V: max(ends[0], ends[1])}
	match.Weight, match.Count, badPick, err = weightAndCapacity(columns, cells)
	return match, badPick, err
}
