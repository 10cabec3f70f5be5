// Package baseline holds the heuristics that bmstream is measured against. They
// use its readers, and are tuned with the same care.
//
// Their matchings are feasible and have no bound. Suitor holds the whole graph in memory.
package baseline

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/bmstream/bmstream/stream"
)

// Arcs go to buckets of vertices first, and are then sorted within each, so that
// no step writes all over memory.
const (
	bucketVertices = 1 << 12
	stagedArcs     = 128
)

// A bucket holds the arcs of bucketVertices vertices.
type bucket struct {
	first  [bucketVertices + 1]int
	from   []uint16 // within the bucket; only until it is sorted
	to     []uint32
	weight []float64
	filled atomic.Int64
}

// An adjacency is a whole graph in memory, at 24 bytes a row and 4 more to load it.
type adjacency []bucket

func (a adjacency) at(v uint32) ([]uint32, []float64) {
	b := &a[v/bucketVertices]
	lo, hi := b.first[v%bucketVertices], b.first[v%bucketVertices+1]
	return b.to[lo:hi], b.weight[lo:hi]
}

// A stage is one worker's next few arcs for one bucket.
type stage struct {
	from   [stagedArcs]uint16
	to     [stagedArcs]uint32
	weight [stagedArcs]float64
	filled int
}

// moveTo drops what does not fit, which load then notices.
func (s *stage) moveTo(b *bucket) {
	at := min(int(b.filled.Add(int64(s.filled)))-s.filled, len(b.to))
	copy(b.from[at:], s.from[:s.filled])
	copy(b.to[at:], s.to[:s.filled])
	copy(b.weight[at:], s.weight[:s.filled])
	s.filled = 0
}

// countArcs returns the size of each bucket. Without an outline that takes a
// pass, which costs less than the page faults of growing the buckets would.
func countArcs(ctx context.Context, source stream.Source, threads int) ([]int, error) {
	total := make([]int, (source.Vertices().Len()+bucketVertices-1)/bucketVertices)
	if sketch := source.Vertices().Outline(); sketch != nil && !slices.Contains(sketch.Degrees, math.MaxUint32) {
		for v, degree := range sketch.Degrees {
			total[v/bucketVertices] += int(degree)
		}
		return total, nil
	}
	sizes := make([][]int, threads)
	for worker := range sizes {
		sizes[worker] = make([]int, len(total))
	}
	err := source.Scan(ctx, threads, func(worker int, block *stream.Block) error {
		sizes := sizes[worker]
		for i, u := range block.U {
			sizes[u/bucketVertices]++
			sizes[block.V[i]/bucketVertices]++
		}
		return nil
	})
	for _, sizes := range sizes {
		for i, size := range sizes {
			total[i] += size
		}
	}
	return total, err
}

func load(ctx context.Context, source stream.Source, threads int) (adjacency, error) {
	sizes, err := countArcs(ctx, source, threads)
	if err != nil {
		return nil, err
	}
	graph := make(adjacency, len(sizes))
	each(threads, len(graph), func(_, i int) {
		graph[i].from, graph[i].to, graph[i].weight = make([]uint16, sizes[i]), make([]uint32, sizes[i]), make([]float64, sizes[i])
	})
	stages := make([][]stage, threads)
	for worker := range stages {
		stages[worker] = make([]stage, len(graph))
	}
	err = source.Scan(ctx, threads, func(worker int, block *stream.Block) error {
		stages := stages[worker]
		for i, weight := range block.Weight {
			u, v := block.U[i], block.V[i]
			for range 2 {
				s := &stages[u/bucketVertices]
				at := uint(s.filled) % stagedArcs
				s.from[at], s.to[at], s.weight[at] = uint16(u%bucketVertices), v, weight
				if s.filled++; s.filled == stagedArcs {
					s.moveTo(&graph[u/bucketVertices])
				}
				u, v = v, u
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	scratch := make([]bucket, threads)
	each(threads, len(graph), func(worker, i int) {
		for _, stages := range stages {
			stages[i].moveTo(&graph[i])
		}
		graph[i].sort(&scratch[worker])
	})
	for i, size := range sizes {
		if graph[i].filled.Load() != int64(size) {
			return nil, errors.New("the rows do not have the degrees that were counted")
		}
	}
	return graph, nil
}

func (b *bucket) sort(unsorted *bucket) {
	unsorted.to, unsorted.weight = append(unsorted.to[:0], b.to...), append(unsorted.weight[:0], b.weight...)
	for _, from := range b.from {
		b.first[from%bucketVertices+1]++
	}
	for v := range bucketVertices {
		b.first[v+1] += b.first[v]
	}
	next := b.first
	for i, from := range b.from {
		at := &next[from%bucketVertices]
		b.to[*at], b.weight[*at] = unsorted.to[i], unsorted.weight[i]
		*at++
	}
	b.from = nil
}

// each calls body for 0 to n-1 from threads workers.
func each(threads, n int, body func(worker, i int)) {
	var next atomic.Int64
	var group sync.WaitGroup
	for worker := range threads {
		group.Go(func() {
			for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
				body(worker, i)
			}
		})
	}
	group.Wait()
}
