// Package rounding turns a fractional matching of the working set into an integral
// one that is good enough, as cheaply as it can. All weights must be positive.
//
// No result exceeds a b or an edge's capacity. Its cost is a few sweeps of the edges, and
// that of the flow or of package round where greedy rounding does not reach the goal.
package rounding

import (
	"context"

	"github.com/bmstream/bmstream/passes/internal/flow"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/round"
	"github.com/bmstream/bmstream/state"
)

// Solve returns a maximal matching that meets the task's goal on the edges of at least some
// amount, or the best so far if ctx ends or the goal's work is spent. The prices are nil if
// it needed none to reach the goal's weight.
func Solve(ctx context.Context, task flow.Task, leastAmount float32) (solution round.Solution) {
	g := task.Graph
	useful := g.Select(func(e int) bool { return task.Amounts[e] >= leastAmount })
	if sides := g.Sides(useful); sides != nil && ctx.Err() == nil {
		solution = flow.Solve(ctx, task, useful, sides)
		Fill(g, solution.Counts)
	} else {
		solution = general(ctx, task)
	}
	solution.Weight = g.Weight(solution.Counts)
	return solution
}

// TwoSided reports whether a graph has no odd cycle, so that Solve is quick on it.
func TwoSided(g *subgraph.Graph) bool {
	return g.Sides(g.All()) != nil
}

// Start rounds each amount, which may overfill a few vertices.
func Start(g *subgraph.Graph, amounts []float32) []uint32 {
	return flow.RoundOff(g, amounts, g.All())
}

// Fill makes a matching maximal.
func Fill(g *subgraph.Graph, counts []uint32) { round.Fill(unindexed(g), counts) }

// unindexed is for the functions of package round that read no arcs.
func unindexed(g *subgraph.Graph) *state.WorkingSet {
	return &state.WorkingSet{B: g.B, Edges: g.Edges, Limits: g.Limits, Threads: g.Threads}
}

// general tries greedy rounding, short paths and longer searches, in order of cost.
func general(ctx context.Context, task flow.Task) round.Solution {
	g, wanted := task.Graph, task.Goal.Weight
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
