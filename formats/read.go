package formats

import (
	"context"
	"errors"

	"github.com/bmstream/bmstream/stream"
)

// ReadEdges reads the edge list in paths once, as a [stream.Table] would, with
// no numbering and no spool. It suits a program that needs just one pass.
func ReadEdges(ctx context.Context, paths []string, options Options, visit func(worker int, batch *stream.Batch) error) error {
	list, err := openEdgeList(ctx, paths, options)
	if err != nil {
		return err
	}
	list.lastPass()
	return errors.Join(list.rows.Read(ctx, options.workers(), visit), list.close())
}
