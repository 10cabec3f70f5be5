// Package companion reads the tables that speak of a graph's vertices by their
// ids: capacities and matchings.
//
// They may be in any format, and an id means in them what it means in the graph.
// Each is read once, on one thread, and only what it says is kept.
package companion

import (
	"context"

	"github.com/bmstream/bmstream/formats/internal/dataset"
	"github.com/bmstream/bmstream/formats/internal/text/csvwriter"
	"github.com/bmstream/bmstream/stream"
)

// A Graph is what a table's ids refer to.
type Graph struct {
	Vertices *stream.Vertices
	RawText  bool            // no apostrophe was put before formulas
	Files    dataset.Options // for opening the table
}

// open opens a table, to be read once.
func (g Graph) open(ctx context.Context, path string) (*dataset.Dataset, error) {
	d, err := dataset.Open(ctx, []string{path}, g.Files)
	if err == nil {
		d.LastPass()
	}
	return d, err
}

// lookup finds the vertex of an id in s, which may be text that we guarded.
func (g Graph) lookup(s *dataset.Shard, side stream.Side, id string) (v uint32, found bool) {
	if s.IsText && !g.RawText {
		if v, found := g.Vertices.Lookup(side, string(csvwriter.Unguard([]byte(id)))); found {
			return v, true
		}
	}
	return g.Vertices.Lookup(side, id)
}
