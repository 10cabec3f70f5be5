package scan

import (
	"math"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/order"
	"github.com/bmstream/bmstream/passes/internal/pages"
	"github.com/bmstream/bmstream/passes/internal/parallel"
)

const (
	// keyError is more than the relative error of a key's few float32 operations,
	// and underflow more than the absolute one.
	keyError  = 0x1p-21
	underflow = 0x1p-120
)

// Floors returns a price for each vertex of a settled scanner. Any prices of at
// least these, with the request's sets, cover every edge that was neither kept
// nor known. A floor can be negative.
//
// Such an edge exceeds its prices by no more than the threshold of an end that was
// offered it. If both were, each takes half of its own; otherwise the one takes all.
func (s *Scanner) Floors(threads int) []float64 {
	floors := pages.Make[float64](len(s.vertices))
	parallel.For(threads, len(floors), func(lo, hi int) {
		for v := lo; v < hi; v++ {
			b, price := s.Problem.B[v], float64(s.vertices[v].price)
			if b == 0 {
				continue
			}
			if s.Exact {
				price = s.Prices.Vertex[v] * s.Scale
			}
			excess, threshold := math.Inf(-1), s.vertices[v].threshold&^sampleMask
			if threshold != noCutoff && threshold != noBest {
				most := float64(order.Float(threshold | sampleMask))
				if s.Exact {
					// A covered edge needs no more than the prices.
					most = max(most, 0)*(1+2*jitter) + tiny
				}
				if excess = most / 2; !Offered(s.mostB, b) {
					excess = max(excess, most)
				}
				excess += keyError * math.Abs(excess)
			}
			if !Offered(b, s.leastB) || threshold == noBest {
				excess = max(excess, 0)
			}
			scaled := price + float64(keyError*math.Abs(price)) + excess + underflow
			scaled *= 1 + math.Copysign(keyError, scaled)
			if floors[v] = scaled / s.Scale; floors[v]*s.Scale < scaled {
				floors[v] = math.Nextafter(floors[v], math.Inf(1))
			}
		}
	})
	return floors
}

// KeptAll reports whether a settled scanner turned no edge away.
func (s *Scanner) KeptAll() bool {
	return !slices.ContainsFunc(s.vertices, func(v vertex) bool {
		return v.threshold&^sampleMask != noCutoff && v.threshold&^sampleMask != noBest
	})
}
