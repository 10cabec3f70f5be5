package bmatch

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/bmstream/bmstream/stream"
)

// An Edge is a pair that may be matched. Of several edges for one pair the best counts.
// One of weight 0 or less is skipped, unless the options demand a load or a pair.
type Edge[T ID] struct {
	Src, Dst T
	Weight   float64 // under Minimize a cost, where +Inf means no edge
	Capacity int     // how often it may be used, if Options.EdgeCapacity is PerEdge
}

// Edges are the input of [Solve] and [Verify]. Each call reads them once, on the
// calling goroutine, and keeps no id's memory.
type Edges[T ID] struct{ all iter.Seq2[Edge[T], error] }

// FromSlice returns the edges in a slice.
func FromSlice[T ID](edges []Edge[T]) Edges[T] { return FromSeq(slices.Values(edges)) }

// FromSeq returns the edges that an iterator yields.
func FromSeq[T ID](edges iter.Seq[Edge[T]]) Edges[T] {
	return FromSeq2(func(yield func(Edge[T], error) bool) {
		edges(func(edge Edge[T]) bool { return yield(edge, nil) })
	})
}

// FromSeq2 is [FromSeq] for an iterator that can fail. Its first error ends the call.
func FromSeq2[T ID](edges iter.Seq2[Edge[T], error]) Edges[T] { return Edges[T]{edges} }

// batchRows is enough to hide the cost of a batch, and few enough to stay in cache.
const batchRows = 4096

// An edgeTable is a [stream.Table] with one worker.
type edgeTable[T ID] struct {
	Edges[T]
	options *Options[T]
}

func (t edgeTable[T]) Read(ctx context.Context, _ int, visit func(int, *stream.Batch) error) error {
	var batch stream.Batch
	flush := func() error {
		if err := ctx.Err(); err != nil || len(batch.Weight) == 0 {
			return err
		}
		err := visit(0, &batch)
		batch.Src.Reset()
		batch.Dst.Reset()
		batch.Weight, batch.Capacity = batch.Weight[:0], batch.Capacity[:0]
		return err
	}
	var index int64
	for edge, err := range t.all {
		if err != nil {
			return err
		}
		if err := t.add(&batch, edge); err != nil {
			return fmt.Errorf("the edge %s at index %d: %w", pairName(edge.Src, edge.Dst), index, err)
		}
		if index++; index%batchRows == 0 {
			if err := flush(); err != nil {
				return err
			}
		}
	}
	return flush()
}

func (t edgeTable[T]) add(batch *stream.Batch, edge Edge[T]) error {
	if w := edge.Weight; w-w != 0 && (!t.options.Minimize || !math.IsInf(w, 1)) {
		return fmt.Errorf("its weight is %v", w)
	}
	switch {
	case t.options.EdgeCapacity == 0 && edge.Capacity != 0:
		return errors.New("it has a Capacity, so Options.EdgeCapacity must be PerEdge, or override it")
	case t.options.EdgeCapacity == PerEdge:
		if err := checkCount("Capacity", edge.Capacity); err != nil {
			return err
		}
		batch.Capacity = append(batch.Capacity, uint32(edge.Capacity))
	}
	batch.Weight = append(batch.Weight, edge.Weight)
	if err := appendID(&batch.Src, edge.Src); err != nil {
		return err
	}
	return appendID(&batch.Dst, edge.Dst)
}
