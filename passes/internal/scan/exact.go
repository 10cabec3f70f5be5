package scan

import (
	"math"

	"github.com/bmstream/bmstream/passes/internal/ledger"
	"github.com/bmstream/bmstream/passes/internal/order"
)

// In an exact scan the prefilter sees weights too high and prices too low, by more
// than its rounding. So its key is never below the exact one, which follows.
const (
	optimism = 4 * keyError

	// Scaled numbers below tiny are near the end of float32's range.
	tiny = 0x1p-100

	// Keys are lowered at random by up to this share, so that ties are spread.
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

// exactKey returns the key of a row, or 0 if the prices cover it.
func (s *Scanner) exactKey(u, v uint32, weight float64) uint32 {
	u, v = min(u, v), max(u, v)
	short := ledger.Less(ledger.Less(weight, s.Prices.Vertex[u]), s.Prices.Vertex[v])
	if short > 0 {
		short = ledger.Less(short, s.family.Shared(u, v))
	}
	switch scaled := short * s.Scale; {
	case short <= 0:
		return 0
	case scaled < tiny:
		return order.Of(math.SmallestNonzeroFloat32)
	default:
		return order.Of(float32(scaled * (1 - float64(jitter/(1<<32)*float64(pairHash(u, v, s.Seed))))))
	}
}
