package state

// A Certificate is a feasible dual solution. The b-matching problem is
//
//	max  Σ w(e)·y(e)
//	     Σ y(e) over the edges at v             ≤ b(v)               price x(v)
//	     y(e)                                   ≤ c(e)               price q(e)
//	     Σ y(e) over the edges inside U or in F ≤ ⌊(b(U) + c(F))/2⌋  price z(U,F)
//
// where F is a set of edges that leave the vertex set U, and c(e) is the least
// of the edge's capacity and the b of its two ends. If all prices are at least
// 0 and every edge with c(e) > 0 has
//
//	w(e) ≤ x(u) + x(v) + q(e) + Σ z(U,F) over the sets with e inside U or in F
//
// then no b-matching outweighs
//
//	Σ b(v)·x(v) + Σ c(e)·q(e) + Σ z(U,F)·⌊(b(U) + c(F))/2⌋.
type Certificate struct {
	Fingerprint uint64      // of the graph, from its census
	Bound       float64     // the sum above, rounded upward
	VertexPrice []float64   // x, for each vertex
	EdgePrices  []EdgePrice // q, where it is positive
	OddSets     []OddSet    // need not be laminar
}

// Spread returns what one more unit of each vertex's capacity is worth: its own
// price, and half that of each set around it.
func (c *Certificate) Spread() []float64 { return (&Prices{c.VertexPrice, c.OddSets}).Spread() }

// A Pair names an edge by its ends, with U < V.
type Pair struct{ U, V uint32 }

// An EdgePrice is the price of one unit of an edge's capacity.
type EdgePrice struct {
	Pair
	Price float64
}

// An OddSet is a priced constraint (U, F).
type OddSet struct {
	Members  []uint32 // U, without repeats; nested sets may share storage
	Boundary []Pair   // F: edges with exactly one end in U
	Price    float64  // z
}
