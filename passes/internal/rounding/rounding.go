// Package rounding turns a fractional matching of the working set into an integral
// one, with the solver that suits its edges.
//
// No result exceeds a b or an edge's capacity. Its cost is that of the flow or the blossom
// algorithm, where greedy rounding does not reach the goal.
package rounding

import (
	"context"
	"math"

	"github.com/bmstream/bmstream/passes/internal/flow"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/round"
	"github.com/bmstream/bmstream/state"
)

// Solve returns a maximal matching that meets the task's goal on its useful edges,
// or the best so far if ctx ends or the goal's work is spent. The prices are nil if
// it needed none to reach the goal's weight. Under demands the matching need not be maximal,
// and the caller must check that it meets them.
func Solve(ctx context.Context, task subgraph.Task) (solution round.Solution) {
	if task.Graph.Demands != nil {
		solution = meetDemands(ctx, task)
	} else if ctx.Err() != nil {
		solution = round.Solution{Counts: round.Greedy(unindexed(task.Graph), task.Amounts), Gap: 1}
	} else if side := flow.Sides(task); side != nil {
		solution = flow.Solve(ctx, task, side)
		if !task.Goal.Exact || solution.Gap > 0 {
			round.Fill(unindexed(task.Graph), solution.Counts)
		}
		if task.Goal.Exact && solution.Gap > 0 && task.Goal.Work == 0 && ctx.Err() == nil {
			// Weights of nearly 53 bits leave no room for a tolerance.
			solution = round.Improve(ctx, indexed(task.Graph), solution.Counts, solution.Prices.Vertex, task.Goal)
		}
	} else {
		solution = general(ctx, task)
	}
	solution.Weight = task.Graph.Weight(solution.Counts)
	return solution
}

// TwoSided reports whether a graph has no odd cycle, so that Solve is quick on it.
func TwoSided(g *subgraph.Graph) bool { return flow.Sides(subgraph.Task{Graph: g}) != nil }

func indexed(g *subgraph.Graph) *state.WorkingSet {
	return state.NewSharedWorkingSet(g.B, g.Edges, g.Limits, g.Threads)
}

// unindexed is for the functions of package round that read no arcs.
func unindexed(g *subgraph.Graph) *state.WorkingSet {
	return &state.WorkingSet{B: g.B, Edges: g.Edges, Limits: g.Limits, Threads: g.Threads}
}

// general tries greedy rounding, short paths and the blossom algorithm, in order of cost.
func general(ctx context.Context, task subgraph.Task) round.Solution {
	g, wanted := task.Graph, task.Goal.Weight
	if wanted == 0 {
		wanted = math.Inf(1)
	}
	counts := round.Greedy(unindexed(g), task.Amounts)
	weight := g.Weight(counts)
	if weight >= wanted || ctx.Err() != nil {
		return round.Solution{Counts: counts, Gap: 1}
	}

	ws := indexed(g)
	round.Swap(ws, task.Amounts, counts, wanted-weight)
	if g.Weight(counts) >= wanted || ctx.Err() != nil {
		return round.Solution{Counts: counts, Gap: 1}
	}
	return round.Improve(ctx, ws, counts, task.Prices, task.Goal)
}
