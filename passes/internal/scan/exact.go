package scan

import (
	"slices"

	"github.com/bmstream/bmstream/passes/internal/ledger"
	"github.com/bmstream/bmstream/passes/internal/order"
)

// In an exact scan the prefilter sees weights too high and prices too low, by more
// than its rounding. So its key is never below the exact one, which follows.
const (
	optimism = 4 * keyError

	// Scaled numbers below tiny are near the end of float32's range.
	tiny = 0x1p-100

	// Keys are lowered at random by up to this share, of themselves or if they
	// are negative of the weight, so that ties are spread.
	jitter = 0x1p-10
)

func (r *Request) prefilterScale() float64 {
	if r.Exact {
		return r.Scale * (1 + optimism)
	}
	return r.Scale
}

func (r *Request) shortPrice(v int) float32 {
	price := min(r.Prices.Vertex[v]*r.Scale, mostPrice)
	switch {
	case !r.Exact:
		return float32(price)
	case price < tiny:
		return 0
	}
	return float32(price * (1 - optimism))
}

// exactKey is above zeroKey if the prices do not cover the row, and otherwise below it.
func (s *Scanner) exactKey(u, v uint32, weight float64) uint32 {
	u, v = min(u, v), max(u, v)
	short := ledger.Less(ledger.Less(ledger.Less(weight, s.Prices.Vertex[u]), s.Prices.Vertex[v]), s.family.Shared(u, v))
	scaled, lowered := short*s.Scale, float64(jitter/(1<<32)*float64(pairHash(u, v, s.Seed)))
	switch {
	case short <= 0:
		return min(order.Of(float32(scaled-float64(lowered*weight*s.Scale))), zeroKey-1)
	case scaled < tiny:
		return zeroKey + 1
	}
	return order.Of(float32(scaled * (1 - lowered)))
}

// Uncovered reports whether a settled, exact scanner met an edge that its prices do not cover.
func (s *Scanner) Uncovered() bool {
	return slices.ContainsFunc(s.lists.slots, func(held slot) bool { return held.high() > zeroKey })
}
