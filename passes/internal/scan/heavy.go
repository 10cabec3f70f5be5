package scan

import (
	"math"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/order"
	"github.com/bmstream/bmstream/stream"
)

// lightestWanted returns a weight below which a row misses the thresholds of both
// its ends, whichever they are.
func (s *Scanner) lightestWanted() float64 {
	leastPrice, leastBar := math.Inf(1), math.Inf(1)
	for _, v := range s.vertices {
		price, bar := float64(v.price), math.Inf(1)
		if best := v.threshold &^ sampleMask; best != noBest {
			cutoff := float64(order.Float(best))
			bar = price + cutoff - 2*keyError*(price+math.Abs(cutoff))
		}
		if v.threshold&sampleMask != noSamples {
			bar = min(bar, price*(1-2*keyError))
		}
		if bar < leastBar {
			leastBar = bar
		}
		if price < leastPrice {
			leastPrice = price
		}
		if leastBar+leastPrice <= 0 {
			return 0
		}
	}
	return (leastBar + leastPrice*(1-2*keyError) - underflow) / (1 + s.Noise + 2*keyError) / s.Scale
}

// heavyRows picks rows by weight alone, which spares the others a look at their ends.
type heavyRows struct {
	stream.Block
	places  []uint32
	skipped int // blocks left to pass on whole
}

// If more than one row in heavyShare is heavy, picking costs more than it saves, and
// is left out for the next skippedBlocks.
const (
	heavyShare    = 4
	skippedBlocks = 31
)

// from returns the rows of block that weigh at least lightest, and maybe others.
func (h *heavyRows) from(block *stream.Block, lightest float64) *stream.Block {
	if h.skipped > 0 {
		h.skipped--
		return block
	}
	places, count, least := slices.Grow(h.places[:0], len(block.Weight))[:len(block.Weight)], 0, math.Float64bits(lightest)
	for i, weight := range block.Weight {
		// Positive floats sort like their bits, and a subtraction has no branch.
		places[count] = uint32(i)
		count += int((least - 1 - math.Float64bits(weight)) >> 63)
	}
	if h.places = places[:count]; count*heavyShare > len(places) {
		h.skipped = skippedBlocks
		return block
	}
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
