package flow

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/passes/internal/subgraph/subgraphtest"
	"github.com/bmstream/bmstream/round"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/state/statetest"
)

// poorStart has amounts and prices that are drawn at random.
func poorStart(g *subgraph.Graph, seed uint64, gap float64) Task {
	rng := rand.New(rand.NewPCG(seed, 2))
	task := Task{Graph: g, Amounts: make([]float32, len(g.Edges)), Goal: round.Goal{Gap: gap}}
	for e := range g.Edges {
		task.Amounts[e] = rng.Float32() * float32(g.Units(e)) * float32(rng.IntN(3))
	}
	for range g.B {
		task.Prices = append(task.Prices, g.Heaviest()*rng.Float64()*float64(rng.IntN(3)))
	}
	return task
}

func solve(ctx context.Context, task Task) round.Solution {
	all := task.Graph.All()
	return Solve(ctx, task, all, task.Graph.Sides(all))
}

func TestMeetsItsGapFromAnyStart(t *testing.T) {
	for seed := range uint64(3000) {
		in, gap := subgraphtest.TwoSided(seed, 11), []float64{0.05, 1e-3, 1e-9}[seed%3]
		task := poorStart(subgraphtest.Of(in), seed, gap)
		solution := solve(t.Context(), task)
		weight, err := in.Weigh(task.Graph.Matching(solution.Counts))
		if optimum := in.Optimum(); err != nil || weight < (1-gap)*optimum || solution.Gap > gap {
			t.Fatalf("seed %d: weight %v of %v, at a gap of %v: %v", seed, weight, optimum, solution.Gap, err)
		}
	}
}

// market has users who all want the same few items, in whole stars.
func market(users, items int, userB, itemB, capacity uint32) *subgraph.Graph {
	rng := rand.New(rand.NewPCG(1, 1))
	in := statetest.Instance{B: append(slices.Repeat([]uint32{userB}, users), slices.Repeat([]uint32{itemB}, items)...)}
	for u := range users {
		for i := u % 2; i < items; i += 1 + rng.IntN(3) {
			in.Edges = append(in.Edges, state.Edge{Pair: state.Pair{U: uint32(u), V: uint32(users + i)}, Weight: float64(1 + 3*i/items + rng.IntN(3))})
			in.Capacities = append(in.Capacities, capacity)
		}
	}
	return subgraphtest.Of(in)
}

func TestHubsTiesAndLargeAmountsTakeLittleWork(t *testing.T) {
	for name, g := range map[string]*subgraph.Graph{
		"hubs":          market(6000, 12, 1, 500, 1),
		"large amounts": market(200, 200, 1e9, 1e9, state.Unlimited),
	} {
		task := poorStart(g, 1, 1e-4)
		task.Goal.Work = 1000 * int64(len(g.Edges))
		if solution := solve(t.Context(), task); solution.Gap > task.Goal.Gap {
			t.Errorf("%s: a gap of %v", name, solution.Gap)
		}
	}
}

func TestIsFeasibleWhenStopped(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for seed := range uint64(300) {
		in := subgraphtest.TwoSided(seed, 14)
		task := poorStart(subgraphtest.Of(in), seed, 1e-9)
		if _, err := in.Weigh(task.Graph.Matching(solve(ended, task).Counts)); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
}

func TestSidesExistWithoutAnOddCycle(t *testing.T) {
	for seed := range uint64(1000) {
		g := subgraphtest.Of(statetest.Random(seed, 9))
		crossed := func(side func(v uint32) bool) bool {
			return !slices.ContainsFunc(g.Edges, func(edge state.Edge) bool { return side(edge.U) == side(edge.V) })
		}
		possible := false
		for sides := range 1 << len(g.B) {
			possible = possible || crossed(func(v uint32) bool { return sides>>v&1 == 1 })
		}
		if side := g.Sides(g.All()); (side != nil) != possible || possible && !crossed(func(v uint32) bool { return side[v] }) {
			t.Fatalf("seed %d: the sides are %v", seed, side)
		}
	}
}
