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
}

// NewWorkingSet indexes edges, which must be distinct and sorted by pair.
// capacities is nil or has an entry for each edge. It keeps all three slices.
func NewWorkingSet(b []uint32, edges []Edge, capacities []uint32) *WorkingSet {
	ws := &WorkingSet{B: b, Edges: edges}
	for e, c := range capacities {
		if c < min(b[edges[e].U], b[edges[e].V]) {
			ws.Limits = capacities
		} else {
			capacities[e] = Unlimited
		}
	}
	// Counting two places ahead lets First serve as the fill cursor too.
	first := make([]uint32, len(b)+2)
	for _, edge := range edges {
		first[edge.U+2]++
		first[edge.V+2]++
	}
	for v := 2; v < len(first); v++ {
		first[v] += first[v-1]
	}
	ws.Arcs = make([]Arc, 2*len(edges))
	for e, edge := range edges {
		ws.Arcs[first[edge.U+1]] = Arc{edge.V, uint32(e)}
		first[edge.U+1]++
		ws.Arcs[first[edge.V+1]] = Arc{edge.U, uint32(e)}
		first[edge.V+1]++
	}
	ws.First = first[:len(b)+1]
	return ws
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
	used := 0
	for _, count := range counts {
		used += int(min(count, 1))
	}
	matching := make([]Match, 0, used)
	for e, count := range counts {
		if count > 0 {
			matching = append(matching, Match{ws.Edges[e].Pair, ws.Edges[e].Weight, count})
		}
	}
	return matching
}
