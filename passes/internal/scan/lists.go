package scan

import (
	"math/bits"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/order"
	"github.com/bmstream/bmstream/passes/internal/pages"
)

// A slot holds an edge of a vertex. An empty one is zero, which ranks lowest.
type slot struct {
	rank   uint64 // the key or the hash, and then the other end
	weight float64
}

func newSlot(high, other uint32, weight float64) slot {
	return slot{uint64(high)<<32 | uint64(other), weight}
}

func (s slot) other() uint32 { return uint32(s.rank) }

func (s slot) high() uint32 { return uint32(s.rank >> 32) }

// longestShort is the largest quota whose list is kept sorted, highest first. A
// longer list takes all offers, and is cut back when it has grown by half.
const longestShort = 16

// A Quota is how many edges a vertex keeps.
type Quota struct {
	Best uint32 // by key; 0 only if it is offered none: see [Offered]

	// Sampled are drawn at random from those whose key is not negative. They matter
	// while the prices are poor, and all vertices prefer the same few partners.
	Sampled uint32
}

// Slots is how many edges it takes memory for.
func (q Quota) Slots() uint32 { return slotsFor(q.Best) + slotsFor(q.Sampled) }

func slotsFor(quota uint32) uint32 {
	if quota <= longestShort {
		return quota
	}
	return quota + (quota+1)/2
}

// lists hold the distinct neighbours that rank highest, each with its heaviest
// row. List 2v ranks those of vertex v by key, and list 2v+1 by hash.
type lists struct {
	first      []uint32 // list i is slots[first[i]:first[i+1]]
	filled     []uint32 // of each long list; nil if there is none
	slots      []slot
	capacities []uint32 // parallel to slots, if rows have their own
}

func newLists(quotas []Quota, lo, hi int, hasCapacities bool) lists {
	l := lists{first: pages.Make[uint32](2*len(quotas) + 1)}
	var total, longest uint32
	for v, quota := range quotas {
		if v < lo || v >= hi {
			quota = Quota{}
		}
		l.first[2*v+1] = total + slotsFor(quota.Best)
		total, longest = total+quota.Slots(), max(longest, quota.Best, quota.Sampled)
		l.first[2*v+2] = total
	}
	if longest > longestShort {
		l.filled = pages.Make[uint32](2 * len(quotas))
	}
	l.slots = pages.Make[slot](int(total))
	if hasCapacities {
		l.capacities = pages.Make[uint32](int(total))
	}
	return l
}

// of returns the slots of both lists of v, empty ones too, and the index of the first.
func (l *lists) of(v uint32) (slots []slot, from uint32) {
	return l.slots[l.first[2*v]:l.first[2*v+2]], l.first[2*v]
}

// between returns the slots of the vertices from lo up to hi.
func (l *lists) between(lo, hi uint32) []slot { return l.slots[l.first[2*lo]:l.first[2*hi]] }

// prefetch starts loading what a batch will need. Its loops have no branch that
// waits for a load, so the loads overlap.
func (l *lists) prefetch(batch []offer, vertices []vertex) (sum uint64) {
	const slotsPerLine = 4
	var from, to [batchOffers]uint32
	for i := range batch {
		v := batch[i].at
		from[i%batchOffers], to[i%batchOffers] = l.first[2*v], l.first[2*v+2]
		sum += uint64(vertices[v].threshold)
	}
	for i := range batch {
		sum += l.slots[from[i%batchOffers]].rank + l.slots[to[i%batchOffers]-1].rank
	}
	for i := 0; i < len(batch) && len(l.slots) > slotsPerLine*len(vertices); i++ {
		third := (to[i%batchOffers] - from[i%batchOffers]) / 3
		sum += l.slots[from[i%batchOffers]+third].rank + l.slots[from[i%batchOffers]+2*third].rank
	}
	return sum
}

