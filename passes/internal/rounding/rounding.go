// Package rounding turns a fractional matching of the working set into an integral
// one that is good enough, as cheaply as it can. All weights must be positive.
//
// No result exceeds a b or an edge's capacity. Its cost is a few sweeps of the edges, and
// that of the flow or of package round where greedy rounding does not reach the goal.
package rounding

import (
	"context"
	"math"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/maxflow"
	"github.com/bmstream/bmstream/passes/internal/reduce"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/passes/internal/tactic"
	"github.com/bmstream/bmstream/round"
	"github.com/bmstream/bmstream/state"
)

// A Task is a fractional matching and its prices. Neither need be feasible.
type Task struct {
	Graph   *subgraph.Graph
	Amounts []float32
	Prices  []float64

	// Edges with less than LeastAmount may be left out of the search.
	LeastAmount float32

	Goal     round.Goal
	FlowFits func(edges int64) bool // in memory
	Reclaim  func()
}

// Solve returns a maximal matching that meets the task's goal on its useful edges,
// or the best so far if ctx ends or the goal's work is spent. The prices are nil if
// it needed none to reach the goal's weight.
func Solve(ctx context.Context, task Task) (solution round.Solution) {
	g := task.Graph
	useful := g.Select(func(e int) bool { return task.Amounts[e] >= task.LeastAmount })
	if sides := g.Sides(useful); sides == nil || ctx.Err() != nil {
		solution = general(ctx, task)
	} else {
		if tactic.Paths.On() {
			solution.Counts = byPaths(ctx, task, sides)
		}
		if solution.Counts == nil || g.Weight(solution.Counts) < task.Goal.Weight && ctx.Err() == nil {
			solution = byFlow(ctx, task, useful)
		}
	}
	solution.Weight = g.Weight(solution.Counts)
	return solution
}

// TwoSided reports whether a graph has no odd cycle, so that Solve is quick on it.
func TwoSided(g *subgraph.Graph) bool {
	return g.Sides(g.Select(func(int) bool { return true })) != nil
}

const (
	// An edge with less than leastSupport is seldom tight enough for a path.
	leastSupport = 0.05

	// The last few paths are the longest, so these shares of the gap go without: of the
	// vertices in byPaths, and of the capacity in byFlow.
	leftoverVertices = 0.1
	leftoverCapacity = 0.5

	// The flow's weight is nearer to the optimum than its prices can show.
	provenPerGap = 2
)

// byPaths rounds the amounts, and gives each vertex its load back along paths of the edges that
// have a fair amount. Those are all nearly tight, so their weights hardly matter.
func byPaths(ctx context.Context, task Task, sides []bool) []uint32 {
	g := task.Graph
	counts := Start(g, task.Amounts)
	left := slices.Clone(g.B)
	loads := make([]float32, len(g.B))
	for e, edge := range g.Edges {
		loads[edge.U] += task.Amounts[e]
		loads[edge.V] += task.Amounts[e]
		count := min(counts[e], left[edge.U], left[edge.V])
		counts[e], left[edge.U], left[edge.V] = count, left[edge.U]-count, left[edge.V]-count
	}
	least := left
	for v, load := range loads {
		least[v] = uint32(min(float64(load)+0.5, float64(g.B[v])))
	}
	support := g.Select(func(e int) bool { return task.Amounts[e] > leastSupport })
	flow := maxflow.Task{Graph: g, Adjacency: g.Adjacency(support), Least: least, Counts: counts}
	flow.Leftover = int(leftoverVertices * task.Goal.Gap * float64(len(g.B)))
	flow.FillBoth(ctx, sides, nil)
	Fill(g, counts)
	return counts
}

// byFlow minds the weights, and so gives prices too.
func byFlow(ctx context.Context, task Task, useful []uint32) round.Solution {
	// Where memory is short, it does without the edges of least amount.
	for least := task.LeastAmount; least < leastSupport && !task.FlowFits(int64(len(useful))); {
		least = min(4*least, leastSupport)
		useful = task.Graph.Select(func(e int) bool { return task.Amounts[e] >= least })
	}
	g := task.Graph.Part(useful)
	start := Start(g, subgraph.Pick(g.Threads, task.Amounts, useful))
	answer := reduce.Solve(ctx, reduce.Task{
		Graph: g, Counts: start, Prices: task.Prices, Reclaim: task.Reclaim,
		Gap: provenPerGap * task.Goal.Gap, Leftover: leftoverCapacity * task.Goal.Gap,
	})
	counts := make([]uint32, len(task.Graph.Edges))
	for i, e := range useful {
		counts[e] = answer.Counts[i]
	}
	Fill(task.Graph, counts)
	if answer.Status != reduce.Solved {
		return round.Solution{Counts: counts}
	}
	return round.Solution{Counts: counts, Prices: answer.Prices}
}

// Fill makes a matching maximal.
func Fill(g *subgraph.Graph, counts []uint32) { round.Fill(unindexed(g), counts) }

// unindexed is for the functions of package round that read no arcs.
func unindexed(g *subgraph.Graph) *state.WorkingSet {
	return &state.WorkingSet{B: g.B, Edges: g.Edges, Limits: g.Limits, Threads: g.Threads}
}

// general tries greedy rounding, short paths and longer searches, in order of cost.
func general(ctx context.Context, task Task) round.Solution {
	g, wanted := task.Graph, task.Goal.Weight
	if wanted == 0 {
		wanted = math.Inf(1)
	}
	counts := round.Greedy(unindexed(g), task.Amounts)
	weight := g.Weight(counts)
	if weight >= wanted || ctx.Err() != nil {
		return round.Solution{Counts: counts}
	}

	ws := state.NewSharedWorkingSet(g.B, g.Edges, g.Limits, g.Threads)
	round.Swap(ws, task.Amounts, counts, wanted-weight)
	if g.Weight(counts) >= wanted || ctx.Err() != nil {
		return round.Solution{Counts: counts}
	}
	return round.Improve(ctx, ws, counts, task.Prices, task.Goal)
}
