package companion

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/bmstream/bmstream/formats/internal/choose"
	"github.com/bmstream/bmstream/formats/internal/dataset"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

// A table may have no number or name to tell its header or its columns by. But the graph
// knows which cells are ids.

func (g Graph) judgeHeader(path string, first []string, rowsBelow bool, guess table.Choice) table.Choice {
	var ids, names int
	for _, cell := range first {
		_, inSrc := g.Vertices.Lookup(stream.Src, cell)
		if _, inDst := g.Vertices.Lookup(stream.Dst, cell); inSrc || inDst {
			ids++
		} else if choose.NamesEnd(cell, g.Ends) {
			names++
		}
	}
	switch {
	case first[0] == "" && len(first) > 2, len(first) >= 2 && [2]string(first) == g.Ends && ids < 2, ids == 0 && names > 0 && (names > 1 || guess != table.No):
		return table.Yes
	case ids > 0 && (ids > 1 || guess != table.Yes), !rowsBelow:
		if ids > 1 && guess == table.Yes {
			g.Files.Read.Warnf("%s: the first row is read as a pair, as it names vertices; if it is a header, rename its columns", path)
		}
		return table.No
	case guess == table.Detect:
		g.Files.Read.Warnf("%s: %s is read as a header, as it names no vertex; if it is a pair, put the header src,dst above it",
			path, table.Quote(strings.Join(first, ",")))
		return table.Yes
	}
	return guess
}

const (
	sampledRows    = 1000
	sampledColumns = 16
)

var errEnough = errors.New("the sample is complete")

// choosePairs goes by the names of the columns, unless the first rows show that other
// columns hold the ids, or that they are the other way round.
func (g Graph) choosePairs(ctx context.Context, d *dataset.Dataset) (table.Columns, error) {
	chosen, err := choose.Pairs(d.Fields, samples(d), g.Ends)
	if err != nil {
		return chosen.Columns, &table.Error{File: d.Name(), Err: err}
	}
	if chosen.Named {
		return chosen.Columns, nil
	}
	if d.Fields[len(d.Fields)-1].Name != "" && choose.IsMatrix(d.Fields, samples(d)) == table.Yes {
		d.Warn(d.Name() + ": this is read as a list of pairs, but it looks like a matrix; write a row for each pair, under the header src,dst")
	}
	var candidates []int
	for column, field := range d.Fields {
		if column == chosen.Src || column == chosen.Dst || column < sampledColumns && !field.Index {
			candidates = append(candidates, column)
		}
	}
	known, err := g.countIDs(ctx, d, candidates)
	if err != nil {
		return chosen.Columns, err
	}
	return g.bySample(d, chosen, known), nil
}

// chooseIDs keeps the id column of a b-file, unless it has no id of the graph and another has.
func (g Graph) chooseIDs(ctx context.Context, d *dataset.Dataset, side stream.Side, columns choose.Loads) (int, error) {
	if len(columns.OtherIDs) == 0 {
		return columns.Vertex, nil
	}
	others, candidates := columns.OtherIDs[:min(len(columns.OtherIDs), sampledColumns)], []int{columns.Vertex}
	for _, other := range others {
		candidates = append(candidates, other.Column)
	}
	known, err := g.countIDs(ctx, d, candidates)
	if err != nil {
		return columns.Vertex, err
	}
	for _, other := range others {
		switch own, theirs := known[columns.Vertex][side], known[other.Column][side]; {
		// Numbers may fit by chance, so they need a name as well.
		case own == 0 && theirs > 0 && (other.Named || !d.Fields[other.Column].HoldsNumbers()):
			return other.Column, nil
		case own > 0 && theirs >= own && other.Likely:
			d.Warn(fmt.Sprintf("%s: column %s is read as the ids, though %s holds ids of the graph too; name the right one vertex",
				d.Name(), table.Label(d.Fields, columns.Vertex), table.Label(d.Fields, other.Column)))
		}
	}
	return columns.Vertex, nil
}

// countIDs counts, by column and side, the cells of the first rows that are ids of the graph.
func (g Graph) countIDs(ctx context.Context, d *dataset.Dataset, columns []int) ([][2]int, error) {
	var picks []table.Pick
	s, rows, known := d.Shards[0], 0, make([][2]int, len(d.Fields))
	for _, column := range columns {
		if s.Schema.Fields[column].Type != table.Other {
			picks = append(picks, table.Pick{Column: column})
		}
	}
	err := s.Rows(ctx, picks, func(_ int64, cells []table.Cell) error {
		for i, pick := range picks {
			id := string(cells[i].AppendID(nil, &s.Schema.Fields[pick.Column]))
			for side := range known[pick.Column] {
				if _, found := g.lookup(s, stream.Side(side), id); found {
					known[pick.Column][side]++
				}
			}
		}
		if rows++; rows == sampledRows {
			return errEnough
		}
		return nil
	})
	// A bad cell may be in a column that is never used. If it is not, the full read reports it.
	if _, inFile := errors.AsType[*table.Error](err); inFile || errors.Is(err, errEnough) {
		err = nil
	}
	return known, err
}

func (g Graph) bySample(d *dataset.Dataset, chosen choose.Pair, known [][2]int) table.Columns {
	var fitting [][2]int
	for src := range known {
		for dst := range known {
			if (src < dst || src > dst && (g.Vertices.TwoSided() || src == chosen.Src)) && known[src][stream.Src] > 0 && known[dst][stream.Dst] > 0 {
				fitting = append(fitting, [2]int{src, dst})
			}
		}
	}
	isText := func(column int) bool { return !d.Fields[column].HoldsNumbers() }
	fitsAsWell := func(column int) bool {
		return max(known[column][stream.Src], known[column][stream.Dst]) >= min(known[chosen.Src][stream.Src], known[chosen.Dst][stream.Dst])
	}
	switch stays := slices.Contains(fitting, [2]int{chosen.Src, chosen.Dst}); {
	case !stays && len(fitting) == 1 && isText(fitting[0][0]) && isText(fitting[0][1]): // Numbers may fit by chance.
		chosen.Src, chosen.Dst = fitting[0][0], fitting[0][1]
	case !stays && len(fitting) > 0, stays && slices.ContainsFunc(chosen.Rivals, fitsAsWell):
		d.Warn(fmt.Sprintf("%s: columns %s and %s are read as the pair, though others hold ids of the graph; name the right ones src and dst",
			d.Name(), table.Label(d.Fields, chosen.Src), table.Label(d.Fields, chosen.Dst)))
	}
	return chosen.Columns
}
