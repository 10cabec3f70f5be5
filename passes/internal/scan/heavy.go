package scan

import (
	"math"
	"slices"

	"github.com/bmstream/bmstream/stream"
)

// lightestWanted returns a weight below which a row misses the cutoffs of both
// its ends, whichever they are.
func (s *Scanner) lightestWanted() float64 {
	leastPrice, leastBar := math.Inf(1), math.Inf(1)
	for v, b := range s.Problem.B {
		if b > 0 {
			price := float64(s.prices[v])
			leastPrice, leastBar = min(leastPrice, price), min(leastBar, price+reducedAt(s.cutoffKey(v)))
		}
	}
	return (leastBar + leastPrice - sumError*leastPrice) / s.Scale * (1 - sumError)
}

// heavyRows picks rows by weight alone, which spares the others a look at the gates.
type heavyRows struct {
	stream.Block
	places []uint32
}

// from returns the rows of block that weigh at least lightest.
func (h *heavyRows) from(block *stream.Block, lightest float64) *stream.Block {
	places, count, least := slices.Grow(h.places[:0], len(block.Weight))[:len(block.Weight)], 0, math.Float64bits(lightest)
	for i, weight := range block.Weight {
		// Positive floats sort like their bits, and a subtraction has no branch.
		places[count] = uint32(i)
		count += int((least - 1 - math.Float64bits(weight)) >> 63)
	}
	h.places = places[:count]
	h.U, h.V, h.Weight = pick(h.U, block.U, h.places), pick(h.V, block.V, h.places), pick(h.Weight, block.Weight, h.places)
	if block.Capacity != nil {
		h.Capacity = pick(h.Capacity, block.Capacity, h.places)
	}
	return &h.Block
}

func pick[T uint32 | float64](picked, column []T, places []uint32) []T {
	picked = slices.Grow(picked[:0], len(places))[:len(places)]
	for i, place := range places {
		picked[i] = column[place]
	}
	return picked
}
