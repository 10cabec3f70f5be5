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
// [Options.Keep]. Each row has src and dst the way round that its row in the input has.
// It is [Graph.FindRows] and then [Graph.WriteRows], and returns how many cells got
// an apostrophe so that a spreadsheet will not run them.
func (g *Graph) WriteMatching(ctx context.Context, out *Output, matching []state.Match) (guarded int64, err error) {
	rows, err := g.FindRows(ctx, matching)
	if err != nil {
		return 0, err
	}
	return g.WriteRows(ctx, out, matching, rows)
}

// Rows is what the input says of the edges of a matching. The zero Rows says
// nothing, and is enough unless columns are kept: the lower id then comes first.
type Rows struct{ found keep.Found }

// NeedsClosingPass reports whether [Graph.FindRows] reads the input once more. It
// does for kept columns, and if the rows of a one-sided graph may run either way.
func (g *Graph) NeedsClosingPass() bool {
	ascending, descending := g.Vertices().Direction()
	readable := g.remote != nil || g.list.Rows != nil
	return len(g.kept) > 0 || readable && !ascending && !descending
}

// FindRows finds the input row behind each edge of a matching.
func (g *Graph) FindRows(ctx context.Context, matching []state.Match) (rows Rows, err error) {
	query := keep.Query{Vertices: g.Vertices(), Matching: matching, Kept: g.kept}
	var found []keep.Row
	switch ascending, descending := g.Vertices().Direction(); {
	case len(matching) == 0 || !g.NeedsClosingPass():
		if descending && !ascending {
			rows.found.Reversed = slices.Repeat([]bool{true}, len(matching))
		}
		return rows, nil
	case g.remote != nil:
		found, err = g.remote.find(ctx, query)
	case len(g.kept) == 0:
		rows.found.Reversed, err = keep.Reversed(ctx, g, matching, g.options.workers())
		return rows, err
	default:
		f := keep.NewFinder(query)
		found, err = f.Rows, f.Read(ctx, g.list)
	}
	if err == nil && len(g.kept) > 0 && slices.ContainsFunc(found, func(row keep.Row) bool { return row.Capacity == 0 }) {
		err = table.Errorf(g.list.Name(), "no row was found for a matched edge: %w", stream.ErrChanged)
	}
	return Rows{keep.Collect(found)}, err
}

// WriteRows is [Graph.WriteMatching] with rows that are found already.
func (g *Graph) WriteRows(ctx context.Context, out *Output, matching []state.Match, rows Rows) (guarded int64, err error) {
	return g.results().Matching(ctx, out, matching, g.kept, rows.found)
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
