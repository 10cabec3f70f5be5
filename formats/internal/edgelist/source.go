package edgelist

import (
	"context"
	"errors"
	"slices"

	"github.com/bmstream/bmstream/formats/internal/bms"
	"github.com/bmstream/bmstream/formats/internal/dataset"
	"github.com/bmstream/bmstream/formats/internal/storage"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

// Index makes a source in the cheapest way that the files allow. That takes one
// pass, or none for a .bms file that is read as it was stored.
func (l *List) Index(ctx context.Context) (stream.Source, error) {
	if len(l.Shards) == 1 {
		if file, ok := l.Shards[0].File.(*bms.File); ok && file.StoredAs(l.Columns, l.TwoSided) {
			stored := storedSource{shard: l.Shards[0]}
			err := stored.shard.Use(func() (err error) {
				stored.Source, err = file.Source(l.Options.AnyWeight)
				return err
			})
			if err != nil || stored.Source != nil {
				return stored, err
			}
		}
	}
	if slices.ContainsFunc(l.Shards, func(s *dataset.Shard) bool { return !s.Schema.InPlace }) {
		packed, err := l.Pack(ctx)
		return l.Indexed(packed), err
	}
	vertices, stats, err := stream.Index(ctx, table.WithProgress(l.Rows, l.Options.OnRows), l.indexOptions())
	return l.Indexed(stream.InPlace(l.Rows, vertices, stats)), err
}

// Pack reads the rows into a spool.
func (l *List) Pack(ctx context.Context) (packed *stream.Packed, err error) {
	if l.Spool, err = storage.NewTemp(l.Options.TempDir); err != nil {
		return nil, err
	}
	options := stream.PackOptions{IndexOptions: l.indexOptions()}
	if err := stream.Pack(ctx, l.Spool, table.WithProgress(l.Rows, l.Options.OnRows), options); err != nil {
		return nil, err
	}
	return stream.OpenPacked(l.Spool, l.Spool.Size())
}

func (l *List) indexOptions() stream.IndexOptions {
	return stream.IndexOptions{TwoSided: l.TwoSided, Workers: l.Options.Workers, AnyWeight: l.Options.AnyWeight}
}

// Indexed returns source, which took a pass over l to make, with that pass
// counted and with the files named in its faults.
func (l *List) Indexed(source stream.Source) stream.Source { return indexedSource{source, l.Name()} }

type indexedSource struct {
	stream.Source
	name string
}

func (s indexedSource) Census() stream.Census {
	stats := s.Source.Census()
	stats.Passes = 1
	return stats
}

func (s indexedSource) Scan(ctx context.Context, workers int, visit func(int, *stream.Block) error) error {
	err := s.Source.Scan(ctx, workers, visit)
	if _, named := errors.AsType[*table.Error](err); !named && errors.Is(err, stream.ErrChanged) {
		return &table.Error{File: s.name, Err: err}
	}
	return err
}

// A storedSource scans a .bms file where it lies.
type storedSource struct {
	stream.Source
	shard *dataset.Shard
}

func (s storedSource) Scan(ctx context.Context, workers int, visit func(int, *stream.Block) error) error {
	return s.shard.Use(func() error {
		return s.Source.Scan(ctx, workers, func(worker int, block *stream.Block) error { return dataset.FromVisit(visit(worker, block)) })
	})
}
