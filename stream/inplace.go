package stream

import (
	"cmp"
	"context"
	"errors"
	"sync"

	"github.com/bmstream/bmstream/stream/internal/idmap"
)

// ErrChanged means that a scan met other rows than the census counted.
var ErrChanged = errors.New("the input changed while it was being read")

// InPlace returns a source that reads table anew for each scan. totals must be
// what [Index] gave for the table, and vertices must hold at least its ids. A
// scan that meets other rows ends with [ErrChanged].
func InPlace(table Table, vertices *Vertices, totals Census) Source {
	return &inPlace{table, vertices, totals, sync.OnceValue(vertices.maps)}
}

type inPlace struct {
	table    Table
	vertices *Vertices
	totals   Census
	maps     func() [2]*idmap.Map
}

func (s *inPlace) Vertices() *Vertices { return s.vertices }

func (s *inPlace) Census() Census { return s.totals }

func (s *inPlace) Scan(ctx context.Context, workers int, visit func(int, *Block) error) error {
	maps := s.maps()
	readers, filters := make([]batchReader, max(workers, 1)), make([]rowFilter, max(workers, 1))
	rule, hasZeros := s.totals.rule(s.vertices.twoSided), s.totals.MinWeight <= 0 && s.totals.MaxWeight >= 0
	err := s.table.Read(ctx, len(readers), func(worker int, batch *Batch) error {
		r := &readers[worker]
		if err := r.load(batch, hasZeros); err != nil {
			return err
		}
		if !maps[Src].Translate(&r.src, r.block.U) || !maps[Dst].Translate(&r.dst, r.block.V) {
			return ErrChanged
		}
		block, src, dst := &r.block, r.src.Keys, r.dst.Keys
		if s.totals.manyNonPositive() {
			block, src, dst = filters[worker].thinner.thinInto(&r.totals, block, src, dst, rule.apart)
		}
		skipped := r.totals.Skipped
		if err := r.totals.tally(block, src, dst, rule, func(int, int) {}); err != nil {
			return err
		}
		ok := s.totals.covers(&r.totals)
		if ok && r.totals.Skipped != skipped {
			block, ok = filters[worker].apply(block, &s.totals)
		}
		if !ok {
			return ErrChanged
		}
		if len(block.Weight) == 0 {
			return nil
		}
		return visit(worker, block)
	})
	if err != nil {
		return err
	}
	seen := Census{Passes: s.totals.Passes}
	for i := range readers {
		err = cmp.Or(err, seen.Merge(&readers[i].totals))
	}
	if err != nil || seen != s.totals {
		return ErrChanged
	}
	return nil
}

// covers reports whether the ranges of c include those of part.
func (c *Census) covers(part *Census) bool {
	return part.noRanges() || c.MinWeight <= part.MinWeight && part.MaxWeight <= c.MaxWeight &&
		c.MinCapacity <= part.MinCapacity && part.MaxCapacity <= c.MaxCapacity
}
