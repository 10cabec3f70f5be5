package codec

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestRoundTrip(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	weightKinds := []struct {
		bytes int // at most, for each row
		draw  func() float64
	}{
		{0, func() float64 { return 0.1 }},
		{1, func() float64 { return float64(random.IntN(200) - 100) }},
		{2, func() float64 { return float64(random.IntN(1000)) / 1000 }},
		{4, func() float64 { return float64(random.Int32()) }},
		{4, func() float64 { return float64(random.Float32()) }},
		{4, func() float64 { return math.Copysign(0, random.NormFloat64()) }},
		{8, random.Float64},
		{8, func() float64 { return []float64{5e-324, math.MaxFloat64, 1 << 31, 1}[random.IntN(4)] }},
	}
	var encoder Encoder
	var decoder Decoder
	for _, n := range []int{1, 2, 4, 5, 6, 7, 8, 9, 100, MaxRows - 1, MaxRows} {
		for width := range 5 {
			for _, kind := range weightKinds {
				var in Rows
				for range n {
					x := random.Uint32() >> (32 - 8*width)
					in.U, in.V, in.Weight = append(in.U, x), append(in.V, ^x), append(in.Weight, kind.draw())
				}
				if width%2 == 1 {
					in.Capacity = in.U
				}
				data := encoder.Append(nil, &in)
				if most := 32 + n*(2*width+kind.bytes) + width*len(in.Capacity); len(data) > min(most, MaxBytes) {
					t.Errorf("%d rows of width %d take %d bytes, over %d", n, width, len(data), most)
				}
				out, rest, err := decoder.Decode(data)
				sameBits := func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }
				if err != nil || len(rest) > 0 || !slices.Equal(in.U, out.U) || !slices.Equal(in.V, out.V) ||
					!slices.EqualFunc(in.Weight, out.Weight, sameBits) || !slices.Equal(in.Capacity, out.Capacity) {
					t.Fatalf("%d rows of width %d came back changed, error %v", n, width, err)
				}
				if _, _, err := decoder.Decode(data[:random.IntN(len(data))]); err == nil {
					t.Errorf("%d rows of width %d: a truncated block was accepted", n, width)
				}
			}
		}
	}
}
