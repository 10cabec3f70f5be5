package gen

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/bmstream/bmstream/stream"
)

const (
	batchRows = 1 << 15

	// mostLanes is how many goroutines may fill batches for one worker. No writer
	// keeps up with more.
	mostLanes = 4
)

// A table is a stream.Table of rows that can be made from any number on.
type table struct {
	rows      uint64
	newFiller func() filler
}

func (t table) Read(ctx context.Context, workers int, visit func(int, *stream.Batch) error) error {
	return t.readFrom(ctx, 0, workers, visit)
}

// A lane passes batches from the goroutine that fills them to a worker and back.
type lane struct{ full, free chan *stream.Batch }

// readFrom fills batches ahead of the workers, because a writer reads with one.
func (t table) readFrom(ctx context.Context, first uint64, workers int, visit func(int, *stream.Batch) error) error {
	group, ctx := errgroup.WithContext(ctx)
	parts := (t.rows - first + batchRows - 1) / batchRows
	lanes := make([]lane, workers*min(max(runtime.GOMAXPROCS(0)/workers, 1), mostLanes))
	for i := range lanes {
		l := lane{make(chan *stream.Batch, 2), make(chan *stream.Batch, 2)}
		lanes[i] = l
		l.free <- new(stream.Batch)
		l.free <- new(stream.Batch)
		group.Go(func() error {
			fill, rows := t.newFiller(), make([]row, min(batchRows, t.rows))
			for part := uint64(i); part < parts; part += uint64(len(lanes)) {
				batch, err := receive(ctx, l.free)
				if err != nil {
					return err
				}
				lo := first + part*batchRows
				rows := rows[:min(batchRows, t.rows-lo)]
				fill(rows, lo)
				store(batch, rows, int64(lo/batchRows))
				l.full <- batch
			}
			return nil
		})
	}
	for worker := range workers {
		group.Go(func() error {
			for part := uint64(worker); part < parts; part += uint64(workers) {
				l := lanes[part%uint64(len(lanes))]
				batch, err := receive(ctx, l.full)
				if err != nil {
					return err
				}
				if err := visit(worker, batch); err != nil {
					return err
				}
				l.free <- batch
			}
			return nil
		})
	}
	return group.Wait()
}

func receive(ctx context.Context, batches <-chan *stream.Batch) (*stream.Batch, error) {
	select {
	case batch := <-batches:
		return batch, ctx.Err()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func store(batch *stream.Batch, rows []row, part int64) {
	n := len(rows)
	src, dst := slices.Grow(batch.Src.Ints[:0], n), slices.Grow(batch.Dst.Ints[:0], n)
	weights, capacities := slices.Grow(batch.Weight[:0], n), batch.Capacity[:0]
	for _, r := range rows {
		src, dst, weights = append(src, int64(r.u)), append(dst, int64(r.v)), append(weights, r.weight)
		if r.capacity > 0 {
			capacities = append(capacities, r.capacity)
		}
	}
	batch.Src.Ints, batch.Dst.Ints, batch.Weight, batch.Capacity, batch.Part = src, dst, weights, capacities, part
}

// inParallel passes 0 to n-1 to bodies, of which it makes one for each core.
func inParallel(n uint64, newBody func() func(i uint64)) {
	var next atomic.Uint64
	var group sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		group.Go(func() {
			body := newBody()
			for i := next.Add(1) - 1; i < n; i = next.Add(1) - 1 {
				body(i)
			}
		})
	}
	group.Wait()
}
