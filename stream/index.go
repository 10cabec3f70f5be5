package stream

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/bmstream/bmstream/stream/internal/codec"
	"github.com/bmstream/bmstream/stream/internal/idmap"
	"github.com/bmstream/bmstream/stream/internal/stats"
)

// IndexOptions say how the first pass over a table is made.
type IndexOptions struct {
	TwoSided bool // the endpoint columns are separate id spaces
	Workers  int  // 0 means 1

	// AnyWeight makes usable the rows with a weight of 0 or less. A weight of +Inf
	// then stands for no edge: its row is skipped, and is no error.
	AnyWeight bool
}

// Index reads a table once, to number its vertices and take its census and its
// [Outline]. The vertices are the ids of all rows, those that a scan skips included.
func Index(ctx context.Context, table Table, options IndexOptions) (*Vertices, Census, error) {
	found, err := firstPass(ctx, table, PackOptions{IndexOptions: options}, func(int, int64, *codec.Rows) error { return nil })
	if err != nil {
		return nil, Census{}, err
	}
	vertices, _ := found.number()
	found.totals.Passes = 1
	return vertices, found.totals, nil
}

// An index is what the first pass learns.
type index struct {
	totals    Census
	ids       []idmap.Dictionary // one for each side
	weights   *stats.Sketch      // nil if unknown
	direction direction

	anyWeight *index // for [PackOptions.EitherWay], if it differs
}

func (x *index) number() (*Vertices, [2]idmap.CodeMap) {
	vertices, maps := number(x.ids, x.weights)
	vertices.direction = x.direction
	return vertices, maps
}

// firstPass shows visit every row, with codes for its ids.
func firstPass(ctx context.Context, table Table, options PackOptions, visit func(worker int, part int64, coded *codec.Rows) error) (index, error) {
	sets := []*idmap.Set{idmap.NewSet()}
	if options.TwoSided {
		sets = append(sets, idmap.NewSet())
	}
	indexers := make([]indexer, max(options.Workers, 1))
	rule := skipRule{options.TwoSided, options.AnyWeight, options.AnyWeight || options.EitherWay}
	usable, nonPositive := newCounts(sets, len(indexers), rule), (*counts)(nil)
	if options.EitherWay && !options.AnyWeight {
		nonPositive = newCounts(sets, len(indexers), skipRule{apart: options.TwoSided, anyWeight: true})
	}
	for worker := range indexers {
		indexers[worker] = indexer{sets: sets, usable: &usable.workers[worker]}
		if nonPositive != nil {
			indexers[worker].nonPositive = &nonPositive.workers[worker]
		}
	}
	err := table.Read(ctx, len(indexers), func(worker int, batch *Batch) error {
		if err := indexers[worker].add(batch); err != nil {
			return err
		}
		return visit(worker, batch.Part, (*codec.Rows)(&indexers[worker].block))
	})
	if err != nil {
		return index{}, err
	}
	found, err := sum(sets, usable)
	found.direction = directionKnown
	for i := range indexers {
		found.direction |= indexers[i].direction
		err = cmp.Or(err, found.totals.Merge(&indexers[i].totals))
	}
	if skipped := found.totals.Skipped; err == nil && nonPositive != nil && skipped.NonPositive > 0 {
		var all index
		all, err = sum(sets, usable, nonPositive)
		all.totals.Rows, all.totals.Skipped.NonPositive, all.totals.Skipped.Unreadable = found.totals.Rows, 0, skipped.Unreadable
		all.direction, found.anyWeight = found.direction, &all
	}
	return found, err
}

// An indexer is one worker of the first pass. Its own totals have only the unreadable rows.
type indexer struct {
	batchReader
	sets      []*idmap.Set // one for each side
	usable    *counter
	direction direction

	// For [PackOptions.EitherWay], the rows that are skipped for their weight are counted apart.
	nonPositive *counter
	picked      codec.Rows
	pickedKeys  [2][]int64
}

func (x *indexer) add(batch *Batch) error {
	if err := x.load(batch, x.usable.rule.anyWeight || x.nonPositive != nil); err != nil {
		return err
	}
	b, dstSide := &x.block, len(x.sets)-1
	if err := errors.Join(x.sets[Src].Encode(&x.src, b.U), x.sets[dstSide].Encode(&x.dst, b.V)); err != nil {
		return err
	}
	if len(x.sets) == 1 {
		x.direction.observe(&x.src, &x.dst)
	}
	before := x.usable.totals.Skipped.NonPositive
	if err := x.usable.add(b, x.src.Keys, x.dst.Keys); err != nil || x.nonPositive == nil || x.usable.totals.Skipped.NonPositive == before {
		return err
	}
	x.picked, x.pickedKeys[Src], x.pickedKeys[Dst] = x.picked.Slice(0, 0), x.pickedKeys[Src][:0], x.pickedKeys[Dst][:0]
	for i, w := range b.Weight {
		if w <= 0 && (b.U[i] != b.V[i] || x.usable.rule.apart) {
			x.picked.Append((*codec.Rows)(b).Slice(i, i+1))
			x.pickedKeys[Src], x.pickedKeys[Dst] = append(x.pickedKeys[Src], x.src.Keys[i]), append(x.pickedKeys[Dst], x.dst.Keys[i])
		}
	}
	return x.nonPositive.add((*Block)(&x.picked), x.pickedKeys[Src], x.pickedKeys[Dst])
}

// A batchReader is what one worker needs to turn batches into blocks.
type batchReader struct {
	src, dst idmap.Column
	block    Block
	totals   Census
	weights  []float64 // a copy, as those of a batch are not ours to change
}

// load takes in a batch, and leaves block.U and block.V to be filled. If
// rows of weight 0 matter, it turns -0 into 0.
func (r *batchReader) load(batch *Batch, zerosMatter bool) error {
	n := len(batch.Weight)
	if batch.Src.Len() != n || batch.Dst.Len() != n || batch.Capacity != nil && len(batch.Capacity) != n {
		return errors.New("the columns of a batch differ in length")
	}
	r.src.Load(batch.Src.Ints, batch.Src.Text, batch.Src.Ends)
	r.dst.Load(batch.Dst.Ints, batch.Dst.Text, batch.Dst.Ends)
	r.block = Block{slices.Grow(r.block.U[:0], n)[:n], slices.Grow(r.block.V[:0], n)[:n], batch.Weight, batch.Capacity}
	if zerosMatter && slices.ContainsFunc(batch.Weight, isMinusZero) {
		r.weights = append(r.weights[:0], batch.Weight...)
		for i, w := range r.weights {
			if w == 0 {
				r.weights[i] = 0
			}
		}
		r.block.Weight = r.weights
	}
	r.totals.Rows += batch.Unreadable
	r.totals.Skipped.Unreadable += batch.Unreadable
	return nil
}

func isMinusZero(w float64) bool { return math.Float64bits(w) == 1<<63 }
