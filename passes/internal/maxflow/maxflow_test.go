package maxflow

import (
	"slices"
	"testing"

	"github.com/bmstream/bmstream/passes/internal/subgraph/subgraphtest"
)

func TestBothSidesGetTheMostUsesThatBruteForceFinds(t *testing.T) {
	for seed := range uint64(1500) {
		in := subgraphtest.TwoSided(seed, 12)
		for e := range in.Edges {
			in.Edges[e].Weight = 1
		}
		g := subgraphtest.Of(in)
		all, prices := g.All(), make([]float64, len(g.B))
		task := Task{Graph: g, Adjacency: g.Adjacency(all), Least: slices.Clone(g.B), Counts: make([]uint32, len(g.Edges))}
		task.FillBoth(t.Context(), g.Sides(all), prices)
		if uses, err := in.Weigh(g.Matching(task.Counts)); err != nil || uses != in.Optimum() {
			t.Fatalf("seed %d: %v uses, want %v; %v", seed, uses, in.Optimum(), err)
		}
		for v, load := range g.Loads(task.Counts) {
			if load < g.B[v] && prices[v] != -1 {
				t.Fatalf("seed %d: vertex %d is short at the price %v", seed, v, prices[v])
			}
		}
	}
}
