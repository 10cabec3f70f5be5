package scan

import (
	"math"
	"sync/atomic"
)

const screenRows = 1024

// A screen finds the ends whose gates each of up to screenRows rows gets through.
// screen_amd64.s knows its fields through go_asm.h.
type screen struct {
	us, vs   []uint32
	weights  []float64
	scale    float64
	seed     uint32
	atU, atV [screenRows]uint32 // the gates

	// A bit for each row.
	passU, passV [screenRows / 64]uint64
}

func (s *screen) run(gates []uint32, priced bool) {
	// With nothing else in the loop, many of these loads are in flight at once.
	for i, u := range s.us {
		s.atU[uint(i)%screenRows] = atomic.LoadUint32(&gates[u])
	}
	for i, v := range s.vs {
		s.atV[uint(i)%screenRows] = atomic.LoadUint32(&gates[v])
	}
	clear(s.passU[:])
	clear(s.passV[:])
	if done := s.compareFast(priced); priced {
		s.comparePriced(done)
	} else {
		s.compareFree(done)
	}
}

// pass records a row as passing each end whose number is not negative.
func (s *screen) pass(row int, atU, atV int64) {
	s.passU[uint(row)%screenRows/64] |= uint64(^atU) >> 63 << (uint(row) % 64)
	s.passV[uint(row)%screenRows/64] |= uint64(^atV) >> 63 << (uint(row) % 64)
}

func (s *screen) compareFree(from int) {
	for i := from; i < len(s.us); i++ {
		hash, atU, atV := pairHash(s.us[i], s.vs[i], s.seed), int64(s.atU[i]), int64(s.atV[i])
		key, ticket := int64(keyOf(hash, s.weights[i]*s.scale)|ticketMask), int64(hash>>(32-ticketBits))
		s.pass(i, (key-atU)&(ticket-atU&ticketMask), (key-atV)&(ticket-atV&ticketMask))
	}
}

func (s *screen) comparePriced(from int) {
	bar := func(gate uint32) float32 {
		return math.Float32frombits(uint32(int32(gate)>>barShift)&barMask | shortBase)
	}
	price := func(gate uint32) float32 { return math.Float32frombits(gate<<priceShift&priceMask | shortBase) }
	sign := func(x float32) int64 { return int64(int32(math.Float32bits(x))) }
	for i := from; i < len(s.us); i++ {
		atU, atV := s.atU[i], s.atV[i]
		weight, ticket := float32(s.weights[i]*s.scale)+math.Float32frombits(shortErrorBits), int64(pairHash(s.us[i], s.vs[i], s.seed)>>(32-ticketBits))
		overpriced := sign(weight - (price(atU) + price(atV)))
		s.pass(i,
			sign(weight-(bar(atU)+price(atV)))&(overpriced|(ticket-int64(atU&ticketMask))),
			sign(weight-(bar(atV)+price(atU)))&(overpriced|(ticket-int64(atV&ticketMask))))
	}
}