// put takes a row into a list if it is good enough. If that may have raised the
// list's least rank, it returns the high half of that, and otherwise 0.
func (l *lists) put(list uint32, row slot, capacity uint32, scratch *scratch) (least uint32) {
	from, to := l.first[list], l.first[list+1]
	if to-from > longestShort {
		l.store(from+l.filled[list], row, capacity)
		if l.filled[list]++; l.filled[list] == to-from {
			return l.settle(list, scratch)
		}
		return 0
	}
	slots := l.slots[from:to]
	i := indexOf(slots, row.other())
	if i < 0 {
		if i = len(slots) - 1; row.rank < slots[i].rank {
			return 0
		}
	} else if slots[i].rank != 0 && !l.outdoes(row, capacity, from+uint32(i)) {
		return 0
	}
	leaving := i
	for ; i > 0 && slots[i-1].rank < row.rank; i-- {
		slots[i] = slots[i-1]
	}
	if slots[i] = row; l.capacities != nil {
		capacities := l.capacities[from:to]
		copy(capacities[i+1:leaving+1], capacities[i:])
		capacities[i] = capacity
	}
	return slots[len(slots)-1].high()
}

// indexOf finds a neighbour in a short list, or returns -1. For vertex 0 it may
// find the first empty slot, which does as well.
func indexOf(slots []slot, other uint32) int {
	for i := range slots {
		if slots[i].other() == other {
			return i
		}
	}
	return -1
}

// outdoes reports whether a row counts in place of the same pair's row in slot i.
func (l *lists) outdoes(row slot, capacity, i uint32) bool {
	held := l.slots[i].weight
	return row.weight > held || row.weight == held && capacity > l.capacity(i)
}

func (l *lists) capacity(i uint32) uint32 {
	if l.capacities == nil {
		return 0
	}
	return l.capacities[i]
}

func (l *lists) store(i uint32, row slot, capacity uint32) {
	if l.slots[i] = row; l.capacities != nil {
		l.capacities[i] = capacity
	}
}

// scratch is storage for settling long lists.
type scratch struct {
	places []uint32 // a hash table of 1 + the slot of each neighbour
	ranks  []uint64
}

// settle cuts a long list back to its quota of distinct neighbours, and empties the
// rest of it. If it has that many, it returns the high half of the least rank.
func (l *lists) settle(list uint32, scratch *scratch) (least uint32) {
	from, size := l.first[list], l.first[list+1]-l.first[list]
	if size <= longestShort {
		return 0
	}
	end := from + l.filled[list]
	to, quota := l.dropCopies(from, end, scratch), int(2*uint64(size)/3)
	if int(to-from) >= quota {
		ranks := scratch.ranks[:0]
		for _, held := range l.slots[from:to] {
			ranks = append(ranks, held.rank)
		}
		lowest, kept := order.Select(ranks, len(ranks)-quota), from
		for i := from; i < to; i++ {
			held := l.slots[i]
			l.store(kept, held, l.capacity(i))
			kept += oneIf(held.rank >= lowest)
		}
		scratch.ranks, least, to = ranks, uint32(lowest>>32), kept
	}
	clear(l.slots[to:end])
	l.filled[list] = to - from
	return least
}

// dropCopies leaves one row for each neighbour in a run of slots, and returns its new end.
func (l *lists) dropCopies(from, to uint32, scratch *scratch) (end uint32) {
	width := bits.Len32(to-from) + 1
	places := slices.Grow(scratch.places[:0], 1<<width)[:1<<width]
	scratch.places = places
	clear(places)
	end = from
	for i := from; i < to; i++ {
		row, capacity := l.slots[i], l.capacity(i)
		at := int(uint64(row.other()*hashSum) << width >> 32)
		for places[at] != 0 && l.slots[places[at]-1].other() != row.other() {
			at = (at + 1) & (len(places) - 1)
		}
		if places[at] == 0 {
			l.store(end, row, capacity)
			end++
			places[at] = end
		} else if l.outdoes(row, capacity, places[at]-1) {
			l.store(places[at]-1, row, capacity)
		}
	}
	return end
}
