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
//
// Constraints change this as follows.
//
//   - Under [Problem.Minimize], w is minus the cost, and so is the bound.
//   - A forbidden pair is no edge. Each required pair is used once beforehand, which
//     lowers its capacity and the b and the minimum of its ends, and adds w to the bound.
//   - A price x(v) may be negative. The capacity that v leaves unused is like an edge
//     from v alone, of weight 0 and capacity b(v) - min(v). It is in F if v is among
//     the set's AtMinimum, and its own price is the least r(v) ≥ 0 that covers it. Without
//     such sets, v adds b(v)·x(v) to the bound if x(v) ≥ 0, and otherwise min(v)·x(v).
//   - Under [Problem.FillMost], the number of uses fixes how much capacity each side
//     leaves unused. SlackPrice is paid once for each such unit, and helps to cover it.
type Certificate struct {
	Fingerprint uint64      // of the graph, from its census
	Bound       float64     // the sum above, rounded upward
	VertexPrice []float64   // x, for each vertex
	EdgePrices  []EdgePrice // q, where it is positive
	OddSets     []OddSet    // need not be laminar

	// SlackPrice is for each [stream.Side]. A graph of one side has only the first.
	SlackPrice [2]float64

	// Most, under FillMost, is a certificate for weights of 1 with no minimum loads. Its
	// bound is less than 1 above the number of uses, so no matching has more.
	Most *Certificate

	// Infeasible says that the prices are for weights of 0 and yet give a bound below 0,
	// so no matching meets the constraints. If the constraints contradict each other or
	// require a pair that is no edge, all prices are 0.
	Infeasible bool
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

	AtMinimum []uint32 // members whose unused capacity is in F
}
