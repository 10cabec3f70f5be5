package scan

import (
	"cmp"
	"slices"
)

// A Quota says how many edges a vertex keeps in one pass: enough to fill its
// capacity, and some to spare.
type Quota struct {
	EdgesPerUnit float64 // how many edges it takes to fill a unit of b
	Spare        int     // edges kept beyond that
	Samples      float64 // random edges for each edge kept
}

// Best is how many edges a vertex of capacity b keeps by reduced weight.
func (q Quota) Best(b uint32) int { return q.filling(b) + q.Spare }

// Sampled is how many it draws at random from those with a positive reduced
// weight. They matter when all vertices prefer the same few partners.
func (q Quota) Sampled(b uint32) int { return max(1, int(q.Samples*float64(q.Best(b))+0.5)) }

// Reserved is how many slots it takes before it has any edge.
func (q Quota) Reserved(b uint32) (slots int) {
	for _, quota := range []int{q.Best(b), q.Sampled(b)} {
		if quota > maxFixedSlots {
			quota = pileSlots
		}
		slots += quota
	}
	return slots
}

func (q Quota) filling(b uint32) int { return int(max(1, min(float64(b)*q.EdgesPerUnit+0.75, 1<<30))) }

// A slot holds an edge of a vertex. The zero slot is empty.
type slot struct {
	rank   uint64 // the key, then the other end
	weight float64
}

func (s slot) other() uint32 { return uint32(s.rank) }

func (s slot) key() uint32 { return uint32(s.rank >> 32) }

// maxFixedSlots is the largest quota for which slots are set aside in advance.
// Beyond it they grow with use, so a huge b costs no more than the vertex's edges.
const maxFixedSlots = 32

// pileSlots is the size of an empty pile, in slots.
const pileSlots = 4

// A shelf keeps, for each vertex, the distinct neighbours with the highest keys,
// each with its heaviest row.
type shelf struct {
	first      []uint32 // vertex v has slots[first[v]:first[v+1]], highest rank first
	slots      []slot
	capacities []uint32 // parallel to slots, if rows have their own
	piles      []*pile  // by vertex, if any vertex has one
}

func newShelf(b []uint32, lo, hi int, quota func(b uint32) int, hasCapacities bool) shelf {
	s := shelf{first: make([]uint32, len(b)+1)}
	total, lastB, slots := 0, uint32(0), 0
	for v := range b {
		if b[v] != lastB {
			lastB, slots = b[v], quota(b[v])
		}
		switch {
		case b[v] == 0 || v < lo || v >= hi:
		case slots <= maxFixedSlots && total+slots < 1<<32:
			total += slots
		default:
			if s.piles == nil {
				s.piles = make([]*pile, len(b))
			}
			s.piles[v] = &pile{quota: slots}
		}
		s.first[v+1] = uint32(total)
	}
	// The extra slot gives touch something to read for the last vertices.
	s.slots = make([]slot, total+1)
	if hasCapacities {
		s.capacities = make([]uint32, total)
	}
	return s
}

// touch starts loading the slots of v into the cache.
func (s *shelf) touch(v uint32) uint64 { return s.slots[s.first[v]].rank }

// put shelves an offer if it is good enough. If the vertex is then full, it may
// return the least key there, and otherwise 0.
func (s *shelf) put(o *offer, key uint32) (least uint32) {
	first := int(s.first[o.at])
	slots := s.slots[first:s.first[o.at+1]]
	next := slot{uint64(key)<<32 | uint64(o.other), o.weight}
	if len(slots) == 0 {
		return s.piles[o.at].put(heldEdge{next, o.capacity})
	}
	leaving := len(slots) - 1
	if next.rank < slots[leaving].rank {
		return 0
	}
	for i, held := range slots {
		if held.other() == o.other && held.rank != 0 {
			if o.weight < held.weight || o.weight == held.weight && (s.capacities == nil || o.capacity <= s.capacities[first+i]) {
				return 0
			}
			leaving = i
			break
		}
	}
	i := leaving
	for ; i > 0 && slots[i-1].rank < next.rank; i-- {
		slots[i] = slots[i-1]
	}
	slots[i] = next
	if s.capacities != nil {
		capacities := s.capacities[first:]
		copy(capacities[i+1:leaving+1], capacities[i:leaving])
		capacities[i] = o.capacity
	}
	return slots[len(slots)-1].key()
}

// settle cuts back the piles of the vertices from lo up to hi.
func (s *shelf) settle(lo, hi int) {
	for v := lo; v < hi && s.piles != nil; v++ {
		if s.piles[v] != nil {
			s.piles[v].settle()
		}
	}
}

// least returns the least key of a settled vertex if it is full, or else 0.
func (s *shelf) least(v uint32) uint32 {
	if s.first[v] < s.first[v+1] {
		return s.slots[s.first[v+1]-1].key()
	}
	if s.piles != nil && s.piles[v] != nil {
		return s.piles[v].least
	}
	return 0
}

// each passes the edges of the settled vertices from lo to hi to visit. The
// capacity is 0 unless rows have their own.
func (s *shelf) each(lo, hi int, visit func(u, v uint32, weight float64, capacity uint32)) {
	for v := lo; v < hi; v++ {
		for i := s.first[v]; i < s.first[v+1] && s.slots[i].rank != 0; i++ {
			capacity := uint32(0)
			if s.capacities != nil {
				capacity = s.capacities[i]
			}
			visit(uint32(v), s.slots[i].other(), s.slots[i].weight, capacity)
		}
		if s.piles != nil && s.piles[v] != nil {
			for _, held := range s.piles[v].edges {
				visit(uint32(v), held.other(), held.weight, held.capacity)
			}
		}
	}
}

type heldEdge struct {
	slot
	capacity uint32
}

// A pile stands in for the slots of a vertex with a large quota. It takes all
// offers, and is cut back whenever it has grown by half.
type pile struct {
	edges   []heldEdge
	quota   int
	settled int    // edges after the last cut
	least   uint32 // key, once the quota is full
}

func (p *pile) put(edge heldEdge) (least uint32) {
	p.edges = append(p.edges, edge)
	if len(p.edges) >= p.settled+p.settled/2+maxFixedSlots {
		p.settle()
	}
	return p.least
}

func (p *pile) settle() {
	slices.SortFunc(p.edges, func(a, b heldEdge) int {
		if a.other() != b.other() {
			return cmp.Compare(a.other(), b.other())
		}
		return cmp.Or(cmp.Compare(b.weight, a.weight), cmp.Compare(b.capacity, a.capacity))
	})
	p.edges = slices.CompactFunc(p.edges, func(a, b heldEdge) bool { return a.other() == b.other() })
	if len(p.edges) >= p.quota {
		slices.SortFunc(p.edges, func(a, b heldEdge) int { return cmp.Compare(b.rank, a.rank) })
		p.edges = p.edges[:p.quota]
		p.least = p.edges[p.quota-1].key()
	}
	p.settled = len(p.edges)
}
