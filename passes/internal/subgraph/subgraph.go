// Package subgraph is the part of the graph that is held in memory: a sorted list
// of edges, with no index. Most steps only sweep it, and those that search build
// an index of just the edges that they need.
package subgraph

import (
	"cmp"
	"iter"
	"math"
	"math/bits"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/order"
	"github.com/bmstream/bmstream/passes/internal/pages"
	"github.com/bmstream/bmstream/passes/internal/parallel"
	"github.com/bmstream/bmstream/state"
)

// A Graph is a [state.WorkingSet] without its arcs.
type Graph struct {
	B     []uint32
	Edges []state.Edge // distinct, sorted by pair, with B > 0 at both ends

	// Limits holds the capacity of each edge, or state.Unlimited where the b of an
	// end implies it. It may be nil if that is so for every edge.
	Limits []uint32

	Demands *Demands // nil if all weights are positive and any load will do

	Threads int // no result depends on it
}

// Limit returns the capacity of edge e, or state.Unlimited if its ends imply it.
func (g *Graph) Limit(e int) uint32 {
	if g.Limits == nil {
		return state.Unlimited
	}
	return g.Limits[e]
}

// Units returns how often edge e can be used.
func (g *Graph) Units(e int) uint32 { return min(g.Limit(e), g.B[g.Edges[e].U], g.B[g.Edges[e].V]) }

// Compare orders pairs as the edges are.
func Compare(a, b state.Pair) int {
	return cmp.Compare(uint64(a.U)<<32|uint64(a.V), uint64(b.U)<<32|uint64(b.V))
}

// Find returns the index of a pair, or where it would go.
func (g *Graph) Find(pair state.Pair) (e int, found bool) {
	return slices.BinarySearchFunc(g.Edges, pair, func(edge state.Edge, pair state.Pair) int { return Compare(edge.Pair, pair) })
}

// FindAll yields the index of each of some pairs that is an edge. Sorted pairs cost least,
// as each search starts where the last one ended.
func (g *Graph) FindAll(pairs []state.Pair) iter.Seq[int] {
	return func(yield func(int) bool) {
		at := 0
		for i, pair := range pairs {
			if i > 0 && Compare(pair, pairs[i-1]) < 0 {
				at = 0
			}
			step := 1
			for at+step < len(g.Edges) && Compare(g.Edges[at+step].Pair, pair) < 0 {
				at, step = at+step, 2*step
			}
			for ; step > 0; step /= 2 {
				if at+step <= len(g.Edges) && Compare(g.Edges[at+step-1].Pair, pair) < 0 {
					at += step
				}
			}
			if at < len(g.Edges) && g.Edges[at].Pair == pair && !yield(at) {
				return
			}
		}
	}
}

// Select lists the edges for which wanted returns true. It asks once for each.
func (g *Graph) Select(wanted func(e int) bool) []uint32 {
	marks := make([]uint64, (len(g.Edges)+63)/64)
	sizes := parallel.Collect(g.Threads, len(g.Edges), func(lo, hi int) (size int) {
		for e := lo; e < hi; e++ {
			mark := 0
			if wanted(e) {
				mark = 1
			}
			marks[e/64] |= uint64(mark) << (e % 64)
			size += mark
		}
		return size
	})
	chosen := pages.Make[uint32](startsOf(sizes))
	parallel.For(g.Threads, len(g.Edges), func(lo, hi int) {
		at := sizes[lo/parallel.Chunk]
		for word := lo / 64; word*64 < hi; word++ {
			for set := marks[word]; set != 0; set &= set - 1 {
				chosen[at] = uint32(64*word + bits.TrailingZeros64(set))
				at++
			}
		}
	})
	return chosen
}

// All lists every edge.
func (g *Graph) All() []uint32 { return g.Select(func(int) bool { return true }) }

// startsOf replaces each size by the sum of those before it, and returns the total.
func startsOf(sizes []int) (total int) {
	for i, size := range sizes {
		sizes[i], total = total, total+size
	}
	return total
}

