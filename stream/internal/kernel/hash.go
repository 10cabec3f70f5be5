package kernel

import (
	"math"
	"math/bits"
)

// Arbitrary odd constants. The hashes are stored in files, so these are fixed.
const (
	Salt0 = 0x9e3779b97f4a7c15
	Salt1 = 0xc2b2ae3d27d4eb4f
	Salt2 = 0xd6e8feb86659fd93
	Salt3 = 0xa0761d6478bd642f

	bucketSalt0 = 0x9e3779b1
	bucketSalt1 = 0x85ebca6b
	bucketSalt2 = 0xc2b2ae35
)

// Mix folds the 128-bit product of a and b.
func Mix(a, b uint64) uint64 {
	hi, lo := bits.Mul64(a, b)
	return hi ^ lo
}

// Fingerprint is a sum over rows, so that their order does not matter. Nor does
// their direction, unless they are two-sided.
func Fingerprint(src, dst []int64, weights []float64, twoSided bool) (sum uint64) {
	var sideSalt uint64
	if twoSided {
		sideSalt = Salt0
	}
	if src, dst = src[:len(weights)], dst[:len(weights)]; useTwins {
		var leading uint64
		done := fingerprintTwin(weights, src, dst, sideSalt, &leading)
		sum, src, dst, weights = leading, src[done:], dst[done:], weights[done:]
	}
	for i, w := range weights {
		u, v := uint64(src[i]), uint64(dst[i])+sideSalt
		sum += Mix(Mix(min(u, v)^Salt1, max(u, v)^Salt2), math.Float64bits(w)^Salt3)
	}
	return sum
}

// Buckets hashes each key to a number below 256. One multiplication would deal a
// range of keys more evenly than chance does.
func Buckets(out []uint32, keys []int64) {
	if out = out[:len(keys)]; useTwins {
		done := bucketsTwin(keys, out)
		out, keys = out[done:], keys[done:]
	}
	for i, key := range keys {
		x := (uint32(key>>32)*bucketSalt0 ^ uint32(key)) * bucketSalt1
		out[i] = (x ^ x>>16) * bucketSalt2 >> 24
	}
}
