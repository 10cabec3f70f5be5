package scan

import "math"

// A gate is one word for each vertex, from which most rows can be turned away.
// Being that small keeps the gates in the cache, which the slots are not. A gate
// rounds toward letting rows through, and so does a stale one.
//
// Its low bits are the top bits of the least ticket that the vertex holds. With
// no prices, the rest is the top of its least key. With prices, the rest is two
// short floats: the vertex's price, and its bar, which is that price plus the
// least reduced weight that it holds.
//
//	| sign and size of the bar: 14 | price: 12 | ticket: 6 |
const (
	ticketBits = 6
	ticketMask = 1<<ticketBits - 1

	// A short float has the low 5 bits of a float32's exponent, which gives the
	// sizes from 2^-31 up to 2.
	shortBase  = 96 << 23
	barMask    = 1<<31 | (1<<13-1)<<15
	priceMask  = (1<<12 - 1) << 16
	barShift   = 3
	priceShift = 10

	// More than all that the short floats and their sums can be too high by.
	shortErrorBits = (127 - 28) << 23
	sumError       = 0x1p-20
)

// gate returns the gate of a vertex whose least key and ticket are these, each
// 0 if it has room for more.
func (s *Scanner) gate(v, key, ticket uint32) uint32 {
	ticket >>= 32 - ticketBits
	if s.prices == nil {
		return key&^ticketMask | ticket
	}
	price, bar := float64(s.prices[v]), -2.0
	if key == math.MaxUint32 {
		bar = 2
	} else if key != 0 {
		least := reducedAt(key &^ tieMask)
		bar = price + least - sumError*(price+math.Abs(least))
	}
	barBits := short(bar)
	if bar < 0 {
		barBits = min(barBits+1<<15, 1<<28-1) | 1<<31
	}
	return barBits&(1<<31) | (barBits&barMask)<<barShift | (short(price)&priceMask)>>priceShift | ticket
}

// short returns the bits of a size, cut to the range of a short float.
func short(x float64) uint32 {
	size := math.Float32bits(float32(x)) &^ (1 << 31)
	return min(max(size, shortBase)-shortBase, 1<<28-1)
}
