package rounding

import (
	"context"
	"math"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/flow"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/round"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/state/nesting"
)

// The solvers know only one kind of demand: a vertex whose price may fall below 0 stays
// short only at its lowest price. A vertex with a minimum below its b gets a stand-in for
// the capacity that it may leave unused, as a neighbour of its own, and must then be full.

const (
	// The lowest prices are this many times the largest price or weight in use. Deeper
	// ones would cost precision, and each time that they are reached they are deepened.
	firstDepth = 16
	deepening  = 256

	// In whole units, the solvers' integers hold no greater depth.
	mostDepthUnits = 1 << 54
)

// A padded task has the stand-ins after the vertices, and their edges after the others.
type padded struct {
	subgraph.Task
	original *subgraph.Graph
	owners   []uint32 // of the stand-ins
}

func pad(task subgraph.Task) padded {
	g, d := task.Graph, task.Graph.Demands
	p := padded{Task: task, original: g}
	for v, least := range d.Min {
		if 0 < least && least < g.B[v] {
			p.owners = append(p.owners, uint32(v))
		}
	}
	p.Graph = &subgraph.Graph{B: g.B, Edges: g.Edges, Limits: g.Limits, Threads: g.Threads}
	if len(p.owners) == 0 {
		return p
	}
	loads := make([]float32, len(g.B))
	for e, amount := range task.Amounts {
		loads[g.Edges[e].U] += amount
		loads[g.Edges[e].V] += amount
	}
	h, added := p.Graph, len(p.owners)
	h.B, h.Edges = slices.Grow(slices.Clip(g.B), added), slices.Grow(slices.Clip(g.Edges), added)
	p.Amounts, p.Prices = slices.Grow(slices.Clip(task.Amounts), added), slices.Grow(slices.Clip(task.Prices), added)
	for _, v := range p.owners {
		spare, threshold := g.B[v]-d.Min[v], d.Threshold(int(v))
		h.Edges = append(h.Edges, state.Edge{Pair: state.Pair{U: v, V: uint32(len(h.B))}, Weight: threshold})
		h.B, p.Prices = append(h.B, spare), append(p.Prices, max(threshold-task.Prices[v], 0))
		p.Amounts = append(p.Amounts, max(min(float32(g.B[v])-loads[v], float32(spare)), task.LeastAmount))
	}
	if g.Limits != nil {
		h.Limits = append(slices.Clip(g.Limits), slices.Repeat([]uint32{state.Unlimited}, added)...)
	}
	return p
}

// setDepth lets the vertices with a minimum fall that far below their thresholds.
func (p *padded) setDepth(depth float64) {
	d := p.original.Demands
	p.Lowest = make([]float64, len(p.Graph.B))
	for v, least := range d.Min {
		if p.Lowest[v] = d.Threshold(v); least > 0 {
			p.Lowest[v] -= depth
		}
	}
}

func (p *padded) indexed() *state.WorkingSet {
	ws := indexed(p.Graph)
	ws.Lowest = p.Lowest
	return ws
}

func (p *padded) solve(ctx context.Context) round.Solution {
	var start round.Solution
	if side := flow.Sides(p.Task); side != nil {
		// Only for want of bits does the flow stop short by itself.
		if start = flow.Solve(ctx, p.Task, side); start.Gap < 1 || p.Goal.Work > 0 || ctx.Err() != nil {
			return start
		}
	} else {
		start = round.Solution{Counts: round.Greedy(unindexed(p.Graph), p.Amounts), Prices: state.Prices{Vertex: p.Prices}}
	}
	return round.Improve(ctx, p.indexed(), start.Counts, start.Prices.Vertex, p.Goal)
}

// unpad leaves out the stand-ins. A set that held one has its owner at its minimum.
func (p *padded) unpad(solution round.Solution) round.Solution {
	n, sets := len(p.original.B), slices.Clone(solution.Prices.Sets)
	solution.Counts, solution.Prices.Vertex = solution.Counts[:len(p.original.Edges)], solution.Prices.Vertex[:n]
	if len(p.owners) == 0 {
		return solution
	}
	all, starts := nesting.Pack(sets, len(p.Graph.B))
	var members, owners []uint32
	before := make([]int, len(all)+1) // members up to each place
	for at, v := range all {
		if int(v) < n {
			members = append(members, v)
		} else {
			owners = append(owners, p.owners[int(v)-n])
		}
		before[at+1] = len(members)
	}
	for s := range sets {
		lo, hi := starts[s], starts[s]+len(sets[s].Members)
		if sets[s].Members = slices.Clip(members[before[lo]:before[hi]]); hi-lo > len(sets[s].Members) {
			sets[s].AtMinimum = slices.Clip(owners[lo-before[lo] : hi-before[hi]])
		}
	}
	solution.Prices.Sets = sets
	return solution
}

// meetDemands solves a task whose useful edges can meet the minimum loads.
func meetDemands(ctx context.Context, task subgraph.Task) round.Solution {
	g, p := task.Graph, pad(task)
	size, largest := task.Goal.Magnitude/float64(len(g.B)), 0.0
	for _, price := range task.Prices {
		size = max(size, math.Abs(price))
	}
	for e, edge := range g.Edges {
		if largest = max(largest, math.Abs(edge.Weight)); task.Amounts[e] > 0.5 || edge.Weight > 0 {
			size = max(size, math.Abs(edge.Weight))
		}
	}
	// No path gains or loses more than this.
	deepest := 4 * float64(len(p.Graph.B)) * max(largest, size)
	if scale := task.Goal.Scale; task.Goal.Exact && scale > 0 {
		size, deepest = max(size, 1/scale), min(max(deepest, 1/scale), mostDepthUnits/scale)
	}
	for depth := firstDepth * size; ; depth *= deepening {
		p.setDepth(min(depth, deepest, math.MaxFloat64/8))
		solution := p.solve(ctx)
		if unmet, _ := g.Unmet(solution.Counts[:len(g.Edges)]); unmet == 0 || solution.Gap == 1 || !(depth < deepest) {
			return p.unpad(solution)
		}
		p.Prices, p.Amounts = solution.Prices.Spread(), slices.Clone(p.Amounts)
		for e, count := range solution.Counts {
			p.Amounts[e] = max(float32(count), min(p.Amounts[e], task.LeastAmount))
		}
	}
}

// Amounts returns the counts of a matching as amounts.
func Amounts(counts []uint32) []float32 {
	amounts := make([]float32, len(counts))
	for e, count := range counts {
		amounts[e] = float32(count)
	}
	return amounts
}
