package stream

import (
	"context"
	"errors"
	"sync"
)

// ErrChanged means that a scan met other rows than the census counted.
var ErrChanged = errors.New("the input changed while it was being read")

// InPlace returns a source that reads table anew for each scan. census must be
// what [Index] gave for the table, and vertices must hold at least its ids. A
// scan that meets other rows ends with [ErrChanged].
func InPlace(table Table, vertices *Vertices, census Census) Source {
	maps := sync.OnceValue(func() [2]*idMap {
		src := newIDMap(&vertices.sides[Src], 0)
		if !vertices.twoSided {
			return [2]*idMap{src, src}
		}
		return [2]*idMap{src, newIDMap(&vertices.sides[Dst], uint32(src.list.len()))}
	})
	return &inPlace{table, vertices, census, maps}
}

type inPlace struct {
	table    Table
	vertices *Vertices
	census   Census
	maps     func() [2]*idMap
}

func (s *inPlace) Vertices() *Vertices { return s.vertices }

func (s *inPlace) Census() Census { return s.census }

func (s *inPlace) Scan(ctx context.Context, workers int, visit func(int, *Block) error) error {
	maps := s.maps()
	readers := make([]batchReader, max(workers, 1))
	err := s.table.Read(ctx, len(readers), func(worker int, batch *Batch) error {
		r := &readers[worker]
		if err := r.load(batch); err != nil {
			return err
		}
		if !maps[Src].translate(&r.src, r.block.U) || !maps[Dst].translate(&r.dst, r.block.V) {
			return ErrChanged
		}
		skipped := r.census.Skipped
		if err := r.census.tally(&r.block, r.src.keys, r.dst.keys, s.vertices.twoSided, func(int, int) {}); err != nil {
			return err
		}
		block, ok := &r.block, s.census.covers(&r.census)
		if ok && r.census.Skipped != skipped {
			block, ok = r.sieve.sift(block, &s.census)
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
	seen, err := total(readers)
	if seen.Passes = s.census.Passes; err != nil || seen != s.census {
		return ErrChanged
	}
	return nil
}

// covers reports whether the ranges of c include those of part.
func (c *Census) covers(part *Census) bool {
	return part.MaxWeight == 0 || c.MinWeight <= part.MinWeight && part.MaxWeight <= c.MaxWeight &&
		c.MinCapacity <= part.MinCapacity && part.MaxCapacity <= c.MaxCapacity
}

func total(readers []batchReader) (Census, error) {
	var census Census
	for i := range readers {
		if err := census.Merge(&readers[i].census); err != nil {
			return Census{}, err
		}
	}
	return census, nil
}
