// Package greedy is Ahn and Guha's Algorithm 1: a primal-dual b-matching in
// one look at each edge. It is a method of its own and the oracle of the
// paper's iteration.
//
// The matching is feasible after every edge, and memory follows the vertices and their b.
package greedy

import (
	"cmp"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/arith"
	"github.com/bmstream/bmstream/state"
)

// A Row is one mention of a pair.
type Row struct {
	state.Pair
	Weight   float64 // decides which row of a pair counts
	Gain     float64 // what is maximised; within a pair it must rise with Weight
	Capacity uint32
}

// Outranks reports whether r counts rather than another row of its pair.
func (r *Row) Outranks(other *Row) bool {
	return r.Weight > other.Weight || r.Weight == other.Weight && r.Capacity > other.Capacity
}

// A Pick is the row that counts for a pair, and how often it is used.
type Pick struct {
	Row
	Count uint32
}

// A Matcher runs Algorithm 1 on the rows it is offered. Its gain is at least
// 1/8 of its own bound, and 1/6 if no edge capacity is below those of the ends.
//
// It departs from the paper twice. An edge is priced at what the prices of its
// ends leave uncovered, not at its whole gain, so that it can be forgotten once
// it is unused and covered. And a row that outranks an earlier one replaces it.
type Matcher struct {
	b          []uint32
	thresholds []threshold
	held       []holding

	edges   []edge
	index   map[state.Pair]uint32 // into edges
	free    []uint32
	sweepAt int

	// Narrowed lists the rows that replaced a used row of greater capacity. The
	// earlier row raised prices that nothing pays for, which voids the ratio.
	Narrowed []Row
}

// A threshold is all that rejecting a row needs to read of a vertex.
type threshold struct {
	price    float64 // p/b; never falls
	partners uint64  // has partnerBit of each matched neighbour, and maybe more
}

func partnerBit(v uint32) uint64 { return 1 << (v * 0x9e3779b1 >> 26) }

// A holding is the matched edges at a vertex.
type holding struct {
	heap []uint32 // lowest gain first
	mean float64  // their gain for each unit of b
	load uint32
}

// An edge is a pair that is used, or that vertex prices may not cover. A free
// one has no capacity.
type edge struct {
	Pick
	place [2]uint32 // in the heaps of U and V, while Count > 0
}

// NewMatcher returns an empty matcher for the vertex capacities b.
func NewMatcher(b []uint32) *Matcher {
	return &Matcher{b: b, thresholds: make([]threshold, len(b)), held: make([]holding, len(b)), index: map[state.Pair]uint32{}}
}

// Reset empties the matcher and keeps its memory.
func (m *Matcher) Reset() {
	clear(m.thresholds)
	clear(m.index)
	for v := range m.held {
		m.held[v] = holding{heap: m.held[v].heap[:0]}
	}
	m.edges, m.free, m.Narrowed = m.edges[:0], m.free[:0], m.Narrowed[:0]
}

// Offer is step 3 of the algorithm, in O(log n) amortised time.
func (m *Matcher) Offer(row Row) {
	u, v := &m.thresholds[row.U], &m.thresholds[row.V]
	wanted := row.Gain > u.price+v.price
	if !wanted && (u.partners&partnerBit(row.V) == 0 || v.partners&partnerBit(row.U) == 0) {
		return
	}
	row.Capacity = min(row.Capacity, m.b[row.U], m.b[row.V])
	e, known := m.index[row.Pair]
	switch {
	case row.Capacity == 0:
	case known && row.Outranks(&m.edges[e].Row):
		m.replace(e, row, wanted)
	case !known && wanted:
		m.insert(m.remember(row), row.Capacity)
	}
}

// replace makes row the one that counts for edge e.
func (m *Matcher) replace(e uint32, row Row, wanted bool) {
	count := m.edges[e].Count
	if count > row.Capacity {
		m.Narrowed = append(m.Narrowed, row)
	}
	if count > 0 {
		m.release(e, count)
	}
	m.edges[e].Row = row
	if wanted {
		m.insert(e, row.Capacity)
	} else if count > 0 {
		m.insert(e, min(count, row.Capacity))
	}
}

// insert makes room for count copies of the unused edge e and adds them.
func (m *Matcher) insert(e, count uint32) {
	ends := m.edges[e].ends()
	for _, v := range ends {
		for at := &m.held[v]; at.load+count > m.b[v]; {
			lightest := at.heap[0]
			m.release(lightest, min(m.edges[lightest].Count, at.load+count-m.b[v]))
		}
	}
	m.edges[e].Count = count
	for side, v := range ends {
		at, threshold := &m.held[v], &m.thresholds[v]
		at.load += count
		at.mean += m.edges[e].Gain * (float64(count) / float64(m.b[v]))
		at.heap = append(at.heap, e)
		m.settle(v, len(at.heap)-1)
		threshold.price = max(threshold.price, 2*at.mean)
		threshold.partners |= partnerBit(ends[1-side])
	}
}

