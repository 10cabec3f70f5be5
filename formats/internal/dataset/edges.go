package dataset

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/bmstream/bmstream/formats/internal/storage"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

// Edges returns the rows of all shards as one table.
func (d *Dataset) Edges(columns table.Columns) (stream.Table, error) {
	t := &shardedTable{shards: d.Shards, picks: columns.Picks(), tables: make([]stream.Table, len(d.Shards))}
	for i, s := range d.Shards {
		err := s.Use(func() (err error) {
			t.tables[i], err = s.edges(columns)
			return err
		})
		if err != nil {
			return nil, err
		}
		t.size += s.Size
	}
	return t, nil
}

type shardedTable struct {
	shards []*Shard
	tables []stream.Table
	picks  []table.Pick
	size   int64
}

// Read gives each small shard to one worker, which shares the work best, as a
// compressed file cannot be split. Then all workers read each large shard.
func (t *shardedTable) Read(ctx context.Context, workers int, visit func(int, *stream.Batch) error) error {
	var small, large []int
	for i, s := range t.shards {
		if !s.stored.IsPipe() && s.Size <= t.size/int64(2*workers) && workers > 1 {
			small = append(small, i)
		} else {
			large = append(large, i)
		}
	}
	ahead := prefetcher{table: t, order: slices.Concat(small, large)}
	var taken atomic.Int64
	group, groupCtx := errgroup.WithContext(ctx)
	for worker := range min(workers, len(small)) {
		group.Go(func() error {
			for k := int(taken.Add(1)); k <= len(small); k = int(taken.Add(1)) {
				ahead.reach(groupCtx, k)
				if err := t.readShard(groupCtx, small[k-1], worker, 1, visit); err != nil {
					return err
				}
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	for k, i := range large {
		ahead.reach(ctx, len(small)+k+1)
		if err := t.readShard(ctx, i, 0, workers, visit); err != nil {
			return err
		}
	}
	return t.checkVersions(ctx)
}

// A prefetcher keeps the connections busy with the shards whose turn comes next.
type prefetcher struct {
	table *shardedTable
	order []int

	mu      sync.Mutex
	started int
}

// reach is told how many shards have been taken.
func (p *prefetcher) reach(ctx context.Context, taken int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for ; p.started < min(taken+storage.Connections, len(p.order)); p.started++ {
		s := p.table.shards[p.order[p.started]]
		end := s.stored.Watch(ctx, false)
		s.plan(p.table.picks)
		s.stored.Prefetch()
		end()
	}
}

// checkVersions makes sure that no object was replaced while the others were read.
func (t *shardedTable) checkVersions(ctx context.Context) error {
	remote := slices.DeleteFunc(slices.Clone(t.shards), func(s *Shard) bool { return !s.stored.IsRemote() })
	return inParallel(ctx, len(remote), storage.Connections, func(i int) error {
		return remote[i].Use(func() error { return remote[i].stored.CheckVersion(ctx) })
	})
}

func (t *shardedTable) readShard(ctx context.Context, i, firstWorker, workers int, visit func(int, *stream.Batch) error) error {
	const partBits = 40
	placed := make([]stream.Batch, workers)
	defer t.shards[i].stored.Watch(ctx, true)()
	return t.shards[i].Use(func() error {
		return t.tables[i].Read(ctx, workers, func(worker int, batch *stream.Batch) error {
			placed[worker] = *batch
			placed[worker].Part += int64(i) << partBits
			return FromVisit(visit(firstWorker+worker, &placed[worker]))
		})
	})
}
