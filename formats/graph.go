// Package formats reads edge lists and writes results, in every file format that
// bmstream knows.
//
// [Open] gives a [Graph], which the solver scans and which writes the results with
// the user's own ids. The same rows give the same graph in any format. Memory grows
// with the vertices and never with the rows.
package formats

import (
	"context"
	"errors"

	"github.com/bmstream/bmstream/formats/internal/edgelist"
	"github.com/bmstream/bmstream/formats/internal/keep"
	"github.com/bmstream/bmstream/stream"
)

// A Graph is an opened edge list, and a [stream.Source]. It must be closed.
type Graph struct {
	options Options
	list    *edgelist.List
	source  stream.Source
	kept    []keep.Column
	remote  RemoteFind // nil unless the graph was joined from parts
}

// Open reads the edge list in paths, each a file, a folder of shards, a glob or
// "-". It takes one pass, or none for a .bms file.
func Open(ctx context.Context, paths []string, options Options) (*Graph, error) {
	list, err := openEdgeList(ctx, paths, options)
	if err != nil {
		return nil, err
	}
	if len(options.Keep) == 0 {
		list.LastPass()
	}
	g := &Graph{options: options, list: list}
	if g.kept, err = keep.Columns(list.Dataset, options.Keep); err == nil {
		g.source, err = list.Index(ctx)
	}
	if err != nil {
		return nil, errors.Join(err, list.Close())
	}
	list.Review(g.source)
	return g, nil
}

func openEdgeList(ctx context.Context, paths []string, options Options) (*edgelist.List, error) {
	files, err := options.forFiles()
	if err != nil {
		return nil, err
	}
	return edgelist.Open(ctx, paths, files, options.forList())
}

// Vertices implements [stream.Source].
func (g *Graph) Vertices() *stream.Vertices { return g.source.Vertices() }

// Census implements [stream.Source].
func (g *Graph) Census() stream.Census { return g.source.Census() }

// Scan implements [stream.Source]. It fails if a file has changed since Open.
func (g *Graph) Scan(ctx context.Context, workers int, visit func(worker int, block *stream.Block) error) error {
	return g.source.Scan(ctx, workers, visit)
}

// Close releases the files and the spool.
func (g *Graph) Close() error { return g.list.Close() }
