package rounding

import (
	"context"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/flow"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/round"
	"github.com/bmstream/bmstream/state"
)

// The double cover of a graph has two copies of each vertex, and for each edge uv the two
// edges from a copy of u to the other copy of v. It has no odd cycle, and half its optimum
// is that of the graph without odd sets. So the flow, which is quick at hubs and ties, can
// leave the blossom algorithm about one search for each odd cycle.

// coverGapShare leaves the blossom algorithm, which may perturb by half the gap, its edges.
const coverGapShare = 0.25

// startFromCover returns a feasible matching and prices that are near the optimum.
func startFromCover(ctx context.Context, task subgraph.Task) round.Solution {
	g, n := task.Graph, len(task.Graph.B)
	useful := g.Select(task.Useful)
	side := make([]bool, 2*n)
	for v := range n {
		side[v] = true
	}
	solved := flow.Solve(ctx, doubleCover(task, useful), side)

	prices, halves := make([]float64, n), make([]uint32, len(g.Edges))
	for v := range prices {
		prices[v] = solved.Prices.Vertex[v]/2 + solved.Prices.Vertex[n+v]/2
	}
	for i, e := range useful {
		halves[e] = solved.Counts[2*i] + solved.Counts[2*i+1]
	}
	return round.Solution{Counts: roundHalves(g, halves), Prices: state.Prices{Vertex: prices}}
}

func doubleCover(task subgraph.Task, edges []uint32) subgraph.Task {
	g, n := task.Graph, uint32(len(task.Graph.B))
	cover := subgraph.Task{
		Graph:   &subgraph.Graph{B: slices.Repeat(g.B, 2), Edges: make([]state.Edge, 0, 2*len(edges)), Threads: g.Threads},
		Amounts: make([]float32, 0, 2*len(edges)),
		Prices:  slices.Repeat(task.Prices, 2),
		Goal:    task.Goal,
	}
	if task.Lowest != nil {
		cover.Lowest = slices.Repeat(task.Lowest, 2)
	}
	cover.Goal.Gap *= coverGapShare
	cover.Goal.Magnitude *= 2
	h := cover.Graph
	if g.Limits != nil {
		h.Limits = make([]uint32, 0, 2*len(edges))
	}
	for _, e := range edges {
		there, back := g.Edges[e], g.Edges[e]
		there.V, back.U, back.V = there.V+n, back.V, back.U+n
		h.Edges, cover.Amounts = append(h.Edges, there, back), append(cover.Amounts, task.Amounts[e], task.Amounts[e])
		if g.Limits != nil {
			h.Limits = append(h.Limits, g.Limits[e], g.Limits[e])
		}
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
