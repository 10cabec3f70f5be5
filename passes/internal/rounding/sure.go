package rounding

import (
	"slices"

	"github.com/bmstream/bmstream/passes/internal/pages"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
)

// Sure takes what it can of the whole part of each amount, and the fraction too if
// that is over a half. It takes one sweep and promises nothing.
func Sure(g *subgraph.Graph, amounts []float32) []uint32 {
	counts, left := pages.Make[uint32](len(g.Edges)), slices.Clone(g.B)
	for _, e := range g.Select(func(e int) bool { return amounts[e] > 0.5 }) {
		edge := &g.Edges[e]
		counts[e] = min(uint32(amounts[e]+0.5), g.Limit(int(e)), left[edge.U], left[edge.V])
		left[edge.U] -= counts[e]
		left[edge.V] -= counts[e]
	}
	return counts
}
