package state

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSharedAddsUpTheSetsAroundBothEnds(t *testing.T) {
	const n = 40
	for seed := range uint64(50) {
		random := rand.New(rand.NewPCG(seed, 0))
		var sets []OddSet
		var split func(members []uint32)
		split = func(members []uint32) {
			if len(members) < 2 {
				return
			}
			if random.IntN(4) > 0 {
				sets = append(sets, OddSet{Members: members, Price: float64(1 + random.IntN(100))})
			}
			cut := 1 + random.IntN(len(members)-1)
			split(members[:cut])
			split(members[cut:])
		}
		all := make([]uint32, n)
		for i, v := range random.Perm(n) {
			all[i] = uint32(v)
		}
		split(all)
		family, laminar := NewLaminar(n, sets)
		if !laminar {
			t.Fatalf("seed %d: nested sets were taken to cross", seed)
		}
		for u := range uint32(n) {
			for v := range u {
				want := 0.0
				for _, set := range sets {
					if slices.Contains(set.Members, u) && slices.Contains(set.Members, v) {
						want += set.Price
					}
				}
				if got := family.Shared(u, v); got != want {
					t.Fatalf("seed %d: Shared(%d, %d) = %v, want %v", seed, u, v, got, want)
				}
			}
		}
	}
}
