package rounding

import (
	"context"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/flow"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/round"
	"github.com/bmstream/bmstream/state"
)

// The blossom algorithm may read each arc quickLooks times by itself, and freeWork arcs
// besides. That is enough where nearly all can be filled. Otherwise its trees meet the same
// full hubs again and again, and the double cover is the quicker way.
const (
	quickLooks = 4
	freeWork   = 1 << 10
)

// Reach returns a matching that comes as near to a graph's demands as any, whatever it
// weighs. The prices are for weights of 0, and by them a unit of a minimum that is not met
// costs 1. If ctx ends, the gap is 1.
func Reach(ctx context.Context, g *subgraph.Graph, amounts []float32) round.Solution {
	p := weightless(g, amounts)
	if flow.Sides(p.Task) != nil {
		return p.unpad(p.solve(ctx))
	}
	p.Goal.Work = quickLooks*2*int64(len(p.Graph.Edges)) + freeWork
	found := p.solve(ctx)
	if p.Goal.Work = 0; found.Gap == 1 && ctx.Err() == nil {
		p.Amounts = Amounts(found.Counts)
		counts, prices := reachByCover(ctx, p.Task)
		found = round.Improve(ctx, p.indexed(), counts, prices, p.Goal)
	}
	return p.unpad(found)
}

func weightless(g *subgraph.Graph, amounts []float32) padded {
	var units float64
	for _, amount := range amounts {
		units += float64(amount)
	}
	goal := round.Goal{Exact: true, Scale: 1, Magnitude: max(units, 1)}
	p := pad(subgraph.Task{Graph: g, Amounts: amounts, Prices: make([]float64, len(g.B)), Goal: goal})
	if len(p.owners) == 0 {
		p.Graph.Edges = slices.Clone(g.Edges)
	}
	for e := range g.Edges {
		p.Graph.Edges[e].Weight = 0
	}
	p.setDepth(1)
	return p
}

// Blame returns prices for what Reach found that are 0 but at the vertices that stand in
// the way. The blossom algorithm's are such, but a flow moves any price that it may. On two
// sides they are those that alternating paths reach from the vertices that are short (König).
func Blame(g *subgraph.Graph, reached round.Solution) state.Prices {
	if !TwoSided(g) {
		return reached.Prices
	}
	return state.Prices{Vertex: blameByPaths(g, g.Demands.Min, reached.Counts)}
}

func blameByPaths(g *subgraph.Graph, minimums, counts []uint32) []float64 {
	index, arcs := arcsOf(g, g.Select(func(int) bool { return true }))
	prices := make([]float64, len(g.B))
	var queue []uint32
	for v, load := range g.Loads(counts) {
		if load < minimums[v] {
			prices[v], queue = -1, append(queue, uint32(v))
		}
	}
	for next := 0; next < len(queue); next++ {
		v := queue[next]
		for _, arc := range arcs[index.First[v]:index.First[v+1]] {
			count := counts[arc.Edge]
			if prices[arc.To] == 0 && (prices[v] < 0 && count < g.Units(int(arc.Edge)) || prices[v] > 0 && count > 0) {
				prices[arc.To], queue = -prices[v], append(queue, arc.To)
			}
		}
	}
	return prices
}
