package number

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

var decimal = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$`)

// checkAgainstStrconv tries text alone and before more bytes, as the digits are
// read in several ways.
func checkAgainstStrconv(t *testing.T, text string) {
	t.Helper()
	want, err := strconv.ParseFloat(text, 64)
	isFloat := err == nil && decimal.MatchString(text)
	wantInt, err := strconv.ParseInt(text, 10, 64)
	isInt := err == nil && strconv.FormatInt(wantInt, 10) == text
	for _, tail := range []string{"", "\n12345678", "\n1234567812345678"} {
		got, end, ok := Float([]byte(text+tail), 0, '.')
		if ok = ok && end == len(text); ok != isFloat || ok && math.Float64bits(got) != math.Float64bits(want) {
			t.Fatalf("Float(%q) = %v, %v; want %v, %v", text+tail, got, ok, want, isFloat)
		}
		n, end, ok := Int([]byte(text+tail), 0)
		if ok = ok && end == len(text); ok != isInt || ok && n != wantInt {
			t.Fatalf("Int(%q) = %v, %v; want %v, %v", text+tail, n, ok, wantInt, isInt)
		}
	}
}

func FuzzNumber(f *testing.F) {
	for _, seed := range strings.Fields(`0 -0 007 +7 .5 5. . - e5 1e 1e+ 1e3 1E-3 0e999999 1e400 1e-400 4.9e-324 1.7976931348623157e308
		NaN Inf 0x10 1_000 9007199254740993 9007199254740992.5 9223372036854775807 9223372036854775808 -9223372036854775808
		-9223372036854775809 18446744073709551617 0.00000000000000000000000000001 1e18446744073709551617 1e23 12:34 1/2`) {
		f.Add(seed)
	}
	f.Fuzz(checkAgainstStrconv)
}

func TestRandomNumbersEqualStrconv(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 30_000 {
		x := random.Float64() * math.Pow(10, float64(random.IntN(50)-25))
		checkAgainstStrconv(t, strconv.FormatFloat(x, 'f', -1, 64))
		checkAgainstStrconv(t, strconv.FormatFloat(x, 'f', random.IntN(12), 64))
		checkAgainstStrconv(t, strconv.FormatFloat(x, 'e', random.IntN(12), 64))
		checkAgainstStrconv(t, strconv.FormatFloat(-x, 'e', random.IntN(22), 64))
		checkAgainstStrconv(t, strconv.FormatFloat(math.Float64frombits(random.Uint64()), 'g', -1, 64))
		checkAgainstStrconv(t, fmt.Sprintf("%de%d", random.Uint64()>>random.IntN(64), random.IntN(60)-35))
		checkAgainstStrconv(t, strconv.FormatInt(int64(random.Uint64())>>random.IntN(64), 10))

		// Rounding is hardest on and next to the point halfway between two floats.
		for _, low := range []float64{x, float64(1<<52+random.Int64N(1<<52)) / 4} {
			halfway := new(big.Float).SetPrec(64).Add(big.NewFloat(low), big.NewFloat(math.Nextafter(low, math.Inf(1))))
			checkAgainstStrconv(t, halfway.SetMantExp(halfway, -1).Text('e', 18))
		}
	}
}

func TestStyles(t *testing.T) {
	const refused = -1
	for text, want := range map[string][4]float64{ // Plain, Point, Comma, Whole
		"12":           {12, 12, 12, 12},
		"0.5":          {0.5, 0.5, refused, refused},
		"0,5":          {refused, refused, 0.5, refused},
		"1,5e3":        {refused, refused, 1500, refused},
		"1,234":        {refused, 1234, 1.234, refused},
		"1.234":        {1.234, 1.234, 1234, refused},
		"0.234":        {0.234, 0.234, refused, refused},
		"1,234,567.5":  {refused, 1234567.5, refused, refused},
		"1.234,5":      {refused, refused, 1234.5, refused},
		"1\u00a0234,5": {refused, refused, 1234.5, refused},
		"1'234.5":      {refused, 1234.5, refused, refused},
		"12,34.5":      {refused, refused, refused, refused},
		"1,234,56":     {refused, refused, refused, refused},
		"1 234 5":      {refused, refused, refused, refused},
		"":             {refused, refused, refused, refused},
	} {
		for style := range Style(len(want)) {
			got, ok := style.Parse([]byte(text))
			if !ok {
				got = refused
			}
			if got != want[style] {
				t.Errorf("style %d reads %q as %v, want %v", style, text, got, want[style])
			}
		}
	}
}

func TestShortsEqualFloat(t *testing.T) {
	random, taken := rand.New(rand.NewPCG(3, 4)), 0
	for range 20_000 {
		var data []byte
		for range 30 {
			data = append(data, "0123456789012345679..,,,,,-e\xb0"[random.IntN(29)])
		}
		out := make([]float64, 5)
		count, next := Shorts(out, data, 0, '.', ',')
		i := 0
		for _, got := range out[:count] {
			want, end, ok := Float(data, i, '.')
			if !ok || got != want || data[end] != ',' {
				t.Fatalf("%q gives %v", data, out[:count])
			}
			i = end + 1
		}
		if taken += count; i != next {
			t.Fatalf("%q ends at %d, not %d", data, next, i)
		}
	}
	if taken < 5000 {
		t.Errorf("only %d numbers were read", taken)
	}
}
