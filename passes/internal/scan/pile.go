package scan

import (
	"cmp"
	"slices"
)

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

func (p *pile) put(edge heldEdge) {
	if edge.key() < p.least {
		return
	}
	p.edges = append(p.edges, edge)
	if len(p.edges) >= p.settled+p.settled/2+maxFixedSlots {
		p.settle()
	}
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
