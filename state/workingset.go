package state

// An Edge is a pair with the weight and capacity of its heaviest row.
type Edge struct {
	Pair
	Weight float64
}

// An Arc is an edge seen from one of its ends.
type Arc struct {
	To   uint32
	Edge uint32 // index into WorkingSet.Edges
}

// A WorkingSet is the bounded part of the graph that is held in memory. It is
// read-only once built.
type WorkingSet struct {
	B     []uint32 // capacity of each vertex
	Edges []Edge   // distinct, sorted by pair, with B > 0 at both ends

	// Limits holds the capacity of each edge, or Unlimited where the capacity
	// of an end already implies it. It is nil if that is so for every edge.
	Limits []uint32

	// The arcs of vertex v are Arcs[First[v]:First[v+1]], sorted by To.
	First []uint32
	Arcs  []Arc

	// Lowest, if not nil, is the least price of each vertex, at most 0. A unit of capacity
	// that is left unused then counts that much, and weights may be 0 or less.
	Lowest []float64

	// Threads is how many goroutines may work on it at once. No result depends on it.
	Threads int
}

// At returns the arcs of vertex v.
func (ws *WorkingSet) At(v uint32) []Arc { return ws.Arcs[ws.First[v]:ws.First[v+1]] }

// Limit returns the capacity of edge e, or Unlimited if its ends imply it.
func (ws *WorkingSet) Limit(e uint32) uint32 {
	if ws.Limits == nil {
		return Unlimited
	}
	return ws.Limits[e]
}

// Find returns the index of the edge between u and v.
func (ws *WorkingSet) Find(u, v uint32) (e uint32, found bool) {
	arcs := ws.At(u)
	for len(arcs) > 8 {
		if half := len(arcs) / 2; arcs[half].To <= v {
			arcs = arcs[half:]
		} else {
			arcs = arcs[:half]
		}
	}
	for _, arc := range arcs {
		if arc.To == v {
			return arc.Edge, true
		}
	}
	return 0, false
}

// Matching lists the edges with a positive count.
func (ws *WorkingSet) Matching(counts []uint32) []Match {
	var starts [mostParts + 1]int
	ws.eachPart(func(part, lo, hi int) {
		used := 0
		for _, count := range counts[min(lo, len(counts)):min(hi, len(counts))] {
			used += int(min(count, 1))
		}
		starts[part+1] = used
	})
	for part := range mostParts {
		starts[part+1] += starts[part]
	}
	matching := make([]Match, starts[mostParts])
	ws.eachPart(func(part, lo, _ int) {
		matches := matching[starts[part]:starts[part+1]]
		for e, at := lo, 0; at < len(matches); e++ {
			matches[at] = Match{ws.Edges[e].Pair, ws.Edges[e].Weight, counts[e]}
			at += int(min(counts[e], 1))
		}
	})
	return matching
}
