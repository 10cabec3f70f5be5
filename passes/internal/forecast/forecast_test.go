package forecast

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bmstream/bmstream/stream"
)

// evenBins returns the bins of weights spread evenly from 1 to 2.
func evenBins() (bins []stream.WeightBin, stats stream.Census) {
	for i := range 256 {
		bins = append(bins, stream.WeightBin{Least: 1 + float64(i)/256, Limit: 1 + float64(i+1)/256, Rows: 1000})
	}
	return bins, stream.Census{Rows: 256_000, MinWeight: 1, MaxWeight: math.Nextafter(2, 0)}
}

func TestSpreadOfEvenWeights(t *testing.T) {
	bins, stats := evenBins()
	s := newSpread(bins, stats, 0.5)
	for _, weight := range []float64{0.5, 0.6, 0.753, 0.999} {
		share := 2 * (1 - weight)
		got := [3]float64{s.above(weight), s.excess(weight), s.above(s.quantile(share))}
		for i, want := range [3]float64{share, share * share / 4, share} {
			if math.Abs(got[i]-want) > 1e-6 {
				t.Errorf("at %v: %v, but number %d should be %v", weight, got, i, want)
			}
		}
	}
}

// One side has a twentieth too many vertices, so it goes free and the other has
// all the price. Plain coordinate descent would take thousands of sweeps to get there.
func TestMarketPricesTheScarceSide(t *testing.T) {
	const rows = 1e6
	bins, stats := evenBins()
	m := market{weights: newSpread(bins, stats, 0.5), rowsPerSide: rows, sides: [][]class{{{rows, 1050, 0.5}}, {{rows, 1000, 0.5}}}}
	m.clear()
	if free, scarce := m.sides[0][0].price, m.sides[1][0].price; free > 1e-4 || math.Abs(scarce-0.9995) > 1e-4 {
		t.Errorf("prices %v and %v", free, scarce)
	}
}

func TestTrustEndsAtBiasAndTies(t *testing.T) {
	even, stats := evenBins()
	tied := func(step int) (bins []stream.WeightBin) {
		for i := 0; i < len(even); i += step {
			bins = append(bins, stream.WeightBin{Least: even[i].Least, Limit: even[i].Limit, Rows: 1000 * int64(step)})
		}
		return bins
	}
	dense, sparse := []uint32{3, 5000, 5000}, []uint32{3, 3, 5000}
	for name, c := range map[string]struct {
		sketch *stream.Outline
		want   bool
	}{
		"unknown":           {nil, false},
		"even":              {&stream.Outline{Copies: 1, Degrees: dense, Weights: even, Bias: 1}, true},
		"biased":            {&stream.Outline{Copies: 1, Degrees: dense, Weights: even, Bias: 30}, false},
		"repeated":          {&stream.Outline{Copies: 30, Degrees: dense, Weights: even, Bias: 30}, true},
		"tied and dense":    {&stream.Outline{Copies: 1, Degrees: dense, Weights: tied(16), Bias: 1}, false},
		"tied but sparse":   {&stream.Outline{Copies: 1, Degrees: sparse, Weights: tied(16), Bias: 1}, true},
		"all of one weight": {&stream.Outline{Copies: 1, Degrees: sparse, Weights: tied(256)}, false},
	} {
		if got := Applies(c.sketch, stats); got != c.want {
			t.Errorf("%s: %v", name, got)
		}
	}
}

func TestSmoothingKeepsTheTrendAndDropsTheNoise(t *testing.T) {
	const n = 20_000
	rng := rand.New(rand.NewPCG(1, 1))
	strength, prices := make([]float32, n), make([]float64, n)
	for v := range prices {
		strength[v] = rng.Float32() * float32(min(v%100, 1))
		prices[v] = float64(strength[v]*strength[v]) + 0.2*(rng.Float64()-0.5)
	}
	before := slices.Clone(prices)
	Smooth(prices, func(v int) float32 { return strength[v] }, 1, stream.Numbered(n), slices.Repeat([]uint32{1}, n))
	for v, price := range prices {
		if strength[v] == 0 && price != before[v] || strength[v] > 0 && math.Abs(price-float64(strength[v]*strength[v])) > 0.03 {
			t.Fatalf("strength %v: the price went from %v to %v", strength[v], before[v], price)
		}
	}
}
