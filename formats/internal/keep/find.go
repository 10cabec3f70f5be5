// Package keep is the closing pass, which finds the input row behind each edge of
// a matching, so that it is written the same way round and with its other columns.
//
// The row that is found does not depend on threads or parts. It costs one pass, and
// memory for the matching's rows alone.
package keep

import (
	"context"
	"encoding/binary"
	"slices"

	"github.com/bmstream/bmstream/formats/internal/edgelist"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// A Row is the input row behind an edge of the matching.
type Row struct {
	Cells    []table.Cell
	Capacity uint32 // 0 until a row is found
	Reversed bool   // it names V first
}

// Beats reports whether r is to be taken rather than an earlier row of the same pair
// and weight. Where no cell is kept, the choice is that of [Reversed].
func (r *Row) Beats(earlier *Row) bool {
	return r.Capacity > earlier.Capacity || r.Capacity == earlier.Capacity && len(r.Cells) == 0 && earlier.Reversed && !r.Reversed
}

// Found is what is written of the rows behind a matching. Either slice may be nil.
type Found struct {
	Reversed []bool
	Rows     []Row
}

// Collect returns what is written of rows.
func Collect(rows []Row) Found {
	found := Found{make([]bool, len(rows)), rows}
	for i := range rows {
		found.Reversed[i] = rows[i].Reversed
	}
	return found
}

// A Query is what the closing pass looks for.
type Query struct {
	Vertices *stream.Vertices
	Matching []state.Match
	Kept     []Column
}

// A Finder picks, for each match, the best row of its pair, on one thread: on a
// tie the one of larger capacity, and then the first.
type Finder struct {
	Query
	Rows []Row // one for each match

	byPair  map[string]int // from pairKey to the place in Matching
	weights weightFilter

	src, dst, key []byte
}

// NewFinder returns a finder that has seen no row.
func NewFinder(query Query) *Finder {
	n := len(query.Matching)
	f := &Finder{Query: query, Rows: make([]Row, n), byPair: make(map[string]int, n), weights: make(weightFilter, n/4+1)}
	for i, match := range f.Matching {
		f.src, f.dst = f.Vertices.AppendID(f.src[:0], match.U), f.Vertices.AppendID(f.dst[:0], match.V)
		f.byPair[string(f.pairKey())] = i
		f.weights.add(match.Weight)
	}
	return f
}

// Read considers every row of list.
func (f *Finder) Read(ctx context.Context, list *edgelist.List) error {
	picks := list.Columns.Picks()
	for _, k := range f.Kept {
		picks = append(picks, table.Pick{Column: k.Column})
	}
	var done int64
	for _, s := range list.Shards {
		err := s.Rows(ctx, picks, func(_ int64, cells []table.Cell) error {
			if done++; done%table.BatchRows == 0 && list.Options.OnRows != nil {
				list.Options.OnRows(done)
			}
			f.consider(list.Columns, s.Schema.Fields, cells)
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// pairKey joins f.src and f.dst, in a fixed order if their order means nothing.
func (f *Finder) pairKey() []byte {
	a, b := f.src, f.dst
	if !f.Vertices.TwoSided() && string(a) > string(b) {
		a, b = b, a
	}
	f.key = append(append(binary.AppendUvarint(f.key[:0], uint64(len(a))), a...), b...)
	return f.key
}

func (f *Finder) consider(columns table.Columns, fields []table.Field, cells []table.Cell) {
	// A row with a fault can only be one that the first pass was told to skip.
	weight, capacity, _, err := columns.WeightAndCapacity(cells)
	if err != nil || !f.weights.mayHave(weight) {
		return
	}
	f.src = cells[table.SrcPick].AppendID(f.src[:0], &fields[columns.Src])
	f.dst = cells[table.DstPick].AppendID(f.dst[:0], &fields[columns.Dst])
	i, matched := f.byPair[string(f.pairKey())]
	if !matched || weight != f.Matching[i].Weight || capacity < f.Rows[i].Capacity {
		return
	}
	f.key = f.Vertices.AppendID(f.key[:0], f.Matching[i].U)
	row := Row{cells[table.CapacityPick+1:], capacity, string(f.key) != string(f.src)}
	if !row.Beats(&f.Rows[i]) {
		return
	}
	row.Cells = append([]table.Cell(nil), row.Cells...)
	for k, kept := range f.Kept {
		cell := &row.Cells[k]
		if cell.Type != table.Null && cell.Type != kept.Field.Type { // The shards differ in this column's type.
			*cell = table.Cell{Type: table.String, Text: cell.AppendText(nil, &fields[kept.Column])}
		}
		cell.Text = slices.Clone(cell.Text)
	}
	f.Rows[i] = row
}
