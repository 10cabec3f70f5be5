package reduce

import (
	"context"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/maxflow"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/state"
)

// Reach returns a matching that comes as near to a graph's minimum loads as any, whatever it
// weighs. Its prices prove that for weights of 0, where a unit that is lacking costs 1. They
// are 0 but at the vertices that stand in the way. It starts from the task's counts, which
// must be feasible, and changes them.
func Reach(ctx context.Context, task Task) Answer {
	g, n := task.Graph, len(task.Graph.B)
	answer := Answer{Counts: task.Counts, Prices: state.Prices{Vertex: make([]float64, n)}}
	lacksSeveral := fillGreedily(g, answer.Counts)
	if g.Unmet(answer.Counts) == 0 {
		return answer
	}
	all := g.All()
	if sides := g.Sides(all); sides != nil {
		flow := maxflow.Task{Graph: g, Adjacency: g.Adjacency(all), Least: g.Demands.Min, Counts: answer.Counts}
		flow.FillBoth(ctx, sides, answer.Prices.Vertex)
		if ctx.Err() != nil {
			answer.Status = Interrupted
		}
		return answer
	}
	// The blossom algorithm takes counts in halves, and a whole tree for each unit.
	if lacksSeveral {
		task.Counts, task.Prices = reachOnCover(ctx, g, task.Counts)
	} else {
		task.Prices = answer.Prices.Vertex
		for e := range task.Counts {
			task.Counts[e] *= 2
		}
	}
	m := newModel(task)
	m.weightless, m.units = true, units{1, [2]float64{1, 2}, 2}
	return m.solve(ctx, m.split())
}

// fillGreedily uses each edge as far as one of its ends is short and both have room. It
// reports whether any vertex then lacks more than one unit.
func fillGreedily(g *subgraph.Graph, counts []uint32) (lacksSeveral bool) {
	loads, least := g.Loads(counts), g.Demands.Min
	lack := func(v uint32) uint32 { return least[v] - min(loads[v], least[v]) }
	for e, edge := range g.Edges {
		if wanted := max(lack(edge.U), lack(edge.V)); wanted > 0 {
			units := min(wanted, g.Limit(e)-counts[e], g.B[edge.U]-loads[edge.U], g.B[edge.V]-loads[edge.V])
			counts[e], loads[edge.U], loads[edge.V] = counts[e]+units, loads[edge.U]+units, loads[edge.V]+units
		}
	}
	for v := range uint32(len(loads)) {
		lacksSeveral = lacksSeveral || lack(v) > 1
	}
	return lacksSeveral
}

// reachOnCover is Reach without odd sets, on the double cover. Its counts are in halves.
func reachOnCover(ctx context.Context, g *subgraph.Graph, counts []uint32) (halves []uint32, prices []float64) {
	n, m := len(g.B), len(g.Edges)
	cover := &subgraph.Graph{B: slices.Repeat(g.B, 2), Edges: make([]state.Edge, 2*m), Threads: g.Threads}
	if g.Limits != nil {
		cover.Limits = slices.Repeat(g.Limits, 2)
	}
	for e, edge := range g.Edges {
		cover.Edges[e].Pair = state.Pair{U: edge.U, V: uint32(n) + edge.V}
		cover.Edges[m+e].Pair = state.Pair{U: edge.V, V: uint32(n) + edge.U}
	}
	halves, prices = slices.Repeat(counts, 2), make([]float64, 2*n)
	adjacency, sides := cover.Adjacency(cover.All()), make([]bool, 2*n)
	flow := maxflow.Task{Graph: cover, Adjacency: adjacency, Least: slices.Repeat(g.Demands.Min, 2), Counts: halves}
	for v := range n {
		sides[v] = true
	}
	flow.FillBoth(ctx, sides, prices)
	for e := range m {
		halves[e] += halves[m+e]
	}
	for v := range n {
		prices[v] = (prices[v] + prices[n+v]) / 2
	}
	return halves[:m], prices[:n]
}
