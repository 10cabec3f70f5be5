package rounding

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/passes/internal/subgraph/subgraphtest"
	"github.com/bmstream/bmstream/round"
	"github.com/bmstream/bmstream/state/statetest"
)

func TestTheDoubleCoverLeadsToTheMostUses(t *testing.T) {
	for seed := range uint64(400) {
		in := statetest.Random(seed, 7)
		for e := range in.Edges {
			in.Edges[e].Weight = 1
		}
		g := subgraphtest.Of(in)
		g.Demands = &subgraph.Demands{Min: g.B}
		p := weightless(g, make([]float32, len(g.Edges)))
		counts, prices := reachByCover(t.Context(), p.Task)
		start, err := in.Weigh(g.Matching(counts))
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		// An odd cycle has three vertices or more, and loses half a use.
		optimum := in.Optimum()
		if start < optimum-math.Ceil(float64(len(g.B))/6) {
			t.Errorf("seed %d: the start has %v uses of %v", seed, start, optimum)
		}
		found := round.Improve(t.Context(), p.indexed(), counts, prices, p.Goal)
		if uses, err := in.Weigh(g.Matching(found.Counts)); err != nil || uses != optimum {
			t.Errorf("seed %d: %v uses of %v (%v)", seed, uses, optimum, err)
		}
	}
}

// A vertex can end one open trail, and begin one closed one.
func TestRoundingHalvesMovesLoadsOnlyAtTheEndsOfTrails(t *testing.T) {
	for seed := range uint64(400) {
		g, random := subgraphtest.Of(statetest.Random(seed, 12)), rand.New(rand.NewPCG(seed, 0))
		halves := make([]uint32, len(g.Edges))
		for e := range halves {
			halves[e] = random.Uint32N(4)
		}
		before := g.Loads(halves)
		for v, load := range g.Loads(roundHalves(g, slices.Clone(halves))) {
			if 2*load > before[v]+1 || 2*load+3 < before[v] {
				t.Fatalf("seed %d: vertex %d went from %d halves to %d units", seed, v, before[v], load)
			}
		}
	}
}
