package rounding

import (
	"context"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/flow"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/state"
)

// The double cover of a graph has two copies of each vertex, and for each edge uv the two
// edges from a copy of u to the other copy of v. It has no odd cycle, and half its optimum
// is that of the graph without odd sets. So the flow, which is quick at hubs and ties, can
// leave the blossom algorithm about one search for each odd cycle.

// reachByCover returns a feasible matching and prices that are near the optimum of a task
// with weights of 0, in which a vertex with a lowest price below 0 should be full.
func reachByCover(ctx context.Context, task subgraph.Task) (counts []uint32, prices []float64) {
	n, m, cover := len(task.Graph.B), len(task.Graph.Edges), doubleCover(task)
	counts = flow.Solve(ctx, cover, append(slices.Repeat([]bool{true}, n), make([]bool, n)...)).Counts
	minimums := make([]uint32, 2*n)
	for v, lowest := range cover.Lowest {
		if lowest < 0 {
			minimums[v] = cover.Graph.B[v]
		}
	}
	// These are the same at both copies of a vertex, which the flow's own are not.
	prices = blameByPaths(cover.Graph, minimums, counts)[:n]
	for e := range m {
		counts[e] += counts[m+e]
	}
	return roundHalves(task.Graph, counts[:m]), prices
}

func doubleCover(task subgraph.Task) subgraph.Task {
	g, n, m := task.Graph, uint32(len(task.Graph.B)), len(task.Graph.Edges)
	cover := subgraph.Task{
		Graph:   &subgraph.Graph{B: slices.Repeat(g.B, 2), Edges: slices.Repeat(g.Edges, 2), Threads: g.Threads},
		Amounts: slices.Repeat(task.Amounts, 2), Prices: slices.Repeat(task.Prices, 2), Lowest: slices.Repeat(task.Lowest, 2),
		Goal: task.Goal,
	}
	if cover.Goal.Magnitude *= 2; g.Limits != nil {
		cover.Graph.Limits = slices.Repeat(g.Limits, 2)
	}
	for e, edge := range g.Edges {
		cover.Graph.Edges[e].Pair, cover.Graph.Edges[m+e].Pair = state.Pair{U: edge.U, V: n + edge.V}, state.Pair{U: edge.V, V: n + edge.U}
	}
	return cover
}

// roundHalves halves some counts in place. The odd ones go down and up in turn along
// trails, so a load changes only at the ends of a trail, and rises only if it was not whole.
func roundHalves(g *subgraph.Graph, halves []uint32) []uint32 {
	odd := g.Select(func(e int) bool { return halves[e]%2 == 1 })
	index, arcs := arcsOf(g, odd)
	next, left := slices.Clone(index.First), make([]uint32, len(g.B))
	for v := range left {
		left[v] = index.First[v+1] - index.First[v]
	}
	walk := func(v uint32) {
		for up := false; left[v] > 0; {
			for halves[arcs[next[v]].Edge]%2 == 0 {
				next[v]++
			}
			arc := arcs[next[v]]
			if halves[arc.Edge]--; up {
				halves[arc.Edge] += 2
			}
			left[v]--
			left[arc.To]--
			v, up = arc.To, !up
		}
	}
	// Once the open trails are gone, each trail ends where it began.
	for v := range left {
		if left[v]%2 == 1 {
			walk(uint32(v))
		}
	}
	for v := range left {
		walk(uint32(v))
	}
	for e := range halves {
		halves[e] /= 2
	}
	return halves
}

// arcsOf lists some edges at both their ends.
func arcsOf(g *subgraph.Graph, edges []uint32) (*subgraph.Index, []state.Arc) {
	index, arcs := g.Index(edges), make([]state.Arc, 2*len(edges))
	index.Place(func(places []subgraph.Place) {
		for _, at := range places {
			pair := g.Edges[at.Edge].Pair
			arcs[at.U], arcs[at.V] = state.Arc{To: pair.V, Edge: at.Edge}, state.Arc{To: pair.U, Edge: at.Edge}
		}
	})
	return index, arcs
}
