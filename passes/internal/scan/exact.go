package scan

import (
	"math"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/arith"
	"github.com/bmstream/bmstream/passes/internal/order"
	"github.com/bmstream/bmstream/state"
)

// In an exact scan the prefilter sees prices too low, by more than its rounding.
// So its key is never below the exact one, which follows.
const (
	optimism = 4 * keyError

	// Scaled numbers below tiny are near the end of float32's range.
	tiny = 0x1p-100

	// Positive keys are lowered at random by up to this share, and the others by up to
	// the request's Tie, so that ties are spread.
	jitter = 0x1p-10
)

// commonShare of the vertices must be in a set for the prefilter to count its price.
const commonShare = 0.9

// A commonPart is the price of the odd sets that hold nearly all vertices. Were it left
// to the exact test like that of other sets, every row would pass the prefilter.
type commonPart struct {
	price  float64
	member uint32 // of them all
}

func commonPartOf(sets []state.OddSet, vertices int) (common commonPart) {
	least := vertices + 1
	for _, set := range sets {
		if size := len(set.Members); float64(size) >= commonShare*float64(vertices) {
			if common.price += set.Price; size < least {
				least, common.member = size, set.Members[0]
			}
		}
	}
	return common
}

// shortPrice is the price of v for the prefilter. In an exact scan, what the common
// part adds to two ends is never more than their sets pay.
func (s *Scanner) shortPrice(v uint32, common commonPart) float32 {
	price := s.Prices.Vertex[v] * s.Scale
	if s.Exact {
		size := math.Abs(price)
		if common.price > 0 {
			price += float64((min(s.family.Shared(v, common.member), common.price) - common.price/2) * s.Scale)
			size += float64(common.price * s.Scale)
		}
		if price -= float64(optimism * size); size > 0 && math.Abs(price) < tiny {
			price = -tiny
		}
	}
	if price < -mostPrice {
		return -mostPrice
	}
	return float32(min(price, mostPrice))
}

// exactKey is above zeroKey if the prices do not cover the row, and otherwise below it.
func (s *Scanner) exactKey(u, v uint32, weight float64) uint32 {
	u, v = min(u, v), max(u, v)
	short := arith.Less(arith.Less(arith.Less(weight, s.Prices.Vertex[u]), s.Prices.Vertex[v]), s.family.Shared(u, v))
	scaled, lowered := short*s.Scale, float64(jitter/(1<<32)*float64(pairHash(u, v, s.Seed)))
	switch {
	case short <= 0:
		return min(order.Of(float32(scaled-float64(lowered/jitter*s.Tie*s.Scale))), zeroKey-1)
	case scaled < tiny:
		return zeroKey + 1
	}
	return order.Of(float32(scaled * (1 - lowered)))
}

// Uncovered reports whether a settled, exact scanner met an edge that its prices do not cover.
func (s *Scanner) Uncovered() bool {
	for v := range s.vertices {
		best := s.lists.slots[s.lists.first[2*v]:s.lists.first[2*v+1]]
		if slices.ContainsFunc(best, func(held slot) bool { return held.high() > zeroKey }) {
			return true
		}
	}
	return false
}
