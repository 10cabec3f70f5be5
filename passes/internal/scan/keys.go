package scan

import "math"

// A key orders edges by reduced weight, to 11 bits of mantissa, and then by
// tieBits of a hash of the pair. A ticket orders them at random. Neither is ever
// 0, but for the ticket of an edge that is not in the draw.
const (
	tieBits = 12
	tieMask = 1<<tieBits - 1
)

func pairHash(u, v uint32, seed uint64) uint32 {
	// Sum and product name the pair whichever way round it comes.
	hash := (uint64(u)*uint64(v) + (uint64(u)+uint64(v))<<32 ^ seed) * 0x9e3779b97f4a7c15
	return uint32((hash ^ hash>>32) * 0xbf58476d1ce4e5b9 >> 32)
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
