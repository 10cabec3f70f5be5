package gen

import "math/bits"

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