// release deletes count copies of edge e.
func (m *Matcher) release(e, count uint32) {
	edge := &m.edges[e]
	edge.Count -= count
	for side, v := range edge.ends() {
		at := &m.held[v]
		at.load -= count
		at.mean -= edge.Gain * (float64(count) / float64(m.b[v]))
		if edge.Count > 0 {
			continue
		}
		place, last := int(edge.place[side]), len(at.heap)-1
		at.heap[place] = at.heap[last]
		at.heap = at.heap[:last]
		if place < last {
			m.settle(v, place)
		} else if last == 0 {
			at.mean, m.thresholds[v].partners = 0, 0
		}
	}
}

func (e *edge) ends() [2]uint32 { return [2]uint32{e.U, e.V} }

// settle moves the entry at place in the heap of v to where it belongs.
func (m *Matcher) settle(v uint32, place int) {
	heap := m.held[v].heap
	gain := func(i int) float64 { return m.edges[heap[i]].Gain }
	put := func(e uint32, i int) {
		heap[i] = e
		if edge := &m.edges[e]; edge.U == v {
			edge.place[0] = uint32(i)
		} else {
			edge.place[1] = uint32(i)
		}
	}
	moving, own := heap[place], gain(place)
	for place > 0 && gain((place-1)/2) > own {
		put(heap[(place-1)/2], place)
		place = (place - 1) / 2
	}
	for child := 2*place + 1; child < len(heap); child = 2*place + 1 {
		if child+1 < len(heap) && gain(child+1) < gain(child) {
			child++
		}
		if gain(child) >= own {
			break
		}
		put(heap[child], place)
		place = child
	}
	put(moving, place)
}

// remember stores the first row of a pair and returns its index.
func (m *Matcher) remember(row Row) uint32 {
	if len(m.free) == 0 && len(m.edges) >= m.sweepAt {
		m.sweep()
	}
	e := uint32(len(m.edges))
	if last := len(m.free) - 1; last >= 0 {
		e, m.free = m.free[last], m.free[:last]
	} else {
		m.edges = append(m.edges, edge{})
	}
	m.edges[e], m.index[row.Pair] = edge{Pick: Pick{Row: row}}, e
	return e
}

// sweep forgets the edges that are unused and covered. Prices never fall, so
// the rows that these outrank will be rejected anyway.
func (m *Matcher) sweep() {
	for e := range m.edges {
		if old := &m.edges[e]; old.Count == 0 && m.uncovered(old) <= 0 {
			delete(m.index, old.Pair)
			*old = edge{}
			m.free = append(m.free, uint32(e))
		}
	}
	m.sweepAt = len(m.index) + len(m.index)/2 + 64
}

func (m *Matcher) uncovered(e *edge) float64 {
	return e.Gain - (m.thresholds[e.U].price + m.thresholds[e.V].price)
}

// Picks returns the matching, sorted by pair. A capacity in it is at most those
// of the ends.
func (m *Matcher) Picks() []Pick {
	picks := make([]Pick, 0, len(m.index))
	for e := range m.edges {
		if m.edges[e].Count > 0 {
			picks = append(picks, m.edges[e].Pick)
		}
	}
	slices.SortFunc(picks, func(a, b Pick) int { return ComparePairs(a.Pair, b.Pair) })
	return picks
}

// Certificate returns prices that cover the gain of every row offered.
func (m *Matcher) Certificate() *state.Certificate {
	certificate := &state.Certificate{VertexPrice: make([]float64, len(m.b))}
	var bound arith.Sum
	for v, threshold := range m.thresholds {
		certificate.VertexPrice[v] = arith.Up(threshold.price)
		bound.Add(float64(m.b[v]) * certificate.VertexPrice[v])
	}
	for e := range m.edges {
		edge := &m.edges[e]
		if price := arith.Up(m.uncovered(edge)); price > 0 {
			certificate.EdgePrices = append(certificate.EdgePrices, state.EdgePrice{Pair: edge.Pair, Price: price})
			bound.Add(float64(edge.Capacity) * price)
		}
	}
	slices.SortFunc(certificate.EdgePrices, func(a, b state.EdgePrice) int { return ComparePairs(a.Pair, b.Pair) })
	certificate.Bound = arith.Up(bound.Value())
	return certificate
}

// ComparePairs orders pairs as a matching is sorted.
func ComparePairs(a, b state.Pair) int { return cmp.Or(cmp.Compare(a.U, b.U), cmp.Compare(a.V, b.V)) }
