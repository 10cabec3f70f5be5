package formats

import (
	"context"
	"errors"

	"github.com/bmstream/bmstream/formats/internal/dataset"
	"github.com/bmstream/bmstream/formats/internal/edgelist"
	"github.com/bmstream/bmstream/formats/internal/keep"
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
	warn := onceEach(options.OnWarning)
	var stats stream.Census
	var shards []shardSummary
	var survey edgelist.Survey
	for _, summary := range summaries {
		part, err := decode[partSummary](summary)
		if err == nil {
			err = stats.Merge(&part.Stats)
		}
		if err != nil {
			return nil, err
		}
		shards = append(shards, part.Shards...)
		survey.Merge(&part.Survey)
		for _, message := range part.Warnings {
			warn(message)
		}
	}
	list, err := joinShards(shards, options, warn)
	if err != nil {
		return nil, err
	}
	elsewhere := table.ReadFunc(func(context.Context, int, func(int, *stream.Batch) error) error {
		return errors.New("the rows of a joined graph can be read only through its parts")
	})
	g := &Graph{options: options, list: list, source: list.Indexed(stream.InPlace(elsewhere, vertices, stats)), remote: find}
	if g.kept, err = keep.Columns(list.Dataset, options.Keep); err != nil {
		return nil, err
	}
	list.Survey = survey
	list.Review(g.source)
	return g, nil
}

// joinShards checks that each shard, which chose its columns alone, was read as
// it would have been among the others.
func joinShards(shards []shardSummary, options Options, warn func(string)) (*edgelist.List, error) {
	var described []dataset.Description
	for _, s := range shards {
		described = append(described, s.Description)
	}
	d, err := dataset.Join(described, warn)
	if err != nil {
		return nil, err
	}
	list, err := edgelist.New(d, options.forList())
	if err != nil {
		return nil, err
	}
	for _, s := range shards {
		if len(s.Schema.Fields) > 0 && s.Columns != list.Columns {
			return nil, table.Errorf(s.Name, "its columns do not suggest the same roles as the other files' do; give --src, --dst, --weight and --capacity by position")
		}
	}
	return list, nil
}

func (remote RemoteFind) find(ctx context.Context, wanted keep.Query) ([]keep.Row, error) {
	if len(wanted.Matching) == 0 {
		return nil, nil
	}
	query, err := encode(wanted)
	if err != nil {
		return nil, err
	}
	best := make([]keep.Row, len(wanted.Matching))
	return best, remote(ctx, query, func(rows []byte) error {
		found, err := decode[[]foundRow](rows)
		for _, f := range found {
			if f.Row.Beats(&best[f.Match]) {
				best[f.Match] = f.Row
			}
		}
		return err
	})
}
