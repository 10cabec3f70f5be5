package write

import (
	"context"
	"errors"

	"github.com/bmstream/bmstream/formats/internal/edgelist"
	"github.com/bmstream/bmstream/formats/internal/keep"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// Results writes tables about the vertices of one graph. Each method returns how
// many cells got an apostrophe so that a spreadsheet will not run them.
type Results struct {
	Vertices *stream.Vertices
	IDs      [2]table.Type // of each side
	RawText  bool
	Workers  int
}

// Matching writes a row for each match.
func (res Results) Matching(ctx context.Context, out Output, matching []state.Match, columns []keep.Column, found keep.Found) (guarded int64, err error) {
	if len(columns) > 0 && len(found.Rows) != len(matching) || found.Reversed != nil && len(found.Reversed) != len(matching) {
		return 0, errors.New("the rows that were found are not those of the matching")
	}
	fields := append(edgeFields(res.IDs), table.Field{Name: "count", Type: table.Int64})
	for _, kept := range columns {
		fields = append(fields, kept.Field)
	}
	return res.write(ctx, out, fields, len(matching), func(r *resultRows, from, to int) {
		src, dst := r.pairs(to - from)
		weights, counts := extend(&r.runs[2].Floats, to-from), extend(&r.runs[3].Ints, to-from)
		for i, match := range matching[from:to] {
			src[i], dst[i], weights[i], counts[i] = match.U, match.V, match.Weight, int64(match.Count)
		}
		for i := from; i < min(to, len(found.Reversed)); i++ {
			if found.Reversed[i] {
				src[i-from], dst[i-from] = dst[i-from], src[i-from]
			}
		}
		if len(columns) == 0 {
			return
		}
		kept := r.runs[4:]
		for _, input := range found.Rows[from:to] {
			for k, cell := range input.Cells {
				kept[k].Cells = append(kept[k].Cells, cell)
			}
		}
	})
}

// Prices writes a row for each vertex.
func (res Results) Prices(ctx context.Context, out Output, b []uint32, result *state.Result) (guarded int64, err error) {
	vertices, types := res.Vertices, res.IDs
	if types[stream.Src] != types[stream.Dst] {
		types = edgelist.SettleIDs([2]table.Type{}, vertices)
	}
	if types[stream.Src] != types[stream.Dst] {
		types[stream.Src] = table.String
	}
	fields := []table.Field{
		{Name: "vertex", Type: types[stream.Src]}, {Name: "b", Type: table.Int64},
		{Name: "load", Type: table.Int64}, {Name: "price", Type: table.Float64},
	}
	if vertices.TwoSided() {
		fields = append(fields, table.Field{Name: "side", Type: table.String})
	}
	load := make([]uint32, vertices.Len())
	for _, match := range result.Matching {
		load[match.U] += match.Count
		load[match.V] += match.Count
	}
	prices := result.Certificate.Spread()
	sides := [...][]byte{stream.Src: []byte("src"), stream.Dst: []byte("dst")}
	return res.write(ctx, out, fields, vertices.Len(), func(r *resultRows, from, to int) {
		for v := uint32(from); v < uint32(to); v++ {
			r.ids[0] = append(r.ids[0], v)
			r.runs[1].Ints = append(r.runs[1].Ints, int64(b[v]))
			r.runs[2].Ints = append(r.runs[2].Ints, int64(load[v]))
			r.runs[3].Floats = append(r.runs[3].Floats, prices[v])
			if vertices.TwoSided() {
				r.runs[4].Cells = append(r.runs[4].Cells, table.Cell{Type: table.String, Text: sides[vertices.Side(v)]})
			}
		}
	})
}

// Fractional writes a row for each share.
func (res Results) Fractional(ctx context.Context, out Output, shares []state.Share) (guarded int64, err error) {
	fields := append(edgeFields(res.IDs), table.Field{Name: "amount", Type: table.Float64})
	return res.write(ctx, out, fields, len(shares), func(r *resultRows, from, to int) {
		src, dst := r.pairs(to - from)
		weights, amounts := extend(&r.runs[2].Floats, to-from), extend(&r.runs[3].Floats, to-from)
		for i, share := range shares[from:to] {
			src[i], dst[i], weights[i], amounts[i] = share.U, share.V, share.Weight, share.Amount
		}
	})
}

func edgeFields(ids [2]table.Type) []table.Field {
	return []table.Field{{Name: "src", Type: ids[stream.Src]}, {Name: "dst", Type: ids[stream.Dst]}, {Name: "weight", Type: table.Float64}}
}

// write writes so many rows. gather adds those in a range to r, and may
// run on several threads.
func (res Results) write(ctx context.Context, out Output, fields []table.Field, rows int, gather func(r *resultRows, from, to int)) (guarded int64, err error) {
	format, err := ResultFormat(out.Path())
	if err != nil {
		return 0, err
	}
	w, err := format.create(out, fields, res.RawText)
	if err != nil {
		return 0, err
	}
	var narrow []uint32
	if rows > res.Vertices.Len() { // With fewer lookups, the copy costs more than it saves.
		narrow = narrowIDs(res.Vertices)
	}
	source := table.Runs{Rows: rows, NewReader: func() table.RunReader {
		r := &resultRows{vertices: res.Vertices, narrow: narrow, fields: fields, gather: gather, runs: make([]table.Run, len(fields))}
		return r.read
	}}
	if err := w.writeRuns(ctx, source, res.Workers); err != nil {
		return 0, err
	}
	return w.guarded(), w.Close()
}
