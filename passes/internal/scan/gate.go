package scan

import (
	"math"
	"sync/atomic"
)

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
	shortError = 0x1p-28
	sumError   = 0x1p-20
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

// tighten brings the gates of a batch's vertices up to date. Their stripe is locked.
func (s *Scanner) tighten(batch []offer) {
	// An atomic store holds up the loads after it, so all the loads go first.
	var vertices, gates [batchOffers]uint32
	changed := 0
	for i := range batch {
		v := batch[i].at
		key, ticket := s.shelf.least(v)
		vertices[changed], gates[changed] = v, s.gate(v, key, ticket)
		changed += int(min(gates[changed]^atomic.LoadUint32(&s.gates[v]), 1))
	}
	for i, v := range vertices[:changed] {
		atomic.StoreUint32(&s.gates[v], gates[i])
	}
}

// passedEnds lists ends of rows: twice the row, plus 1 for its V.
type passedEnds [2 * screenRows]uint16

const screenRows = 1024

// The screens list the ends whose gates a row gets through. They have no branch
// to mispredict, so the loads of many rows are in flight at once.

func (s *Scanner) screenFree(us, vs []uint32, weights []float64, passed *passedEnds) int {
	gates, scale, seed, n := s.gates, s.Scale, s.Seed, uint(0)
	vs, weights = vs[:len(us)], weights[:len(us)]
	for i, u := range us {
		atU, atV := atomic.LoadUint32(&gates[u]), atomic.LoadUint32(&gates[vs[i]])
		hash := pairHash(u, vs[i], seed)
		key := int64(math.Float32bits(float32(weights[i]*scale))&^tieMask | 1<<31 | hash&tieMask | ticketMask)
		ticket := int64(hash >> (32 - ticketBits))
		passed[n%uint(len(passed))] = uint16(2 * i)
		n += uint((key-int64(atU))&(ticket-int64(atU&ticketMask))>>63 + 1)
		passed[n%uint(len(passed))] = uint16(2*i + 1)
		n += uint((key-int64(atV))&(ticket-int64(atV&ticketMask))>>63 + 1)
	}
	return int(n)
}

func (s *Scanner) screenPriced(us, vs []uint32, weights []float64, passed *passedEnds) int {
	gates, scale, seed, n := s.gates, s.Scale*(1+sumError), s.Seed, uint(0)
	bar := func(gate uint32) float32 {
		return math.Float32frombits(uint32(int32(gate)>>barShift)&barMask | shortBase)
	}
	price := func(gate uint32) float32 { return math.Float32frombits(gate<<priceShift&priceMask | shortBase) }
	sign := func(x float32) int32 { return int32(math.Float32bits(x)) }
	vs, weights = vs[:len(us)], weights[:len(us)]
	for i, u := range us {
		atU, atV := atomic.LoadUint32(&gates[u]), atomic.LoadUint32(&gates[vs[i]])
		weight := float32(weights[i]*scale) + shortError
		ticket := int32(pairHash(u, vs[i], seed) >> (32 - ticketBits))
		priceU, priceV := price(atU), price(atV)
		priced := sign(weight - (priceU + priceV))
		passed[n%uint(len(passed))] = uint16(2 * i)
		n += uint(sign(weight-(bar(atU)+priceV))&(priced|(ticket-int32(atU&ticketMask)))>>31 + 1)
		passed[n%uint(len(passed))] = uint16(2*i + 1)
		n += uint(sign(weight-(bar(atV)+priceU))&(priced|(ticket-int32(atV&ticketMask)))>>31 + 1)
	}
	return int(n)
}
