package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func draw[T any](n int, next func() T) []T {
	values := make([]T, n)
	for i := range values {
		values[i] = next()
	}
	return values
}

// spoil puts one of odd at a random row, half of the time.
func spoil[T any](r *rand.Rand, values []T, odd ...T) []T {
	if r.IntN(2) == 0 {
		values[r.IntN(len(values))] = odd[r.IntN(len(odd))]
	}
	return values
}

func bitsOf(weights []float64) (all []uint64) {
	for _, w := range weights {
		all = append(all, math.Float64bits(w))
	}
	return all
}

func randomBytes(r *rand.Rand, n int) []byte { return draw(n, func() byte { return byte(r.Uint32()) }) }

// Each case runs a kernel on n random rows and describes all that came of it.
// Outputs are longer than needed, to show a write past their end.
var cases = map[string]func(r *rand.Rand, n int) string{
	"Unpack": func(r *rand.Rand, n int) string {
		width, out := 1+r.IntN(4), make([]uint32, n+8)
		Unpack(out[:n], randomBytes(r, n*width), width, r.Uint32())
		return fmt.Sprint(out)
	},
	"Pack": func(r *rand.Rand, n int) string {
		width, out := 1+r.IntN(4), make([]byte, 4*n+32)
		Pack(out, draw(n, r.Uint32), width, r.Uint32())
		return fmt.Sprintf("%x %x", out[:n*width], out[n*width+PackSlack:])
	},
	"Range": func(r *rand.Rand, n int) string { return fmt.Sprint(Range(draw(n, r.Uint32))) },
	"UnpackFloat32": func(r *rand.Rand, n int) string {
		out := make([]float64, n+8)
		UnpackFloat32(out[:n], randomBytes(r, 4*n))
		return fmt.Sprint(bitsOf(out))
	},
	"UnpackFloat64": func(r *rand.Rand, n int) string {
		out := make([]float64, n+8)
		UnpackFloat64(out[:n], randomBytes(r, 8*n))
		return fmt.Sprint(bitsOf(out))
	},
	"Unscale": func(r *rand.Rand, n int) string {
		out := make([]float64, n+8)
		Unscale(out, spoil(r, draw(n, r.Uint32), 0, signBit, math.MaxUint32), math.Pow10(r.IntN(10)))
		return fmt.Sprint(bitsOf(out))
	},
	"Scale": func(r *rand.Rand, n int) string {
		unit, out := math.Pow10(r.IntN(10)), make([]uint32, n+8)
		weights := draw(n, func() float64 { return float64(int32(r.Uint32())) / unit })
		spoil(r, weights, 0, math.Copysign(0, -1), math.NaN(), math.Inf(1), math.MinInt32/unit, math.MaxInt32/unit, 1<<31/unit, 0.5/unit, math.Pi)
		return fmt.Sprint(Scale(out, weights, unit), out)
	},
	"Usable": func(r *rand.Rand, n int) string {
		us, vs := draw(n, r.Uint32), draw(n, r.Uint32)
		if i := r.IntN(3 * n); i < n {
			us[i] = vs[i]
		}
		weights := draw(n, func() float64 { return 1 + r.Float64() })
		return fmt.Sprint(Usable(us, vs, spoil(r, weights, 1, 2, math.Nextafter(1, 0), math.Nextafter(2, 3), math.NaN(), -1), 1, 2))
	},
	"Shift of int64": func(r *rand.Rand, n int) string {
		least, span, out := int64(r.Uint64())>>r.IntN(64), r.Uint32()>>r.IntN(32), make([]uint32, n+8)
		ids := draw(n, func() int64 { return least + r.Int64N(int64(span)+1) })
		spoil(r, ids, least-1, least+int64(span), least+int64(span)+1, least+1<<32, least+math.MinInt64)
		return fmt.Sprint(Shift(out, ids, least, span, r.Uint32()), out)
	},
	"Shift of uint32 in place": func(r *rand.Rand, n int) string {
		least, span := r.Int64N(1<<32)>>r.IntN(32)-5, r.Uint32()>>r.IntN(32)
		ids := draw(n, func() uint32 { return uint32(least + r.Int64N(int64(span)+1)) })
		spoil(r, ids, uint32(least-1), uint32(least)+span, uint32(least)+span+1)
		return fmt.Sprint(Shift(ids, ids, least, span, r.Uint32()), ids)
	},
	"Rank": func(r *rand.Rand, n int) string {
		words := draw(9, func() RankWord { return RankWord{r.Uint32()&^2 | 1, r.Uint32()} })
		offsets := draw(n, func() uint32 {
			for {
				if offset := r.Uint32N(8 * 32); words[offset/32].Present>>(offset%32)&1 == 1 {
					return offset
				}
			}
		})
		return fmt.Sprint(Rank(spoil(r, offsets, 33, 8*32, math.MaxUint32), words[:8]), offsets)
	},
	"Fingerprint": func(r *rand.Rand, n int) string {
		key := func() int64 { return int64(r.Uint64()) >> r.IntN(64) }
		return fmt.Sprint(Fingerprint(draw(n, key), draw(n, key), draw(n, r.Float64), r.IntN(2) == 0))
	},
	"Buckets": func(r *rand.Rand, n int) string {
		out := make([]uint32, n+8)
		Buckets(out, draw(n, func() int64 { return int64(r.Uint64()) >> r.IntN(64) }))
		return fmt.Sprint(out)
	},
}

func TestTwinsAgree(t *testing.T) {
	if !useTwins {
		t.Skip("this processor runs only the Go loops")
	}
	defer func() { useTwins = true }()
	for name, run := range cases {
		for seed := range uint64(1000) {
			var got [2]string
			for i := range got {
				useTwins = i == 0
				got[i] = run(rand.New(rand.NewPCG(seed, 1)), 1+int(seed%70))
			}
			if got[0] != got[1] {
				t.Fatalf("%s, seed %d: assembly gives\n%s\nand Go\n%s", name, seed, got[0], got[1])
			}
		}
	}
}

// Files hold these hashes, so they must never change.
func TestStoredHashes(t *testing.T) {
	keys := []int64{0, 1, 2, -1, 1 << 26, 1 << 32, math.MinInt64, math.MaxInt64, 1000}
	buckets := make([]uint32, len(keys))
	if Buckets(buckets, keys); !slices.Equal(buckets, []uint32{0, 240, 82, 68, 169, 225, 215, 109, 245}) {
		t.Errorf("buckets %v", buckets)
	}
	weights := []float64{1, 2, 3, 0.1, 1e300, 5e-324, 7, 8}
	if one, two := Fingerprint(keys, keys[1:], weights, false), Fingerprint(keys, keys[1:], weights, true); one != 0x221200e22bb28ae9 || two != 0x4f3bfe8c433ca7d8 {
		t.Errorf("fingerprints %#x and %#x", one, two)
	}
}
