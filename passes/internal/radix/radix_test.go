package radix

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestEntriesComeByKeyAndThenByArrival(t *testing.T) {
	var h Heap
	for seed := range uint64(50) {
		rng, last := rand.New(rand.NewPCG(seed, 1)), int64(0)
		var waiting []Entry
		for item := range uint32(500) {
			entry := Entry{Key: last + rng.Int64N(1<<rng.IntN(50)), Item: item}
			h.Push(entry)
			waiting = append(waiting, entry)
			if rng.IntN(3) > 0 {
				continue
			}
			slices.SortStableFunc(waiting, func(a, b Entry) int { return cmp.Compare(a.Key, b.Key) })
			got := h.PopSeveral(1 + rng.IntN(3))
			if len(got) == 0 || !slices.Equal(got, waiting[:len(got)]) || got[0].Key != got[len(got)-1].Key {
				t.Fatalf("seed %d: got %v, want %v first", seed, got, waiting[0])
			}
			waiting, last = waiting[len(got):], got[0].Key
		}
		if left := slices.Collect(h.Drain); len(left) != len(waiting) {
			t.Fatalf("seed %d: %d entries were left, want %d", seed, len(left), len(waiting))
		}
		if entry, ok := h.Pop(); ok {
			t.Fatalf("seed %d: a drained heap has %v", seed, entry)
		}
	}
}
