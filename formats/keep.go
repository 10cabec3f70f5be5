package formats

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/bmstream/bmstream/formats/internal/choose"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// A keptColumn is an input column that is carried into the matching.
type keptColumn struct {
	Column int
	Field  table.Field // in the output
}

// findKept resolves Options.Keep, so that a wrong name is found before solving.
func (l *edgeList) findKept() ([]keptColumn, error) {
	taken := []string{"src", "dst", "weight", "count"}
	var kept []keptColumn
	for _, wanted := range l.options.Keep {
		k := keptColumn{table.None, table.Field{Name: wanted, Type: table.String}}
		if len(l.shards) > 0 {
			var err error
			if k.Column, err = choose.Find(l.fields, wanted); err != nil {
				return nil, table.Errorf(l.shards[0].name, "--keep: %w", err)
			}
			k.Field = l.fields[k.Column]
		}
		for _, s := range l.shards {
			if s.schema.Fields[k.Column].Type == table.Other {
				return nil, table.Errorf(s.name, "--keep: column %s is not a number, text, boolean, date or timestamp", table.Label(l.fields, k.Column))
			}
		}
		if k.Field.Type == table.Null {
			k.Field.Type = table.String
		}
		if k.Field.Name == "" {
			k.Field.Name = fmt.Sprintf("column_%d", k.Column+1)
		}
		for slices.Contains(taken, strings.ToLower(k.Field.Name)) {
			k.Field.Name = "input_" + k.Field.Name
		}
		kept, taken = append(kept, k), append(taken, strings.ToLower(k.Field.Name))
	}
	return kept, nil
}

// A keptRow is the input row behind an edge of the matching.
type keptRow struct {
	Cells    []table.Cell
	Capacity uint32 // 0 until a row is found
	Reversed bool   // it names V first
}

// A rowQuery is what the closing pass looks for.
type rowQuery struct {
	Vertices *stream.Vertices
	Matching []state.Match
	Kept     []keptColumn
}

// findRows is the closing pass.
func (g *Graph) findRows(ctx context.Context, matching []state.Match) (rows []keptRow, err error) {
	query := rowQuery{g.Vertices(), matching, g.kept}
	if g.remote != nil {
		rows, err = g.remote.find(ctx, query)
	} else {
		f := newRowFinder(query)
		rows, err = f.rows, f.read(ctx, g.list)
	}
	if err == nil && slices.ContainsFunc(rows, func(row keptRow) bool { return row.Capacity == 0 }) {
		err = table.Errorf(g.list.name(), "no row was found for a matched edge: %w", stream.ErrChanged)
	}
	return rows, err
}

// A rowFinder picks, for each match, the heaviest row of its pair: on a tie the
// one of larger capacity, and then the first.
type rowFinder struct {
	rowQuery
	rows    []keptRow
	byPair  map[string]int // from pairKey to the place in Matching
	weights weightFilter

	src, dst, key []byte
}

func newRowFinder(query rowQuery) *rowFinder {
	n := len(query.Matching)
	f := &rowFinder{rowQuery: query, rows: make([]keptRow, n), byPair: make(map[string]int, n), weights: make(weightFilter, n/4+1)}
	for i, match := range f.Matching {
		f.src, f.dst = f.Vertices.AppendID(f.src[:0], match.U), f.Vertices.AppendID(f.dst[:0], match.V)
		f.byPair[string(f.pairKey())] = i
		f.weights.add(match.Weight)
	}
	return f
}

func (f *rowFinder) read(ctx context.Context, list *edgeList) error {
	picks := edgePicks(list.columns)
	for _, k := range f.Kept {
		picks = append(picks, table.Pick{Column: k.Column})
	}
	var done int64
	for _, s := range list.shards {
		err := s.rows(ctx, picks, func(_ int64, cells []table.Cell) error {
			if done++; done%table.BatchRows == 0 && list.options.OnRows != nil {
				list.options.OnRows(done)
			}
			f.consider(list.columns, s.schema.Fields, cells)
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// pairKey joins f.src and f.dst, in a fixed order if their order means nothing.
func (f *rowFinder) pairKey() []byte {
	a, b := f.src, f.dst
	if !f.Vertices.TwoSided() && string(a) > string(b) {
		a, b = b, a
	}
	f.key = append(append(binary.AppendUvarint(f.key[:0], uint64(len(a))), a...), b...)
	return f.key
}

func (f *rowFinder) consider(columns table.Columns, fields []table.Field, cells []table.Cell) {
	// A row with a fault can only be one that the first pass was told to skip.
	weight, capacity, _, err := weightAndCapacity(columns, cells)
	if err != nil || !f.weights.mayHave(weight) {
		return
	}
	f.src = cells[srcPick].AppendID(f.src[:0], &fields[columns.Src])
	f.dst = cells[dstPick].AppendID(f.dst[:0], &fields[columns.Dst])
	i, matched := f.byPair[string(f.pairKey())]
	if !matched || weight != f.Matching[i].Weight || capacity <= f.rows[i].Capacity {
		return
	}
	f.key = f.Vertices.AppendID(f.key[:0], f.Matching[i].U)
	row := keptRow{slices.Clone(cells[capacityPick+1:]), capacity, string(f.key) != string(f.src)}
	for k, kept := range f.Kept {
		cell := &row.Cells[k]
		if cell.Type != table.Null && cell.Type != kept.Field.Type { // The shards differ in this column's type.
			*cell = table.Cell{Type: table.String, Text: cell.AppendText(nil, &fields[kept.Column])}
		}
		cell.Text = slices.Clone(cell.Text)
	}
	f.rows[i] = row
}

// A weightFilter turns most rows away before their ids are looked at. It is a
// bitmap of hashed weights.
type weightFilter []uint64

func (f weightFilter) place(weight float64) (word *uint64, bit uint64) {
	bits := math.Float64bits(weight)
	hash := (bits ^ bits>>32) * 0x9e3779b97f4a7c15
	return &f[(hash>>32)*uint64(len(f))>>32], 1 << (hash >> 26 & 63)
}

func (f weightFilter) add(weight float64) {
	word, bit := f.place(weight)
	*word |= bit
}

func (f weightFilter) mayHave(weight float64) bool {
	word, bit := f.place(weight)
	return *word&bit != 0
}
