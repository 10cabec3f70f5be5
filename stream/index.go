package stream

import (
	"context"
	"errors"
	"slices"

	"github.com/bmstream/bmstream/stream/internal/codec"
	"github.com/bmstream/bmstream/stream/internal/idmap"
	"github.com/bmstream/bmstream/stream/internal/stats"
)

// IndexOptions say how the first pass over a table is made.
type IndexOptions struct {
	TwoSided bool // the endpoint columns are separate id spaces
	Workers  int  // 0 means 1
}

// Index reads a table once, to number its vertices and take its census and its
// [Outline]. The vertices are the ids of all rows, those that a scan skips included.
func Index(ctx context.Context, table Table, options IndexOptions) (*Vertices, Census, error) {
	found, err := firstPass(ctx, table, options, func(int, int64, *codec.Rows) error { return nil })
	if err != nil {
		return nil, Census{}, err
	}
	vertices, _ := number(found.ids, found.weights)
	found.totals.Passes = 1
	return vertices, found.totals, nil
}

// An index is what the first pass learns.
type index struct {
	totals  Census
	ids     []idmap.Dictionary // one for each side
	weights *stats.Sketch      // nil if unknown
}

// firstPass shows visit every row, with codes for its ids.
func firstPass(ctx context.Context, table Table, options IndexOptions, visit func(worker int, part int64, coded *codec.Rows) error) (found index, err error) {
	sets := []*idmap.Set{idmap.NewSet()}
	if options.TwoSided {
		sets = append(sets, idmap.NewSet())
	}
	degrees, indexers := make([]stats.Degrees, len(sets)), make([]indexer, max(options.Workers, 1))
	for worker := range indexers {
		indexers[worker].sets = sets
		for side := range sets {
			indexers[worker].degrees[side] = degrees[side].NewCounter(len(indexers))
		}
	}
	err = table.Read(ctx, len(indexers), func(worker int, batch *Batch) error {
		if err := indexers[worker].add(batch); err != nil {
			return err
		}
		return visit(worker, batch.Part, (*codec.Rows)(&indexers[worker].block))
	})
	var weights stats.WeightCounter
	for i := 0; i < len(indexers) && err == nil; i++ {
		err = found.totals.Merge(&indexers[i].totals)
		weights.Merge(indexers[i].weights.Sketch())
	}
	if err != nil {
		return index{}, err
	}
	found.weights = weights.Sketch()
	for side, set := range sets {
		found.ids = append(found.ids, set.Dictionary(degrees[side].All))
	}
	return found, nil
}

// An indexer is one worker of the first pass.
type indexer struct {
	batchReader
	sets    []*idmap.Set            // one for each side
	degrees [2]*stats.DegreeCounter // likewise
	weights stats.WeightCounter
}

func (x *indexer) add(batch *Batch) error {
	if err := x.load(batch); err != nil {
		return err
	}
	b, dstSide := &x.block, len(x.sets)-1
	if err := errors.Join(x.sets[Src].Encode(&x.src, b.U), x.sets[dstSide].Encode(&x.dst, b.V)); err != nil {
		return err
	}
	next := 0
	markSkipped := func(to int) {
		for ; next < to; next++ {
			x.sets[Src].Mark(b.U[next])
			x.sets[dstSide].Mark(b.V[next])
		}
	}
	err := x.totals.tally(b, x.src.Keys, x.dst.Keys, len(x.sets) == 2, func(from, to int) {
		markSkipped(from)
		x.degrees[Src].Count(b.U[from:to])
		x.degrees[dstSide].Count(b.V[from:to])
		x.weights.Count(x.src.Keys[from:to], x.dst.Keys[from:to], b.Weight[from:to])
		next = to
	})
	markSkipped(len(b.Weight))
	return err
}

// A batchReader is what one worker needs to turn batches into blocks.
type batchReader struct {
	src, dst idmap.Column
	block    Block
	totals   Census
}

// load takes in a batch, and leaves block.U and block.V to be filled.
func (r *batchReader) load(batch *Batch) error {
	n := len(batch.Weight)
	if batch.Src.Len() != n || batch.Dst.Len() != n || batch.Capacity != nil && len(batch.Capacity) != n {
		return errors.New("the columns of a batch differ in length")
	}
	r.src.Load(batch.Src.Ints, batch.Src.Text, batch.Src.Ends)
	r.dst.Load(batch.Dst.Ints, batch.Dst.Text, batch.Dst.Ends)
	r.block = Block{slices.Grow(r.block.U[:0], n)[:n], slices.Grow(r.block.V[:0], n)[:n], batch.Weight, batch.Capacity}
	r.totals.Rows += batch.Unreadable
	r.totals.Skipped.Unreadable += batch.Unreadable
	return nil
}
