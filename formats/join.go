package formats

import (
	"context"
	"errors"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

// A RemoteFind runs [Part.Find] on every part, and hands what they emit to
// collect: one call at a time, and part after part. Repeats do no harm.
type RemoteFind func(ctx context.Context, query []byte, collect func(rows []byte) error) error

// Join returns the graph whose parts gave these summaries, one each and in order,
// and whose vertices are the [stream.Union] of their ids. It never reads their
// files, so it can do all that a graph can except [Graph.Scan].
func Join(vertices *stream.Vertices, summaries [][]byte, options Options, find RemoteFind) (*Graph, error) {
	d := &dataset{warn: onceEach(options.OnWarning)}
	var census stream.Census
	var shards []shardSummary
	for _, summary := range summaries {
		part, err := decode[partSummary](summary)
		if err == nil {
			err = census.Merge(&part.Census)
		}
		if err != nil {
			return nil, err
		}
		shards = append(shards, part.Shards...)
		for _, message := range part.Warnings {
			d.warn(message)
		}
	}
	list, err := joinShards(d, shards, options)
	if err != nil {
		return nil, err
	}
	elsewhere := table.ReadFunc(func(context.Context, int, func(int, *stream.Batch) error) error {
		return errors.New("the rows of a joined graph can be read only through its parts")
	})
	g := &Graph{list: list, source: stream.InPlace(elsewhere, vertices, census), remote: find}
	if g.kept, err = list.findKept(); err != nil {
		return nil, err
	}
	list.warnOfUnusedNumbers()
	return g, nil
}

// joinShards checks that each shard, which chose its columns alone, was read as
// it would have been among the others.
func joinShards(d *dataset, shards []shardSummary, options Options) (*edgeList, error) {
	if len(shards) == 0 {
		return nil, errors.New("no input was given")
	}
	for _, s := range shards {
		d.all = append(d.all, shard{name: s.Name, size: s.Size, schema: s.Schema, isText: s.IsText})
	}
	if err := d.unite(); err != nil {
		return nil, err
	}
	list, err := newEdgeList(d, options)
	if err != nil {
		return nil, err
	}
	for _, s := range shards {
		if len(s.Schema.Fields) > 0 && s.Columns != list.columns {
			return nil, table.Errorf(s.Name, "its columns do not suggest the same roles as the other files' do; give --src, --dst, --weight and --capacity by position")
		}
	}
	return list, nil
}

func (remote RemoteFind) find(ctx context.Context, wanted rowQuery) ([]keptRow, error) {
	if len(wanted.Matching) == 0 {
		return nil, nil
	}
	query, err := encode(wanted)
	if err != nil {
		return nil, err
	}
	best := make([]keptRow, len(wanted.Matching))
	return best, remote(ctx, query, func(rows []byte) error {
		found, err := decode[[]foundRow](rows)
		for _, f := range found {
			if f.Row.Capacity > best[f.Match].Capacity {
				best[f.Match] = f.Row
			}
		}
		return err
	})
}
