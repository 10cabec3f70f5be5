// Package baseline holds the heuristics that bmstream is measured against. They
// use its readers, and are tuned with the same care.
package baseline

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/bmstream/bmstream/stream"
)

// Vertices are loaded in buckets, so that no step writes all over memory.
const (
	bucketVertices = 1 << 12
	chunkArcs      = 1 << 10
)

type chunk struct {
	from   [chunkArcs]uint16 // within the bucket
	to     [chunkArcs]uint32
	weight [chunkArcs]float64
	filled int
}

// A bucket holds the arcs of bucketVertices vertices, sorted by vertex.
type bucket struct {
	first  [bucketVertices + 1]int
	to     []uint32
	weight []float64
}

// An adjacency is a whole graph in memory, at 24 bytes a row.
type adjacency []bucket

func (a adjacency) at(v uint32) ([]uint32, []float64) {
	b := &a[v/bucketVertices]
	lo, hi := b.first[v%bucketVertices], b.first[v%bucketVertices+1]
	return b.to[lo:hi], b.weight[lo:hi]
}

// load reads source in one pass.
func load(ctx context.Context, source stream.Source, threads int) (adjacency, error) {
	graph := make(adjacency, (source.Vertices().Len()+bucketVertices-1)/bucketVertices)
	open := make([][]*chunk, threads)   // by worker and bucket
	full := make([][][]*chunk, threads) // likewise
	for worker := range threads {
		open[worker], full[worker] = make([]*chunk, len(graph)), make([][]*chunk, len(graph))
	}
	err := source.Scan(ctx, threads, func(worker int, block *stream.Block) error {
		open := open[worker]
		for i, weight := range block.Weight {
			u, v := block.U[i], block.V[i]
			for range 2 {
				c := open[u/bucketVertices]
				if c == nil || c.filled == chunkArcs {
					c = new(chunk)
					open[u/bucketVertices] = c
					full[worker][u/bucketVertices] = append(full[worker][u/bucketVertices], c)
				}
				at := c.filled % chunkArcs
				c.from[at], c.to[at], c.weight[at] = uint16(u%bucketVertices), v, weight
				c.filled++
				u, v = v, u
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	clear(open)
	each(threads, len(graph), func(_, i int) {
		var chunks []*chunk
		for worker := range full {
			chunks, full[worker][i] = append(chunks, full[worker][i]...), nil
		}
		graph[i].fill(chunks)
	})
	return graph, nil
}

func (b *bucket) fill(chunks []*chunk) {
	for _, c := range chunks {
		for _, from := range c.from[:c.filled] {
			b.first[from%bucketVertices+1]++
		}
	}
	for v := range bucketVertices {
		b.first[v+1] += b.first[v]
	}
	b.to, b.weight = make([]uint32, b.first[bucketVertices]), make([]float64, b.first[bucketVertices])
	next := b.first
	for _, c := range chunks {
		for i, from := range c.from[:c.filled] {
			at := &next[from%bucketVertices]
			b.to[*at], b.weight[*at] = c.to[i], c.weight[i]
			*at++
		}
	}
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
