package formats

import (
	"context"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// WriteMatching writes the columns src, dst, weight and count, then those of
// [Options.Keep]. Kept columns cost one more pass, and src and dst then come in
// the order of the row that they are from. It returns how many cells got an
// apostrophe so that a spreadsheet will not run them.
func (g *Graph) WriteMatching(ctx context.Context, out *Output, matching []state.Match) (guarded int64, err error) {
	fields := append(edgeFields(g.idTypes()), table.Field{Name: "count", Type: table.Int64})
	for _, kept := range g.kept {
		fields = append(fields, kept.Field)
	}
	var rows []keptRow
	if len(g.kept) > 0 {
		if rows, err = g.findRows(ctx, matching); err != nil {
			return 0, err
		}
	}
	return g.writeResult(ctx, out, fields, len(matching), func(i int, row *rowBuilder) {
		var input keptRow
		if rows != nil {
			input = rows[i]
		}
		match := matching[i]
		if input.Reversed {
			match.U, match.V = match.V, match.U
		}
		row.addID(match.U)
		row.addID(match.V)
		row.add(floatCell(match.Weight), intCell(int64(match.Count)))
		row.add(input.Cells...)
	})
}

// WritePrices writes the columns vertex, b, load and price, then side for a
// two-sided graph. b is the capacity of each vertex.
func (g *Graph) WritePrices(ctx context.Context, out *Output, b []uint32, result *state.Result) (guarded int64, err error) {
	vertices, types := g.Vertices(), g.idTypes()
	if types[stream.Src] != types[stream.Dst] {
		types = settleIDs([2]table.Type{}, vertices)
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
	return g.writeResult(ctx, out, fields, vertices.Len(), func(v int, row *rowBuilder) {
		row.addID(uint32(v))
		row.add(intCell(int64(b[v])), intCell(int64(load[v])), floatCell(prices[v]))
		if vertices.TwoSided() {
			row.add(table.Cell{Type: table.String, Text: sides[vertices.Side(uint32(v))]})
		}
	})
}

// WriteFractional writes the columns src, dst, weight and amount.
func (g *Graph) WriteFractional(ctx context.Context, out *Output, shares []state.Share) (guarded int64, err error) {
	fields := append(edgeFields(g.idTypes()), table.Field{Name: "amount", Type: table.Float64})
	return g.writeResult(ctx, out, fields, len(shares), func(i int, row *rowBuilder) {
		row.addID(shares[i].U)
		row.addID(shares[i].V)
		row.add(floatCell(shares[i].Weight), floatCell(shares[i].Amount))
	})
}

func edgeFields(ids [2]table.Type) []table.Field {
	return []table.Field{{Name: "src", Type: ids[stream.Src]}, {Name: "dst", Type: ids[stream.Dst]}, {Name: "weight", Type: table.Float64}}
}

func intCell(n int64) table.Cell { return table.Cell{Type: table.Int64, Int: n} }

func floatCell(x float64) table.Cell { return table.Cell{Type: table.Float64, Float: x} }

// A rowBuilder gathers the cells of one row. Ids come in the first two columns.
type rowBuilder struct {
	vertices *stream.Vertices
	fields   []table.Field
	cells    []table.Cell
	ids      [2][]byte
}

func (r *rowBuilder) add(cells ...table.Cell) { r.cells = append(r.cells, cells...) }

func (r *rowBuilder) addID(v uint32) {
	column := len(r.cells)
	if id, ok := r.vertices.Int(v); ok && r.fields[column].Type == table.Int64 {
		r.add(intCell(id))
		return
	}
	r.ids[column] = r.vertices.AppendID(r.ids[column][:0], v)
	r.add(table.IDCell(r.ids[column], r.fields[column].Type))
}

func (g *Graph) writeResult(ctx context.Context, out *Output, fields []table.Field, rows int, build func(i int, row *rowBuilder)) (guarded int64, err error) {
	format, err := resultFormat(out.path)
	if err != nil {
		return 0, err
	}
	w, err := format.create(out, fields, g.list.options.RawText)
	if err != nil {
		return 0, err
	}
	row := rowBuilder{vertices: g.Vertices(), fields: fields}
	for i := range rows {
		if i%table.BatchRows == 0 && ctx.Err() != nil {
			return 0, ctx.Err()
		}
		row.cells = row.cells[:0]
		build(i, &row)
		if err := w.WriteRow(row.cells); err != nil {
			return 0, err
		}
	}
	return w.guarded(), w.Close()
}
