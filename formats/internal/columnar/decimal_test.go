package columnar

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestDecimalsAgainstExactArithmetic(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var scratch []byte
	for range 20_000 {
		value := make([]byte, 1+random.IntN(maxDecimalBytes)>>random.IntN(4))
		for i := range value {
			value[i] = byte(random.Uint32())
		}
		scale := random.IntN(maxDecimalDigits+1)>>random.IntN(3) - 5

		bigEndian := slices.Clone(value)
		slices.Reverse(bigEndian)
		n := new(big.Int).SetBytes(bigEndian)
		if bigEndian[0] >= 0x80 {
			n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(value))))
		}
		power := func(n int) *big.Int { return new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(n, 0))), nil) }
		exact := new(big.Rat).SetFrac(n.Mul(n, power(-scale)), power(scale))

		if got, want := string(appendDecimal(nil, value, scale)), exact.FloatString(max(scale, 0)); got != want {
			t.Fatalf("%x at scale %d reads as %s, want %s", value, scale, got, want)
		}
		if want, _ := exact.Float64(); decimalFloat(value, scale, &scratch) != want {
			t.Fatalf("%x at scale %d is not rounded to %v", value, scale, want)
		}
	}
}

func TestHalfFloat(t *testing.T) {
	for bits, want := range map[uint16]float64{
		0: 0, 1: 0x1p-24, 0x3ff: 1023 * 0x1p-24, 0x400: 0x1p-14, 0x3c00: 1, 0xc100: -2.5, 0x7bff: 65504, 0xfc00: math.Inf(-1),
	} {
		if got := HalfFloat(bits); got != want {
			t.Errorf("%#x reads as %v, want %v", bits, got, want)
		}
	}
	if got := HalfFloat(0x7c01); !math.IsNaN(got) {
		t.Errorf("a NaN reads as %v", got)
	}
}
