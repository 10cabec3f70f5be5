package parquet

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestBitsOfEveryWidthInAnySteps(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for trial := range 65 * 40 {
		width, want := trial%65, make([]int64, 1+random.IntN(300))
		size := (len(want)*width + 7) / 8
		// What lies past the values, if anything does, must not show in them.
		packed := slices.Repeat([]byte{0xff}, size+random.IntN(2)*random.IntN(80))
		packed = slices.Clip(packed)[:size]
		for i := range want {
			want[i] = int64(random.Uint64() >> (64 - width))
			for bit := range width {
				at := i*width + bit
				packed[at/8] ^= byte(^want[i]>>bit&1) << (at % 8)
			}
		}
		r, got := bitReader{bytes: packed, width: width}, slices.Repeat([]int64{-1}, len(want))
		for rest := got; len(rest) > 0; {
			n := 1 + random.IntN(len(rest))
			if !r.read(rest[:n]) {
				t.Fatalf("width %d: the bytes ran out", width)
			}
			rest = rest[n:]
		}
		if !slices.Equal(got, want) {
			t.Fatalf("width %d: got %v, want %v", width, got, want)
		}
		if width > 0 && r.read(make([]int64, 8)) {
			t.Fatalf("width %d: read past the end", width)
		}
	}
}
