package blossom

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/state/statetest"
)

func TestOptimaAgreeWithBruteForce(t *testing.T) {
	for seed := range uint64(4000) {
		in := statetest.Random(seed, 11)
		vertices, edges := make([]Vertex, len(in.B)), make([]Edge, len(in.Edges))
		for v, b := range in.B {
			vertices[v].Slack = b
		}
		for e := range in.Edges {
			edge := &in.Edges[e]
			edge.Weight = 2 * math.Ceil(9*edge.Weight)
			edges[e] = Edge{U: edge.U, V: edge.V, Limit: in.Capacities[e], Weight: int64(edge.Weight)}
		}
		_, status := Solve(t.Context(), vertices, edges, false)
		counts := make([]uint32, len(edges))
		for e, edge := range edges {
			counts[e] = edge.Count
		}
		if weight, err := in.Weigh(in.WorkingSet().Matching(counts)); status != Solved || err != nil || weight != in.Optimum() {
			t.Fatalf("seed %d: status %d and weight %v, want %v; %v", seed, status, weight, in.Optimum(), err)
		}
	}
}

// band pairs off n vertices on a line, each with one of its next few.
func band(n int) (vertices []Vertex, edges []Edge) {
	rng := rand.New(rand.NewPCG(1, 1))
	for u := range uint32(n) {
		vertices = append(vertices, Vertex{Floor: NoFloor, Slack: 1})
		for v := u + 1; v < min(u+6, uint32(n)); v++ {
			edges = append(edges, Edge{U: u, V: v, Limit: state.Unlimited, Weight: -2 * (10*int64(v-u) + rng.Int64N(40))})
		}
	}
	return vertices, edges
}

func TestNestedSetsProveALongBand(t *testing.T) {
	vertices, edges := band(20_000)
	found, status := Solve(t.Context(), vertices, edges, false)
	var weight, bound int64
	depths, deepest := make([]int, len(found.Sets)+1), 0
	for s, set := range found.Sets {
		bound += int64(set.Size/2) * set.Price
		depths[s+1] = depths[set.Parent+1] + 1
		deepest = max(deepest, depths[s+1])
	}
	for _, vertex := range vertices {
		bound += vertex.Price
	}
	for _, edge := range edges {
		weight += int64(edge.Count) * edge.Weight
		paid := vertices[edge.U].Price + vertices[edge.V].Price
		a, b := found.Innermost[edge.U], found.Innermost[edge.V]
		for a != b {
			a, b = found.Sets[max(a, b)].Parent, min(a, b)
		}
		for ; a >= 0; a = found.Sets[a].Parent {
			paid += found.Sets[a].Price
		}
		if paid < edge.Weight {
			t.Fatalf("%+v is paid %d", edge, paid)
		}
	}
	if status != Solved || weight != bound || deepest < 20 {
		t.Errorf("status %d, weight %d and bound %d, with sets %d deep", status, weight, bound, deepest)
	}
}

func TestAnOddBandCannotBeFilled(t *testing.T) {
	vertices, edges := band(101)
	if _, status := Solve(t.Context(), vertices, edges, false); status != OutOfRange {
		t.Errorf("status %d", status)
	}
}

// A lateContext ends after it has been asked some number of times.
type lateContext struct {
	context.Context
	left int
}

func (c *lateContext) Err() error {
	if c.left--; c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestAnEndedContextStopsTheSearchAtOnce(t *testing.T) {
	vertices, edges := band(20_000)
	ctx := &lateContext{t.Context(), 20}
	if _, status := Solve(ctx, vertices, edges, false); status != Interrupted || ctx.left != -1 {
		t.Fatalf("status %d, after %d more looks at the context", status, -1-ctx.left)
	}
	for _, edge := range edges {
		vertices[edge.U].Slack += edge.Count
		vertices[edge.V].Slack += edge.Count
	}
	for v, vertex := range vertices {
		if vertex.Slack != 1 {
			t.Fatalf("the load and the slack of vertex %d add up to %d", v, vertex.Slack)
		}
	}
}
