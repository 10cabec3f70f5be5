package table

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestAppendIntEqualsStrconv(t *testing.T) {
	compare := func(n int64) {
		if got, want := string(AppendInt([]byte("x"), n)), "x"+strconv.FormatInt(n, 10); got != want {
			t.Fatalf("got %s, want %s", got, want)
		}
	}
	// Every value of each half of eight digits, beside the extremes of the other.
	for half := range int64(10_001) {
		for _, n := range []int64{half, -half, half * 10_000, half*10_000 + 9999, 99_990_000 + half} {
			compare(n)
		}
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range 100_000 {
		compare(int64(random.Uint64()) >> random.IntN(64))
	}
	compare(math.MinInt64)
	compare(math.MaxInt64)
}

func TestAppendFloatEqualsStrconv(t *testing.T) {
	compareNear := func(center float64) {
		for _, x := range []float64{center, -center, math.Nextafter(center, 0), math.Nextafter(center, math.Inf(1))} {
			notation := byte('f')
			if size := math.Abs(x); size != 0 && (size < 1e-6 || size >= 1e21) {
				notation = 'e'
			}
			if got, want := string(AppendFloat([]byte("x"), x)), "x"+strconv.FormatFloat(x, notation, -1, 64); got != want {
				t.Fatalf("got %s, want %s", got, want)
			}
		}
	}
	for _, x := range []float64{0, math.NaN(), math.Inf(1), math.MaxFloat64, 0.1 + 0.2, 0.99999999, 0.999999995, 9999999.99999999} {
		compareNear(x)
	}
	for power := -30; power <= 30; power++ {
		compareNear(math.Pow10(power))
		compareNear(math.Ldexp(1, power))
	}
	random := rand.New(rand.NewPCG(3, 4))
	for range 100_000 {
		digits := random.Int64N(int64(math.Pow10(1 + random.IntN(17))))
		compareNear(float64(digits) / math.Pow10(random.IntN(12)))
		compareNear(math.Float64frombits(random.Uint64()))
	}
}