// Pick returns the items at some places, or nil if there are no items.
func Pick[T any](threads int, items []T, places []uint32) []T {
	if items == nil {
		return nil
	}
	picked := pages.Make[T](len(places))
	parallel.For(threads, len(places), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			picked[i] = items[places[i]]
		}
	})
	return picked
}

// Part returns a copy of the chosen edges, which must be in order.
func (g *Graph) Part(chosen []uint32) *Graph {
	return &Graph{B: g.B, Edges: Pick(g.Threads, g.Edges, chosen), Limits: Pick(g.Threads, g.Limits, chosen), Demands: g.Demands, Threads: g.Threads}
}

// Heaviest returns the largest weight, or 0 if none is positive.
func (g *Graph) Heaviest() float64 {
	// Positive floats sort like their bits.
	parts := parallel.Collect(g.Threads, len(g.Edges), func(lo, hi int) (most int64) {
		for _, edge := range g.Edges[lo:hi] {
			most = max(most, int64(math.Float64bits(edge.Weight)))
		}
		return most
	})
	return math.Float64frombits(uint64(slices.Max(append(parts, 0))))
}

// Weight returns the weight of a matching, given how often it uses each edge.
func (g *Graph) Weight(counts []uint32) float64 {
	return parallel.Sum(g.Threads, len(counts), func(lo, hi int) (sum float64) {
		for e := lo; e < hi; e++ {
			sum += float64(float64(counts[e]) * g.Edges[e].Weight)
		}
		return sum
	})
}

// Matching lists the edges with a positive count.
func (g *Graph) Matching(counts []uint32) []state.Match {
	starts := parallel.Collect(g.Threads, len(counts), func(lo, hi int) (used int) {
		for _, count := range counts[lo:hi] {
			used += int(min(count, 1))
		}
		return used
	})
	size := startsOf(starts)
	matching := pages.Make[state.Match](size)
	starts = append(starts, size)
	parallel.For(g.Threads, len(counts), func(lo, _ int) {
		matches := matching[starts[lo/parallel.Chunk]:starts[lo/parallel.Chunk+1]]
		for e, at := lo, 0; at < len(matches); e++ {
			matches[at] = state.Match{Pair: g.Edges[e].Pair, Weight: g.Edges[e].Weight, Count: counts[e]}
			at += int(min(counts[e], 1))
		}
	})
	return matching
}

// UsesEdgesTwice reports whether any edge can be used more than once.
func (g *Graph) UsesEdgesTwice() bool {
	return slices.Contains(parallel.Collect(g.Threads, len(g.Edges), func(lo, hi int) bool {
		for e := lo; e < hi; e++ {
			if g.Limit(e) > 1 && g.Units(e) > 1 {
				return true
			}
		}
		return false
	}), true)
}

// TypicalWeight returns the median size of the vertices' heaviest weights, among those that
// are not 0. Failing that it is the least size of any, or 1.
func (g *Graph) TypicalWeight() float64 {
	best, least := slices.Repeat([]float64{math.Inf(-1)}, len(g.B)), math.Inf(1)
	for _, edge := range g.Edges {
		if edge.Weight > best[edge.U] {
			best[edge.U] = edge.Weight
		}
		if edge.Weight > best[edge.V] {
			best[edge.V] = edge.Weight
		}
		if size := math.Abs(edge.Weight); 0 < size && size < least {
			least = size
		}
	}
	// Positive floats sort like their bits.
	var sizes []uint64
	for _, weight := range best {
		if weight != 0 && !math.IsInf(weight, 0) {
			sizes = append(sizes, math.Float64bits(math.Abs(weight)))
		}
	}
	switch {
	case len(sizes) > 0:
		return math.Float64frombits(order.Select(sizes, (len(sizes)-1)/2))
	case math.IsInf(least, 0):
		return 1
	}
	return least
}
