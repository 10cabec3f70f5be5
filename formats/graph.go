// Package formats reads edge lists and writes results, in every file format
// that bmstream knows.
package formats

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/bmstream/bmstream/formats/internal/bms"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

// A Graph is an opened edge list, and a [stream.Source]. It must be closed.
type Graph struct {
	list   *edgeList
	source stream.Source
	native *shard // the .bms file that source reads, if it does
	kept   []keptColumn
	remote RemoteFind // nil unless the graph was joined from parts
}

// Info says how a graph was read.
type Info struct {
	Files   []string // after folders and globs are expanded
	Bytes   int64    // of the files as stored; a pipe counts as 0
	Format  string   // for people, such as "Parquet" or "text (comma, header), gzip"
	Columns []Column // all that the files have

	// The names of the columns in use. Weight and Capacity may be empty.
	Src, Dst, Weight, Capacity string

	// TwoSided says that the files themselves give the graph two sides, as a
	// rectangular matrix does, whatever Options.Bipartite was.
	TwoSided bool

	SpoolBytes int64 // temporary disk in use; 0 if the files are scanned in place
}

// A Column is a column of an input. Without a header, Name is its position.
type Column struct{ Name, Type string }

// Open reads the edge list in paths, each a file, a folder of shards, a glob or
// "-". It takes one pass, or none for a .bms file.
func Open(ctx context.Context, paths []string, options Options) (*Graph, error) {
	list, err := openEdgeList(ctx, paths, options)
	if err != nil {
		return nil, err
	}
	g := &Graph{list: list}
	if g.kept, err = list.findKept(); err == nil {
		err = g.index(ctx)
	}
	if err != nil {
		return nil, errors.Join(err, list.close())
	}
	list.warnOfUnusedNumbers()
	return g, nil
}

// index makes the source in the cheapest way that the files allow.
func (g *Graph) index(ctx context.Context) (err error) {
	list := g.list
	if len(g.kept) == 0 {
		list.lastPass()
	}
	if len(list.shards) == 1 {
		if file, ok := list.shards[0].file.(*bms.File); ok && file.StoredAs(list.columns, list.twoSided) {
			g.native = list.shards[0]
			return g.native.use(func() (err error) {
				g.source, err = file.Unpack()
				return err
			})
		}
	}
	if slices.ContainsFunc(list.shards, func(s *shard) bool { return !s.schema.InPlace }) {
		g.source, err = list.pack(ctx)
		return err
	}
	vertices, census, err := stream.Index(ctx, withProgress(list.rows, list.options.OnRows), list.indexOptions())
	g.source = stream.InPlace(list.rows, vertices, census)
	return err
}

// Vertices implements [stream.Source].
func (g *Graph) Vertices() *stream.Vertices { return g.source.Vertices() }

// Census implements [stream.Source].
func (g *Graph) Census() stream.Census {
	census := g.source.Census()
	if g.native == nil {
		census.Passes = 1
	}
	return census
}

// Scan implements [stream.Source]. It fails if a file has changed since Open.
func (g *Graph) Scan(ctx context.Context, workers int, visit func(worker int, block *stream.Block) error) error {
	if g.native != nil {
		return g.native.use(func() error {
			return g.source.Scan(ctx, workers, func(worker int, block *stream.Block) error { return fromVisit(visit(worker, block)) })
		})
	}
	err := g.source.Scan(ctx, workers, visit)
	if _, named := errors.AsType[*table.Error](err); !named && errors.Is(err, stream.ErrChanged) {
		return &table.Error{File: g.list.name(), Err: err}
	}
	return err
}

// Info says how the graph was read.
func (g *Graph) Info() Info {
	list, chosen := g.list, g.list.columns
	info := Info{
		Src: list.columnName(chosen.Src), Dst: list.columnName(chosen.Dst),
		Weight: list.columnName(chosen.Weight), Capacity: list.columnName(chosen.Capacity),
	}
	info.TwoSided = len(list.shards) > 0 && list.shards[0].schema.TwoSided
	var formats []string
	for i := range list.all {
		s := &list.all[i]
		info.Files, info.Bytes = append(info.Files, s.name), info.Bytes+s.size
		if !s.isBlank() && !slices.Contains(formats, s.schema.Format) {
			formats = append(formats, s.schema.Format)
		}
	}
	info.Format = strings.Join(formats, "; ")
	for column, field := range list.fields {
		described := Column{list.columnName(column), field.Type.String()}
		if field.Numeric && list.shards[0].isText {
			described.Type = "number"
		}
		info.Columns = append(info.Columns, described)
	}
	if list.spool != nil {
		info.SpoolBytes = list.spool.size
	}
	return info
}

// Close releases the files and the spool.
func (g *Graph) Close() error { return g.list.close() }

// idTypes returns the type of each side's ids in a result.
func (g *Graph) idTypes() [2]table.Type {
	types := g.list.declaredIDs()
	if !g.list.twoSided && types[stream.Src] != types[stream.Dst] {
		types = [2]table.Type{} // An id may come out in either column.
	}
	return settleIDs(types, g.Vertices())
}
