// Package parallel splits loops over vertices and edges between threads, in a
// way that keeps results independent of their number.
//
// Sums are taken over fixed pieces in a fixed order, at the cost of one value for each piece.
package parallel

import (
	"sync"
	"sync/atomic"

	"github.com/bmstream/bmstream/passes/internal/pages"
)

// Chunk is how many indices one call of a loop body covers.
const Chunk = 2048

// Chunks is the number of calls that For makes for n indices.
func Chunks(n int) int { return (n + Chunk - 1) / Chunk }

// For calls body on consecutive ranges that cover 0 to n, from up to threads
// goroutines. Each range starts at a multiple of Chunk.
func For(threads, n int, body func(lo, hi int)) {
	Each(threads, Chunks(n), func(chunk int) { body(chunk*Chunk, min((chunk+1)*Chunk, n)) })
}

// Each calls body once for each of 0 to n-1, from up to threads goroutines.
func Each(threads, n int, body func(i int)) {
	var next atomic.Int64
	work := func() {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			body(i)
		}
	}
	var group sync.WaitGroup
	for range min(threads, n) - 1 {
		group.Go(work)
	}
	work()
	group.Wait()
}

// Collect runs For and returns the results of the calls in order.
func Collect[T any](threads, n int, body func(lo, hi int) T) []T {
	results := make([]T, Chunks(n))
	For(threads, n, func(lo, hi int) { results[lo/Chunk] = body(lo, hi) })
	return results
}

// Sum runs For and adds up the results of the calls in order.
func Sum[T int64 | float64](threads, n int, body func(lo, hi int) T) (total T) {
	for _, part := range Collect(threads, n, body) {
		total += part
	}
	return total
}

const (
	// Each part of a counting sort takes a counter for every group.
	mostParts = 4
	// Fewer items than this are not worth a goroutine.
	leastPartItems = 1 << 14
)

// Parts is how many ranges a counting sort of this many items is split into.
func Parts(threads, items int) int { return max(1, min(threads, mostParts, items/leastPartItems)) }

// Offsets is the middle step of a counting sort. It replaces each part's count of
// each group by where that part writes it, and returns where the groups begin.
func Offsets(counts [][]uint32) (first []uint32) {
	first = pages.Make[uint32](len(counts[0]) + 1)
	at := uint32(0)
	for group := range counts[0] {
		for _, part := range counts {
			part[group], at = at, at+part[group]
		}
		first[group+1] = at
	}
	return first
}
