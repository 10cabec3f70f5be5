package workset

import (
	"math"
	"math/bits"

	"github.com/bmstream/bmstream/passes/internal/parallel"
	"github.com/bmstream/bmstream/state"
)

// An edge's class is how much it deserves to stay.
const (
	classes  = 1 << 12
	mustStay = classes - 1
)

// evict cuts the working set down to the budget. An evicted edge is not lost:
// the next scan treats it like any other.
func (s *solver) evict(amounts []float32, counts []uint32) {
	room := s.budget.keep(s.progress)
	if int64(len(s.set.Edges)) <= room {
		return
	}
	class := s.classify(amounts, counts)
	var sizes [classes]int64
	for _, c := range class {
		sizes[c]++
	}
	lowest, total := uint16(mustStay), sizes[mustStay]
	for ; lowest > 0 && total+sizes[lowest-1] <= room; lowest-- {
		total += sizes[lowest-1]
	}
	edges := make([]state.Edge, 0, total)
	var capacities []uint32
	for e, c := range class {
		if c >= lowest {
			edges = append(edges, s.set.Edges[e])
			if s.set.Limits != nil {
				capacities = append(capacities, s.set.Limits[e])
			}
		}
	}
	s.set = state.NewSharedWorkingSet(s.Problem.B, edges, capacities, s.Threads)
}

// classify ranks edges by how much of them the fractional matching uses, and
// by how nearly they hold the prices up.
func (s *solver) classify(amounts []float32, counts []uint32) []uint16 {
	class := make([]uint16, len(s.set.Edges))
	family, _ := state.NewLaminar(len(s.Problem.B), s.prices.Sets)
	parallel.For(s.Threads, len(class), func(lo, hi int) {
		for e := lo; e < hi; e++ {
			edge := &s.set.Edges[e]
			price := s.prices.Vertex[edge.U] + s.prices.Vertex[edge.V] + family.Shared(edge.U, edge.V)
			looseness := max(price-edge.Weight, 0) / max(price, edge.Weight)
			// The noise spreads ties over many classes, so that some of them can stay.
			noise := float64(bits.Reverse8(uint8(e))) / 1024
			merit := float64(min(amounts[e], 1)) + (1+noise)/(4+800*looseness)
			class[e] = uint16(math.Sqrt(merit/1.5) * mustStay)
			if counts[e] > 0 {
				class[e] = mustStay
			}
		}
	})
	for _, set := range s.prices.Sets {
		for _, pair := range set.Boundary {
			e, _ := s.set.Find(pair.U, pair.V)
			class[e] = mustStay
		}
	}
	return class
}
