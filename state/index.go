package state

import "sync"

const (
	// Each part of the edges takes a counter for every vertex while they are indexed.
	mostParts      = 4
	leastPartEdges = 1 << 14
)

// NewWorkingSet indexes edges, which must be distinct and sorted by pair.
// capacities is nil or has an entry for each edge. It keeps all three slices.
func NewWorkingSet(b []uint32, edges []Edge, capacities []uint32) *WorkingSet {
	return NewSharedWorkingSet(b, edges, capacities, 1)
}

// NewSharedWorkingSet is [NewWorkingSet] for several threads.
func NewSharedWorkingSet(b []uint32, edges []Edge, capacities []uint32, threads int) *WorkingSet {
	ws := &WorkingSet{B: b, Edges: edges, Threads: threads}
	var cursors [mostParts][]uint32
	var limited [mostParts]bool
	ws.eachPart(func(part, lo, hi int) {
		degrees := make([]uint32, len(b))
		for _, edge := range edges[lo:hi] {
			degrees[edge.U]++
			degrees[edge.V]++
		}
		cursors[part], limited[part] = degrees, len(capacities) > 0 && ws.markImplied(capacities, lo, hi)
	})
	if limited != [mostParts]bool{} {
		ws.Limits = capacities
	}
	ws.First = make([]uint32, len(b)+1)
	parts, at := cursors[:ws.parts()], uint32(0)
	for v := range b {
		for _, cursor := range parts {
			cursor[v], at = at, at+cursor[v]
		}
		ws.First[v+1] = at
	}
	ws.Arcs = make([]Arc, 2*len(edges))
	ws.eachPart(func(part, lo, hi int) {
		arcs, cursor := ws.Arcs, cursors[part]
		for i, edge := range edges[lo:hi] {
			arcs[cursor[edge.U]] = Arc{edge.V, uint32(lo + i)}
			cursor[edge.U]++
			arcs[cursor[edge.V]] = Arc{edge.U, uint32(lo + i)}
			cursor[edge.V]++
		}
	})
	return ws
}

// markImplied sets to Unlimited the capacities from lo up to hi that an end's b
// implies, and reports whether any other is left.
func (ws *WorkingSet) markImplied(capacities []uint32, lo, hi int) (limited bool) {
	for e := lo; e < hi; e++ {
		if capacities[e] < min(ws.B[ws.Edges[e].U], ws.B[ws.Edges[e].V]) {
			limited = true
		} else {
			capacities[e] = Unlimited
		}
	}
	return limited
}

func (ws *WorkingSet) parts() int {
	return max(1, min(ws.Threads, mostParts, len(ws.Edges)/leastPartEdges))
}

// eachPart calls body for consecutive ranges of the edges, all at once.
func (ws *WorkingSet) eachPart(body func(part, lo, hi int)) {
	var group sync.WaitGroup
	size := len(ws.Edges)/ws.parts() + 1
	for part := 1; part < ws.parts(); part++ {
		group.Go(func() { body(part, part*size, min((part+1)*size, len(ws.Edges))) })
	}
	body(0, 0, min(size, len(ws.Edges)))
	group.Wait()
}
