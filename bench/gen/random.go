package gen

import (
	"math"
	"math/bits"
)

// random is the SplitMix64 generator, which is cheap enough to seed per row.
type random uint64

// newRandom returns the index-th generator of a seed.
func newRandom(seed, index uint64) random {
	r := random(seed)
	r = random(r.next() + index)
	return random(r.next())
}

// vertexRandom gives the draws that belong to a vertex and not to a row.
func vertexRandom(seed, v uint64) random { return newRandom(seed, ^v) }

func (r *random) next() uint64 {
	*r += 0x9e3779b97f4a7c15
	x := uint64(*r)
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

func (r *random) below(n uint64) uint64 {
	high, _ := bits.Mul64(r.next(), n)
	return high
}

// million is the resolution of weights. Six decimals keep text files short.
const million = 1_000_000

// weight draws from (low, high], which are in millionths.
func (r *random) weight(low, high uint64) float64 {
	return float64(high-r.below(high-low)) / million
}

// pair draws two different vertices below n.
func (r *random) pair(n int64) (u, v uint64) {
	u, v = r.below(uint64(n)), r.below(uint64(n-1))
	if v >= u {
		v++
	}
	return u, v
}

// capacity draws from 1 to most, or is 0 if most is.
func (r *random) capacity(most uint32) uint32 {
	if most == 0 {
		return 0
	}
	return 1 + uint32(r.below(uint64(most)))
}

// unit draws from [0, 1).
func (r *random) unit() float64 { return float64(r.next()>>11) / (1 << 53) }

// normalBits sizes a table that stays in the first cache and reaches 3.7 deviations.
const normalBits = 12

var normalQuantiles = func() (table [1 << normalBits]float32) {
	for i := range table {
		table[i] = float32(math.Sqrt2 * math.Erfinv(float64(2*i+1)/float64(len(table))-1))
	}
	return table
}()

// normal draws from the standard normal distribution.
func (r *random) normal() float64 { return float64(normalQuantiles[r.next()>>(64-normalBits)]) }

// A skew maps [0, 1] onto itself. The more it sags, the more low numbers are drawn.
type skew func(x float64) float64

func even(x float64) float64  { return x }
func mild(x float64) float64  { return x * x }
func steep(x float64) float64 { return x * x * math.Sqrt(x) }

// distinct draws the k-th of count different numbers below n, for k < count <= n.
// Each k has a range of its own, so that no draw needs to know the others.
func (r *random) distinct(k, count, n uint64, s skew) uint64 {
	spare := float64(n - count)
	lo := k + uint64(spare*s(float64(k)/float64(count)))
	hi := k + 1 + uint64(spare*s(float64(k+1)/float64(count)))
	return lo + r.below(hi-lo)
}
