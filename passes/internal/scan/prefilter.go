package scan

import (
	"math"
	"sync/atomic"

	"github.com/bmstream/bmstream/passes/internal/order"
)

const (
	// In a file sorted by vertex, longer runs would all pass a threshold that their
	// first rows are about to raise.
	prefilterRows = 256

	noiseBits = 24

	// mostPrice keeps every key finite.
	mostPrice = math.MaxFloat32 / 8
)

// A vertex is all that it takes to turn most rows away. Being this small keeps it
// in the cache, which the lists are not.
type vertex struct {
	price float32 // scaled; +Inf if b is 0

	// threshold has the high bits of the least key that it may still keep, as
	// order.Of gives them, and under sampleMask those of the least hash.
	threshold uint32
}

const (
	sampleBits = 7
	sampleMask = 2<<sampleBits - 1

	noSamples = 1 << sampleBits              // above every hash
	noBest    = math.MaxUint32 &^ sampleMask // above every key
	noCutoff  = 1 << 23                      // below every finite key
	zeroKey   = 1 << 31
)

func admitsBest(threshold, key uint32) bool { return key|sampleMask >= threshold }

// admitsSample takes the least key that is in the draw.
func admitsSample(threshold, key, hash, leastDrawn uint32) bool {
	return oneIf(key >= leastDrawn)&oneIf(hash>>(32-sampleBits) >= threshold&sampleMask) != 0
}

// oneIf compiles to no branch.
func oneIf(holds bool) uint32 {
	if holds {
		return 1
	}
	return 0
}

// A prefilter finds the keys of up to prefilterRows rows, and the ends whose
// thresholds they reach. A stale threshold only lets more rows through.
// prefilter_amd64.s knows its fields through go_asm.h.
type prefilter struct {
	vertices []vertex
	us, vs   []uint32
	weights  []float64
	scale    float64 // negative for costs
	noise    float32 // for each step of the top noiseBits of a pair's hash
	tie      float32 // scaled
	seed     uint32

	leastDrawn uint32 // zeroKey or 0

	keys         [prefilterRows]uint32      // as order.Of gives them
	passU, passV [prefilterRows / 64]uint64 // a bit for each row
}

func (f *prefilter) run() {
	clear(f.passU[:])
	clear(f.passV[:])
	f.runFrom(f.runFast())
}

// runFrom converts each product, to forbid fused multiply-adds, which differ by platform.
func (f *prefilter) runFrom(row int) {
	for i := row; i < len(f.us); i++ {
		u, v := &f.vertices[f.us[i]], &f.vertices[f.vs[i]]
		hash := pairHash(f.us[i], f.vs[i], f.seed)
		weight, noise := float32(f.weights[i]*f.scale), float32(f.noise*float32(hash>>(32-noiseBits)))
		// In this form the heavier of two rows for a pair never has the lower key.
		factor := 1 + math.Float32frombits(math.Float32bits(noise)|math.Float32bits(weight)&zeroKey)
		key := order.Of(float32(weight*factor) + float32(f.tie*noise) - (u.price + v.price))
		f.keys[i] = key
		f.passU[i/64] |= u.admits(key, hash, f.leastDrawn) << (i % 64)
		f.passV[i/64] |= v.admits(key, hash, f.leastDrawn) << (i % 64)
	}
}

func (v *vertex) admits(key, hash, leastDrawn uint32) uint64 {
	threshold := atomic.LoadUint32(&v.threshold)
	return uint64(oneIf(admitsBest(threshold, key)) | oneIf(admitsSample(threshold, key, hash, leastDrawn)))
}

// Odd multipliers for pairHash.
const (
	hashSum    = 0x9e3779b1
	hashFirst  = 0x85ebca6b
	hashSecond = 0xc2b2ae35
)

// pairHash is good in its high bits.
func pairHash(u, v, seed uint32) uint32 {
	// Sum and product name the pair whichever way round it comes.
	hash := u*v + (u+v)*hashSum ^ seed
	hash = (hash ^ hash>>16) * hashFirst
	return (hash ^ hash>>15) * hashSecond
}
