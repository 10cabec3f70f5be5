package formats

import (
	"context"
	"slices"

	"github.com/bmstream/bmstream/formats/internal/keep"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/write"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// WriteMatching writes the columns src, dst, weight and count, then those of
// [Options.Keep]. Kept columns cost one more pass, and src and dst then come in
// the order of the row that they are from. It returns how many cells got an
// apostrophe so that a spreadsheet will not run them.
func (g *Graph) WriteMatching(ctx context.Context, out *Output, matching []state.Match) (guarded int64, err error) {
	var rows []keep.Row
	if len(g.kept) > 0 {
		if rows, err = g.findRows(ctx, matching); err != nil {
			return 0, err
		}
	}
	return g.results().Matching(ctx, out, matching, g.kept, rows)
}

// WritePrices writes the columns vertex, b, load and price, then side for a
// two-sided graph. b is the capacity of each vertex.
func (g *Graph) WritePrices(ctx context.Context, out *Output, b []uint32, result *state.Result) (guarded int64, err error) {
	return g.results().Prices(ctx, out, b, result)
}

// WriteFractional writes the columns src, dst, weight and amount.
func (g *Graph) WriteFractional(ctx context.Context, out *Output, shares []state.Share) (guarded int64, err error) {
	return g.results().Fractional(ctx, out, shares)
}

// CheckResultName reports whether the extension of path names a format for a
// matching, prices or a fractional solution. No extension means CSV.
func CheckResultName(path string) error {
	_, err := write.ResultFormat(path)
	return err
}

func (g *Graph) results() write.Results {
	return write.Results{Vertices: g.Vertices(), IDs: g.list.ResultIDs(g.Vertices()), RawText: g.options.RawText, Workers: g.options.workers()}
}

// findRows is the closing pass.
func (g *Graph) findRows(ctx context.Context, matching []state.Match) (rows []keep.Row, err error) {
	query := keep.Query{Vertices: g.Vertices(), Matching: matching, Kept: g.kept}
	if g.remote != nil {
		rows, err = g.remote.find(ctx, query)
	} else {
		f := keep.NewFinder(query)
		rows, err = f.Rows, f.Read(ctx, g.list)
	}
	if err == nil && slices.ContainsFunc(rows, func(row keep.Row) bool { return row.Capacity == 0 }) {
		err = table.Errorf(g.list.Name(), "no row was found for a matched edge: %w", stream.ErrChanged)
	}
	return rows, err
}
