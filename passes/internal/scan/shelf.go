package scan

import (
	"math"
	"slices"
)

// A slot holds an edge of a vertex. An empty one has no weight.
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

// A shelf keeps two lists for each vertex v: list 2v by key and list 2v+1 by
// ticket. Each holds the distinct neighbours that rank highest, each with its
// heaviest row. The two lie side by side, in one cache line if b is 1.
type shelf struct {
	slots      []slot
	capacities []uint32 // parallel to slots, if rows have their own

	// If all vertices have the same quota, the places of their lists are computed.
	// Otherwise list i is slots[first[i]:first[i+1]], or piles[i].
	best, both int
	first      []uint32
	piles      []*pile
	excludes   bool // some b is 0
}

func newShelf(b []uint32, lo, hi int, quota Quota, hasCapacities bool) shelf {
	s := shelf{excludes: slices.Contains(b, 0)}
	var total int
	if hi-lo == len(b) && len(b) > 0 && !s.excludes && slices.Min(b) == slices.Max(b) && quota.Best(b[0]) <= maxFixedSlots {
		s.best, s.both = quota.Best(b[0]), quota.Best(b[0])+quota.Sampled(b[0])
		total = len(b) * s.both
	} else {
		total = s.layOut(b, lo, hi, quota)
	}
	// The extra slot gives touch something to read for a vertex without any.
	s.slots = make([]slot, total+1)
	if hasCapacities {
		s.capacities = make([]uint32, total)
	}
	return s
}

func (s *shelf) layOut(b []uint32, lo, hi int, quota Quota) (total int) {
	s.first = make([]uint32, 2*len(b)+1)
	for v := range b {
		for kind, slots := range [2]int{quota.Best(b[v]), quota.Sampled(b[v])} {
			switch {
			case b[v] == 0 || v < lo || v >= hi:
			case slots <= maxFixedSlots && int64(total+slots) <= math.MaxUint32:
				total += slots
			default:
				if s.piles == nil {
					s.piles = make([]*pile, 2*len(b))
				}
				s.piles[2*v+kind] = &pile{quota: slots}
			}
			s.first[2*v+kind+1] = uint32(total)
		}
	}
	return total
}

// cutOff has an empty list turn away all below key, by filling it with empty
// slots that rank just under that.
func (s *shelf) cutOff(v, key uint32) {
	from, to, _ := s.places(v)
	if from == to {
		s.piles[2*v].least = key
	}
	for i := from; i < to; i++ {
		s.slots[i].rank = uint64(key)<<32 - 1
	}
}

// places returns where the lists of v begin, and where the second ends.
func (s *shelf) places(v uint32) (best, sampled, end int) {
	if s.first == nil {
		best = int(v) * s.both
		return best, best + s.best, best + s.both
	}
	first := s.first[2*int(v):]
	return int(first[0]), int(first[1]), int(first[2])
}

// touch starts loading the slots of a batch's vertices into the cache.
func (s *shelf) touch(batch []offer) (sum uint64) {
	const slotsPerLine = 4
	var from, to [batchOffers]int
	for i := range batch {
		// A vertex without slots must not read those of the next stripe.
		if from[i], _, to[i] = s.places(batch[i].at); from[i] == to[i] {
			from[i], to[i] = len(s.slots)-1, len(s.slots)
		}
	}
	for i := range batch {
		sum += s.slots[from[i]].rank
	}
	if s.first != nil || s.both != slotsPerLine {
		for i := range batch {
			sum += s.slots[(from[i]+to[i])/2].rank + s.slots[to[i]-1].rank
		}
	}
	return sum
}

// least returns the least key and ticket that v holds, each 0 if it has room.
func (s *shelf) least(v uint32) (key, ticket uint32) {
	best, sampled, end := s.places(v)
	if best < sampled && sampled < end {
		return s.slots[sampled-1].key(), s.slots[end-1].key()
	}
	return s.leastOf(2*int(v), best, sampled), s.leastOf(2*int(v)+1, sampled, end)
}

func (s *shelf) leastOf(list, from, to int) uint32 {
	switch {
	case from < to:
		return s.slots[to-1].key()
	case s.piles != nil && s.piles[list] != nil:
		return s.piles[list].least
	}
	return math.MaxUint32
}

// contenders drops the offers that have no chance.
func (s *shelf) contenders(batch []offer) []offer {
	kept := batch[:0]
	for i := range batch {
		if key, ticket := s.least(batch[i].at); batch[i].key >= key || batch[i].ticket >= max(ticket, 1) {
			kept = append(kept, batch[i])
		}
	}
	return kept
}

// put shelves an offer in each list that it is good enough for, and reports
// whether there may have been one.
func (s *shelf) put(o *offer) (taken bool) {
	best, sampled, end := s.places(o.at)
	if best == sampled || o.key >= s.slots[sampled-1].key() {
		s.putIn(2*int(o.at), best, sampled, o, o.key)
		taken = true
	}
	if o.ticket != 0 && (sampled == end || o.ticket >= s.slots[end-1].key()) {
		s.putIn(2*int(o.at)+1, sampled, end, o, o.ticket)
		taken = true
	}
	return taken
}

func (s *shelf) putIn(list, from, to int, o *offer, key uint32) {
	next := slot{uint64(key)<<32 | uint64(o.other), o.weight}
	if from == to {
		if s.piles != nil && s.piles[list] != nil {
			s.piles[list].put(heldEdge{next, o.capacity})
		}
		return
	}
	slots := s.slots[from:to]
	leaving := len(slots) - 1
	if next.rank < slots[leaving].rank {
		return
	}
	for i, held := range slots {
		if held.other() == o.other && held.weight != 0 {
			if o.weight < held.weight || o.weight == held.weight && (s.capacities == nil || o.capacity <= s.capacities[from+i]) {
				return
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
		capacities := s.capacities[from:]
		copy(capacities[i+1:leaving+1], capacities[i:leaving])
		capacities[i] = o.capacity
	}
}

// each passes the edges of the vertices from lo to hi to visit, once their piles
// have settled. The capacity is 0 unless rows have their own.
func (s *shelf) each(lo, hi int, visit func(u, v uint32, weight float64, capacity uint32)) {
	for v := lo; v < hi; v++ {
		from, _, to := s.places(uint32(v))
		for i := from; i < to; i++ {
			capacity := uint32(0)
			if s.capacities != nil {
				capacity = s.capacities[i]
			}
			if s.slots[i].weight != 0 {
				visit(uint32(v), s.slots[i].other(), s.slots[i].weight, capacity)
			}
		}
		for list := 2 * v; list < 2*v+2 && s.piles != nil; list++ {
			if pile := s.piles[list]; pile != nil {
				for _, held := range pile.edges {
					visit(uint32(v), held.other(), held.weight, held.capacity)
				}
			}
		}
	}
}
