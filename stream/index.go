package stream

import (
	"context"
	"errors"
	"sync"
)

// ErrChanged means that a scan met other rows than the census counted.
var ErrChanged = errors.New("the input changed while it was being read")

// IndexOptions say how the first pass over a table is made.
type IndexOptions struct {
	TwoSided bool // the endpoint columns are separate id spaces
	Workers  int  // 0 means 1
}

// Index reads a table once, to number its vertices and take its census. The
// vertices are the ids of all rows, those that a scan skips included.
func Index(ctx context.Context, table Table, options IndexOptions) (*Vertices, Census, error) {
	books, census, err := survey(ctx, table, options, func(int, int64, *Block) error { return nil })
	if err != nil {
		return nil, Census{}, err
	}
	vertices, _ := numberSides(books)
	census.Passes = 1
	return vertices, census, nil
}

// survey is the first pass. It shows visit every row, with codes for its ids.
func survey(ctx context.Context, table Table, options IndexOptions, visit func(worker int, part int64, coded *Block) error) ([]codebook, Census, error) {
	sets := []*idSet{newIDSet()}
	if options.TwoSided {
		sets = append(sets, newIDSet())
	}
	readers := make([]batchReader, max(options.Workers, 1))
	err := table.Read(ctx, len(readers), func(worker int, batch *Batch) error {
		r := &readers[worker]
		if err := r.load(batch); err != nil {
			return err
		}
		if err := errors.Join(sets[0].encode(&r.src, r.block.U), sets[len(sets)-1].encode(&r.dst, r.block.V)); err != nil {
			return err
		}
		if err := r.census.tally(&r.block, r.src.keys, r.dst.keys, options.TwoSided); err != nil {
			return err
		}
		return visit(worker, batch.Part, &r.block)
	})
	if err != nil {
		return nil, Census{}, err
	}
	census, err := total(readers)
	return codebooks(sets), census, err
}

func codebooks(sides []*idSet) []codebook {
	books := make([]codebook, len(sides))
	for side, set := range sides {
		books[side] = set.codebook()
	}
	return books
}

// A batchReader is what one worker needs to turn batches into blocks.
type batchReader struct {
	src, dst keyed
	block    Block
	sieve    sieve
	census   Census
}

// load takes in a batch, and leaves block.U and block.V to be filled.
func (r *batchReader) load(batch *Batch) error {
	n := len(batch.Weight)
	if batch.Src.Len() != n || batch.Dst.Len() != n || batch.Capacity != nil && len(batch.Capacity) != n {
		return errors.New("the columns of a batch differ in length")
	}
	r.src.load(&batch.Src)
	r.dst.load(&batch.Dst)
	r.block = Block{resize(r.block.U, n), resize(r.block.V, n), batch.Weight, batch.Capacity}
	r.census.Rows += batch.Unreadable
	r.census.Skipped.Unreadable += batch.Unreadable
	return nil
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
		if err := r.census.tally(&r.block, r.src.keys, r.dst.keys, s.vertices.twoSided); err != nil {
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
