package flow

import (
	"math"
	"math/bits"

	"github.com/bmstream/bmstream/passes/internal/pages"
	"github.com/bmstream/bmstream/passes/internal/parallel"
	"github.com/bmstream/bmstream/state"
)

// A distance is how far a price must move for the vertex to have a path of useful
// arcs to one that can take its excess. It is counted in steps of about half the
// mean tolerance, rounded down, so that many vertices share one and load together.
type distances struct {
	distance []uint32
	step     uint // the log of a step
	queue    radixHeap
}

const unreached = math.MaxUint32

// updatePrices is the global update: Dijkstra's algorithm, backward from all who
// can take an excess, until it has reached all who have one. Without it the last
// few units wander, and raise prices all over the graph in tiny steps.
func (s *solver) updatePrices() {
	if s.distance == nil {
		s.distance = pages.Make[uint32](len(s.prices))
	}
	s.step = uint(bits.Len64(uint64(s.tolerance(int64(s.meanWeight))) / 4))
	s.queue.reset()
	waiting := 0
	for v := range uint32(len(s.prices)) {
		slack, distance := s.slacks[v], uint32(unreached)
		switch bids := s.side[v] == s.bidders; {
		case bids && slack < 0 || !bids && slack > 0:
			distance = 0
		case bids:
			// A bidder without a price may stay short.
			distance = s.steps(0, s.prices[v])
		}
		if s.distance[v] = distance; distance != unreached {
			s.queue.push(entry{distance, v})
		}
		waiting += int(oneIf(s.excess(v) > 0))
	}
	var batch [visitBatch]uint32
	for waiting > 0 {
		due := s.queue.pop(visitBatch)
		if len(due) == 0 {
			break
		}
		size := 0
		for _, e := range due {
			batch[size] = e.vertex
			size += int(oneIf(e.distance == s.distance[e.vertex]))
		}
		s.prefetch(batch[:size])
		for _, v := range batch[:size] {
			waiting -= int(oneIf(s.excess(v) > 0))
			s.relax(v)
		}
	}
	parallel.For(s.graph.Threads, len(s.prices), func(lo, hi int) {
		for v := lo; v < hi; v++ {
			if shift := int64(min(s.distance[v], s.queue.last)) << s.step; s.side[v] == s.bidders {
				s.prices[v] -= shift
			} else if s.slacks[v] <= 0 && s.graph.B[v] > 0 {
				s.prices[v] += shift
			}
		}
	})
	copy(s.current, s.first)
}

// steps adds a length that is not negative to a distance.
func (s *solver) steps(distance uint32, length int64) uint32 {
	return uint32(min(int64(distance)+length>>(s.step%64), unreached-1))
}

// relax offers a vertex's distance to those that can push to it.
func (s *solver) relax(v uint32) {
	price, bids, reached := s.prices[v], s.side[v] == s.bidders, s.distance[v]
	arcs := s.arcsOf(v)
	for len(arcs) > 0 {
		// The arcs with room are picked out first, in a loop whose loads overlap.
		var useful [64]state.Arc
		count, run := 0, arcs[:min(len(arcs), len(useful))]
		for _, arc := range run {
			e, blocked := &s.edges[arc.Edge], uint32(0)
			if !bids {
				blocked = e.limit
			}
			useful[count%len(useful)] = arc
			count += int(oneIf(e.count != blocked) & oneIf(s.distance[arc.To] > reached))
		}
		for _, arc := range useful[:count] {
			e, paid := &s.edges[arc.Edge], price+s.prices[arc.To]
			length := paid - e.weight
			if bids {
				length = s.ceiling(e) - paid
			}
			if distance := s.steps(reached, length); distance < s.distance[arc.To] {
				s.distance[arc.To] = distance
				s.queue.push(entry{distance, arc.To})
			}
		}
		arcs = arcs[len(run):]
	}
}

type entry struct{ distance, vertex uint32 }

// A radixHeap is a priority queue for distances that are never below the last one
// taken. Bucket i holds those that first differ from it in bit i - 1.
type radixHeap struct {
	last    uint32
	buckets [33][]entry
}

func (h *radixHeap) reset() {
	h.last = 0
	for i := range h.buckets {
		h.buckets[i] = h.buckets[i][:0]
	}
}

func (h *radixHeap) push(e entry) {
	bucket := &h.buckets[bits.Len32(e.distance^h.last)]
	*bucket = append(*bucket, e)
}

// pop takes up to most entries of the least distance. They are valid until the next push.
func (h *radixHeap) pop(most int) []entry {
	for i := 1; i < len(h.buckets) && len(h.buckets[0]) == 0; i++ {
		if bucket := h.buckets[i]; len(bucket) > 0 {
			h.last, h.buckets[i] = unreached, bucket[:0]
			for _, e := range bucket {
				h.last = min(h.last, e.distance)
			}
			for _, e := range bucket {
				h.push(e)
			}
		}
	}
	due := h.buckets[0]
	h.buckets[0] = due[:max(len(due)-most, 0)]
	return due[len(h.buckets[0]):]
}
