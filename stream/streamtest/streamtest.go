// Package streamtest provides an in-memory source for tests.
package streamtest

import (
	"context"
	"math"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/bmstream/bmstream/stream"
	"github.com/bmstream/bmstream/stream/internal/codec"
)

// blockRows is small so that modest tests still span several blocks.
const blockRows = 256

type source struct {
	vertices *stream.Vertices
	rows     stream.Block
	totals   stream.Census
}

// New returns a source whose vertices have the ids 0 to n-1. Every row must be
// usable, as [stream.Block] defines it.
func New(n int, rows stream.Block) stream.Source {
	s := &source{vertices: stream.Numbered(n), rows: rows}
	s.totals.Rows = int64(len(rows.U))
	if len(rows.Weight) > 0 {
		s.totals.MinWeight, s.totals.MaxWeight = slices.Min(rows.Weight), slices.Max(rows.Weight)
	}
	if len(rows.Capacity) > 0 {
		s.totals.MinCapacity, s.totals.MaxCapacity = slices.Min(rows.Capacity), slices.Max(rows.Capacity)
	}
	for i, w := range rows.Weight {
		s.totals.Fingerprint += uint64(rows.U[i]+1) * uint64(rows.V[i]+1) * (math.Float64bits(w) | 1)
	}
	return s
}

func (s *source) Vertices() *stream.Vertices { return s.vertices }

func (s *source) Census() stream.Census { return s.totals }

func (s *source) Scan(ctx context.Context, workers int, visit func(int, *stream.Block) error) error {
	group, ctx := errgroup.WithContext(ctx)
	for worker := range workers {
		group.Go(func() error {
			for lo := worker * blockRows; lo < len(s.rows.U); lo += workers * blockRows {
				if err := ctx.Err(); err != nil {
					return err
				}
				block := stream.Block((*codec.Rows)(&s.rows).Slice(lo, min(lo+blockRows, len(s.rows.U))))
				if err := visit(worker, &block); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return group.Wait()
}
