package scan

import "math"

// A key orders edges by reduced weight, to 11 bits of mantissa, and then by
// tieBits of a hash of the pair. A ticket orders them at random. Neither is ever
// 0, but for the ticket of an edge that is not in the draw.
const (
	tieBits = 12
	tieMask = 1<<tieBits - 1
)

// Odd multipliers for pairHash.
const (
	hashSum    = 0x9e3779b1
	hashFirst  = 0x85ebca6b
	hashSecond = 0xc2b2ae35
)

func pairHash(u, v, seed uint32) uint32 {
	// Sum and product name the pair whichever way round it comes.
	hash := u*v + (u+v)*hashSum ^ seed
	hash = (hash ^ hash>>16) * hashFirst
	hash = (hash ^ hash>>15) * hashSecond
	return hash ^ hash>>16
}

func keyOf(hash uint32, reduced float64) uint32 {
	raw := math.Float32bits(float32(reduced))
	ordered := raw ^ (uint32(int32(raw)>>31) | 1<<31)
	return ordered&^tieMask | hash&tieMask
}

// ticketOf is 0 for an edge that is worth less than its price.
func ticketOf(hash uint32, reduced float64) uint32 {
	return (hash | 1) &^ uint32(int64(math.Float64bits(reduced))>>63)
}

// ceiling returns a reduced weight above that of every edge with this key or less.
func ceiling(key uint32) float64 { return reducedAt((key | tieMask) + 1) }

func reducedAt(ordered uint32) float64 {
	return float64(math.Float32frombits(ordered ^ (uint32(int32(^ordered)>>31) | 1<<31)))
}
