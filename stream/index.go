package stream

import (
	"context"
	"errors"
)

// IndexOptions say how the first pass over a table is made.
type IndexOptions struct {
	TwoSided bool // the endpoint columns are separate id spaces
	Workers  int  // 0 means 1
}

// Index reads a table once, to number its vertices and take its census and its
// [Outline]. The vertices are the ids of all rows, those that a scan skips included.
func Index(ctx context.Context, table Table, options IndexOptions) (*Vertices, Census, error) {
	found, err := survey(ctx, table, options, func(int, int64, *Block) error { return nil })
	if err != nil {
		return nil, Census{}, err
	}
	vertices, _ := numberSides(found.books, found.sketch)
	found.census.Passes = 1
	return vertices, found.census, nil
}

// findings are what the first pass learns.
type findings struct {
	census Census
	books  []codebook    // one for each side
	sketch *weightSketch // nil if there is no outline
}

// survey is the first pass. It shows visit every row, with codes for its ids.
func survey(ctx context.Context, table Table, options IndexOptions, visit func(worker int, part int64, coded *Block) error) (findings, error) {
	sets := []*idSet{newIDSet()}
	if options.TwoSided {
		sets = append(sets, newIDSet())
	}
	surveyors := make([]*surveyor, max(options.Workers, 1))
	for worker := range surveyors {
		surveyors[worker] = &surveyor{sets: sets}
		for _, set := range sets {
			surveyors[worker].degrees = append(surveyors[worker].degrees, newDegreeCounter(set.degrees, len(surveyors)))
		}
	}
	err := table.Read(ctx, len(surveyors), func(worker int, batch *Batch) error {
		if err := surveyors[worker].add(batch); err != nil {
			return err
		}
		return visit(worker, batch.Part, &surveyors[worker].block)
	})
	if err != nil {
		return findings{}, err
	}
	return combine(surveyors)
}

// A surveyor is one worker of the first pass.
type surveyor struct {
	batchReader
	sets    []*idSet         // one for each side
	degrees []*degreeCounter // likewise
	weights weightCounter
}

func (s *surveyor) add(batch *Batch) error {
	if err := s.load(batch); err != nil {
		return err
	}
	b, dstSide := &s.block, len(s.sets)-1
	if err := errors.Join(s.sets[Src].encode(&s.src, b.U), s.sets[dstSide].encode(&s.dst, b.V)); err != nil {
		return err
	}
	next := 0
	markSkipped := func(to int) {
		for ; next < to; next++ {
			s.sets[Src].mark(b.U[next])
			s.sets[dstSide].mark(b.V[next])
		}
	}
	err := s.census.tally(b, s.src.keys, s.dst.keys, len(s.sets) == 2, func(from, to int) {
		markSkipped(from)
		s.degrees[Src].count(b.U[from:to])
		s.degrees[dstSide].count(b.V[from:to])
		s.weights.count(s.src.keys[from:to], s.dst.keys[from:to], b.Weight[from:to])
		next = to
	})
	markSkipped(len(b.Weight))
	return err
}

func combine(surveyors []*surveyor) (found findings, err error) {
	var weights weightCounter
	for _, s := range surveyors {
		if err := found.census.Merge(&s.census); err != nil {
			return findings{}, err
		}
		weights.merge(s.weights.sketch())
	}
	found.sketch = weights.sketch()
	for side, set := range surveyors[0].sets {
		var held []codeCounts
		for _, s := range surveyors {
			held = append(held, s.degrees[side].held)
		}
		found.books = append(found.books, set.codebook(held...))
	}
	return found, nil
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
