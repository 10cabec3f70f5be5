package order

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// randomWords are of any length, often tied, and often in a few sorted runs.
func randomWords(seed uint64) []uint64 {
	rng := rand.New(rand.NewPCG(seed, 1))
	values, distinct := make([]uint64, 1+rng.IntN(1+rng.IntN(300))), []uint64{1, 3, 1000, math.MaxUint64}[seed%4]
	for i := range values {
		values[i] = math.MaxUint64 - rng.Uint64N(distinct)
	}
	for run := range slices.Chunk(values, 1+rng.IntN(len(values))) {
		if rng.IntN(3) > 0 {
			slices.Sort(run)
		}
	}
	return values
}

func TestSortAndSelectAgreeWithTheLibrary(t *testing.T) {
	for seed := range uint64(3000) {
		values := randomWords(seed)
		want, k := slices.Sorted(slices.Values(values)), int(seed)%len(values)
		if got, _ := Sort(slices.Clone(values), nil); !slices.Equal(got, want) {
			t.Fatalf("seed %d: sorted to %v", seed, got)
		}
		if got := Select(values, k); got != want[k] || slices.Max(values[:k+1]) != got || slices.Min(values[k:]) != got {
			t.Fatalf("seed %d: value %d is %v, not %v, in %v", seed, k, want[k], got, values)
		}
	}
}

func TestBitsSortLikeTheirFloats(t *testing.T) {
	floats := []float32{float32(math.Inf(-1)), -math.MaxFloat32, -1, -1e-40, 0, 1e-40, 1, 1.5, float32(math.Inf(1))}
	for i, x := range floats {
		if Float(Of(x)) != x || i > 0 && Of(floats[i-1]) >= Of(x) {
			t.Errorf("%v has the bits %x", x, Of(x))
		}
	}
}
