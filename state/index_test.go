package state

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
)

func TestIndexAndMatchingIgnoreThreads(t *testing.T) {
	const n = 30_000
	rng := rand.New(rand.NewPCG(1, 2))
	var edges []Edge
	var b, capacities, counts []uint32
	var matching []Match
	for u := range uint32(n) {
		b = append(b, 1+rng.Uint32N(3))
		for v := u + 1 + rng.Uint32N(n/4); v < n; v += 1 + rng.Uint32N(n/4) {
			edge, count := Edge{Pair{u, v}, rng.Float64()}, rng.Uint32N(3)
			edges, capacities, counts = append(edges, edge), append(capacities, 1+rng.Uint32N(3)), append(counts, count)
			if count > 0 {
				matching = append(matching, Match{edge.Pair, edge.Weight, count})
			}
		}
	}
	want := NewWorkingSet(b, edges, slices.Clone(capacities))
	for e, edge := range edges {
		if found, ok := want.Find(edge.V, edge.U); !ok || int(found) != e {
			t.Fatalf("edge %d is found as %d, %v", e, found, ok)
		}
	}
	for threads := range 6 {
		got := NewSharedWorkingSet(b, edges, slices.Clone(capacities), threads)
		if !slices.Equal(got.Matching(counts), matching) {
			t.Errorf("%d threads list another matching", threads)
		}
		if got.Threads = want.Threads; !reflect.DeepEqual(got, want) {
			t.Errorf("%d threads build another index", threads)
		}
	}
}
