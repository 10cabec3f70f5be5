package formats

import (
	"context"
	"errors"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/write"
	"github.com/bmstream/bmstream/stream"
)

// ReadEdges reads the edge list in paths once, as a [stream.Table] would, with
// no numbering and no spool. It suits a program that needs just one pass.
func ReadEdges(ctx context.Context, paths []string, options Options, visit func(worker int, batch *stream.Batch) error) error {
	list, err := openEdgeList(ctx, paths, options)
	if err != nil {
		return err
	}
	list.LastPass()
	return errors.Join(list.Rows.Read(ctx, options.workers(), visit), list.Close())
}

// WriteEdges writes a table whose ids are integers to out, and returns the
// number of rows. It reads the table once, with one worker. Of the options,
// Bipartite and OnRows apply.
func WriteEdges(ctx context.Context, out *Output, edges stream.Table, options Options) (rows int64, err error) {
	format, err := write.EdgesFormat(out.path)
	if err != nil {
		return 0, err
	}
	return format.Edges(ctx, out, table.WithProgress(edges, options.OnRows), options.Bipartite)
}

// Convert rewrites the edge list in paths to out, row for row, and returns the
// number of rows written. Ids are never altered, so that the graph is the same.
func Convert(ctx context.Context, paths []string, out *Output, options Options) (rows int64, err error) {
	format, err := write.EdgesFormat(out.path)
	if err != nil {
		return 0, err
	}
	list, err := openEdgeList(ctx, paths, options)
	if err != nil {
		return 0, err
	}
	defer list.Close()
	list.LastPass()
	if rows, err = format.List(ctx, out, list); err == nil {
		list.Review(nil)
	}
	return rows, err
}

// CheckEdgesName is [CheckResultName] for an edge list, which may also be .bms.
func CheckEdgesName(path string) error {
	_, err := write.EdgesFormat(path)
	return err
}
