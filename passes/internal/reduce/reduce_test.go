package reduce

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bmstream/bmstream/passes/internal/exact"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/passes/internal/subgraph/subgraphtest"
	"github.com/bmstream/bmstream/state/statetest"
)

func taskOf(g *subgraph.Graph) Task { return Task{Graph: g, PerOne: 1, Reclaim: func() {}} }

// whole returns an instance with whole weights. Every third has b large enough for the double cover.
func whole(seed uint64, vertices int) statetest.Instance {
	in := statetest.Random(seed, vertices)
	if seed%5 == 0 {
		in = subgraphtest.TwoSided(seed, vertices)
	}
	for e := range in.Edges {
		in.Edges[e].Weight = math.Ceil(7 * in.Edges[e].Weight)
	}
	return in
}

// proven fails unless an answer is feasible and its prices prove it optimal. It returns its weight.
func proven(t *testing.T, seed uint64, g *subgraph.Graph, answer Answer) float64 {
	t.Helper()
	for v, load := range g.Loads(answer.Counts) {
		if load > g.B[v] || g.Demands != nil && load < g.Demands.Min[v] {
			t.Fatalf("seed %d: vertex %d has the load %d", seed, v, load)
		}
	}
	for e, count := range answer.Counts {
		if count > g.Limit(e) {
			t.Fatalf("seed %d: edge %d is used %d times", seed, e, count)
		}
	}
	proof, ok := exact.Prove(g, exact.Grid{PerOne: 1}, answer.Prices, g.Matching(answer.Counts), 0)
	if answer.Status != Solved || !ok || proof.Certificate.Bound != proof.Weight {
		t.Fatalf("seed %d: status %d, weight %v, bound %v", seed, answer.Status, proof.Weight, proof.Certificate.Bound)
	}
	return proof.Weight
}

func TestOptimaAgreeWithBruteForce(t *testing.T) {
	for seed := range uint64(3000) {
		in := whole(seed, 10)
		g := subgraphtest.Of(in)
		if got, want := proven(t, seed, g, Solve(t.Context(), taskOf(g))), in.Optimum(); got != want {
			t.Fatalf("seed %d: weight %v, want %v", seed, got, want)
		}
	}
}

// demanding gives a graph weights of both signs, and minimum loads up to those of a random matching.
func demanding(g *subgraph.Graph, rng *rand.Rand) (counts []uint32) {
	counts, left, shift := make([]uint32, len(g.Edges)), slices.Clone(g.B), float64(rng.IntN(3)*rng.IntN(400))
	for _, e := range rng.Perm(len(g.Edges)) {
		edge := &g.Edges[e]
		edge.Weight -= shift
		counts[e] = min(g.Limit(e), left[edge.U], left[edge.V])
		left[edge.U], left[edge.V] = left[edge.U]-counts[e], left[edge.V]-counts[e]
	}
	g.Demands = &subgraph.Demands{Min: g.Loads(counts), FirstDst: uint32(len(g.B))}
	for v := range g.B {
		if rng.IntN(4) == 0 {
			g.Demands.Min[v] = rng.Uint32N(g.Demands.Min[v] + 1)
		}
	}
	return counts
}

func TestAnyStartGivesAProvenOptimum(t *testing.T) {
	for seed := range uint64(3000) {
		in, rng := whole(seed, 10+int(seed%7*20)), rand.New(rand.NewPCG(seed, 2))
		for v := range in.B {
			in.B[v] *= 1 + rng.Uint32N([]uint32{1, 1, 1000}[seed%3])
		}
		g := subgraphtest.Of(in)
		task := taskOf(g)
		task.Counts = demanding(g, rng)
		want := proven(t, seed, g, Solve(t.Context(), taskOf(g)))
		for range g.B {
			task.Prices = append(task.Prices, 500*rng.NormFloat64())
		}
		if got := proven(t, seed, g, Solve(t.Context(), task)); got != want {
			t.Fatalf("seed %d: weight %v from a random start, and %v from none", seed, got, want)
		}
		task.Gap, task.PerOne = 0.05, 0
		if rough := Solve(t.Context(), task); g.Unmet(rough.Counts) > 0 || g.Weight(rough.Counts) > want {
			t.Fatalf("seed %d: the rough answer lacks %d units and weighs %v", seed, g.Unmet(rough.Counts), g.Weight(rough.Counts))
		}
	}
}

func TestReachProvesWhatItLacks(t *testing.T) {
	short := 0
	for seed := range uint64(3000) {
		in, rng := whole(seed, 10+int(seed%7*20)), rand.New(rand.NewPCG(seed, 3))
		g := subgraphtest.Of(in)
		g.Demands = &subgraph.Demands{Min: slices.Clone(g.B), FirstDst: uint32(len(g.B))}
		for v := range g.B {
			g.Demands.Min[v] -= rng.Uint32N(g.B[v]+1) * uint32(seed%2)
		}
		task := taskOf(g)
		task.Counts = make([]uint32, len(g.Edges))
		answer := Reach(t.Context(), task)
		proof, _ := exact.Prove(g.Weightless(), exact.Grid{PerOne: 1}, answer.Prices, nil, 0)
		lacking := g.Unmet(answer.Counts)
		if math.Abs(proof.Certificate.Bound+float64(lacking)) > 1e-9 || slices.Min(answer.Prices.Vertex) < -1 {
			t.Fatalf("seed %d: %d units are lacking, but the bound is %v", seed, lacking, proof.Certificate.Bound)
		}
		short += int(min(lacking, 1))
	}
	if short < 100 {
		t.Errorf("only %d instances fall short", short)
	}
}

func TestAnEndedContextLeavesAFeasibleMatching(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	in := whole(1, 100)
	g := subgraphtest.Of(in)
	answer := Solve(ctx, taskOf(g))
	if _, err := in.Weigh(g.Matching(answer.Counts)); err != nil || answer.Status != Interrupted {
		t.Errorf("status %d, %v", answer.Status, err)
	}
}
