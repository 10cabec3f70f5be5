package subgraph_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/passes/internal/subgraph/subgraphtest"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/state/statetest"
)

func TestFindAllAgreesWithFind(t *testing.T) {
	const vertices = 30
	for seed := range uint64(300) {
		g, random := subgraphtest.Of(statetest.Random(seed, vertices)), rand.New(rand.NewPCG(seed, 0))
		pairs := make([]state.Pair, random.IntN(100))
		for i := range pairs {
			pairs[i] = state.Pair{U: random.Uint32N(vertices), V: random.Uint32N(vertices)}
		}
		if seed%2 == 0 {
			slices.SortFunc(pairs, subgraph.Compare)
		}
		var want []int
		for _, pair := range pairs {
			if e, found := g.Find(pair); found {
				want = append(want, e)
			}
		}
		if got := slices.Collect(g.FindAll(pairs)); !slices.Equal(got, want) {
			t.Fatalf("seed %d: %v, want %v", seed, got, want)
		}
	}
}
