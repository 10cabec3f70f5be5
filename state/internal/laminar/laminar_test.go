package laminar

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
)

// randomRuns returns parts of one list. Unless they may cross, they nest.
func randomRuns(rng *rand.Rand, vertices int, mayCross bool) (sets [][]uint32) {
	var members []uint32
	for _, v := range rng.Perm(vertices) {
		members = append(members, uint32(v))
	}
	var runs [][2]int
	for range rng.IntN(12) {
		lo := rng.IntN(vertices)
		hi := lo + 1 + rng.IntN(vertices-lo)
		if mayCross || !slices.ContainsFunc(runs, func(r [2]int) bool {
			return r[0] < lo && lo < r[1] && r[1] < hi || lo < r[0] && r[0] < hi && hi < r[1]
		}) {
			runs, sets = append(runs, [2]int{lo, hi}), append(sets, members[lo:hi:hi])
		}
	}
	return sets
}

func TestSharedStorageChangesNoAnswer(t *testing.T) {
	for seed := range uint64(3000) {
		rng := rand.New(rand.NewPCG(seed, 1))
		vertices, mayCross := 1+rng.IntN(20), seed%2 == 0
		shared := randomRuns(rng, vertices, mayCross)
		var copies [][]uint32
		for _, set := range shared {
			copies = append(copies, slices.Clone(set))
		}
		got, want := Arrange(shared, vertices), Arrange(copies, vertices)
		for _, s := range got.Crossing {
			got.Parent[s], want.Parent[s] = 0, 0
		}
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("seed %d: %+v, but from copies %+v", seed, got, want)
		}
		members, starts := Pack(shared, vertices)
		if !mayCross && len(members) > vertices {
			t.Fatalf("seed %d: %d members of %d vertices", seed, len(members), vertices)
		}
		for s, set := range shared {
			if !slices.Equal(members[starts[s]:][:len(set)], set) {
				t.Fatalf("seed %d: set %d is not at %d of %v", seed, s, starts[s], members)
			}
		}
	}
}
