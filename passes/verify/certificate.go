package verify

import (
	"math"
	"slices"

	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/state/nesting"
)

// A stated bound may differ from the recomputed one by the rounding of a sum:
// a relative error, or an absolute one among the subnormal numbers.
const (
	relativeSlack = 0x1p-32
	absoluteSlack = 16 * math.SmallestNonzeroFloat64
)

func isPrice(x float64) bool { return x >= 0 && x <= math.MaxFloat64 }

// checkShape makes the checks that need no rows.
func (c *checker) checkShape() error {
	n := uint32(len(c.problem.B))
	if cert := c.Certificate; cert != nil &&
		(cert.Fingerprint != c.source.Census().Fingerprint || len(cert.VertexPrice) != int(n)) {
		return reject("the certificate belongs to another graph")
	}
	var last uint32
	var anyPair bool
	c.eachNamedPair(func(p state.Pair) { last, anyPair = max(last, p.U, p.V), true })
	if anyPair && last >= n {
		return reject("an edge names vertex number %d in a graph of %d vertices", last, n)
	}
	if c.Certificate == nil {
		return nil
	}
	for v, x := range c.Certificate.VertexPrice {
		if !isPrice(x) {
			return reject("%s has price %v", c.vertexName(uint32(v)), x)
		}
	}
	for _, edge := range c.Certificate.EdgePrices {
		if !isPrice(edge.Price) {
			return reject("%s has price %v", c.edgeName(edge.Pair), edge.Price)
		}
	}
	return c.checkSets()
}

// checkSets checks the form of each odd set and adds up its b. It sweeps the packed
// members once, and takes each set where it ends.
func (c *checker) checkSets() error {
	sets := c.Certificate.OddSets
	members, starts := nesting.Pack(sets, len(c.problem.B))
	end := func(s int) int { return starts[s] + len(sets[s].Members) }
	order := make([]int, len(sets))
	for s := range order {
		order[s] = s
	}
	slices.SortStableFunc(order, func(s, t int) int { return end(s) - end(t) })

	c.setBudget = make([]uint64, len(sets))
	after := make([]int, len(c.problem.B))   // where each vertex last came, plus 1
	before := make([]uint64, len(members)+1) // the b of the members up to each place
	at, distinctFrom := 0, 0
	for _, s := range order {
		set, number := sets[s], s+1
		if !isPrice(set.Price) {
			return reject("odd set %d has price %v", number, set.Price)
		}
		if len(set.Members) == 0 {
			return reject("odd set %d is empty", number)
		}
		for ; at < end(s); at++ {
			v := members[at]
			if int64(v) >= int64(len(after)) {
				return reject("odd set %d names vertex number %d in a graph of %d vertices", number, v, len(after))
			}
			distinctFrom, after[v], before[at+1] = max(distinctFrom, after[v]), at+1, before[at]+uint64(c.problem.B[v])
		}
		if distinctFrom > starts[s] {
			return reject("odd set %d lists %s twice", number, c.vertexName(members[distinctFrom-1]))
		}
		c.setBudget[s] = before[at] - before[starts[s]]
		for _, pair := range set.Boundary {
			if (after[pair.U] > starts[s]) == (after[pair.V] > starts[s]) {
				return reject("odd set %d has %s in its boundary, but that edge does not leave it", number, c.edgeName(pair))
			}
		}
	}
	return nil
}

// bound checks the cover of the named pairs and recomputes the bound. It
// returns the stated bound if that is no lower, so that the verdict is the
// solver's even when the ratio is exactly 1 - delta.
func (c *checker) bound() (float64, error) {
	var sum total
	pay := func(times uint64, price float64) {
		if sum.add(float64(times) * price); c.exact != nil {
			c.exact.pay(times, price)
		}
	}
	for v, x := range c.Certificate.VertexPrice {
		pay(uint64(c.problem.B[v]), x)
	}
	own := make([]total, len(c.named))
	for _, edge := range c.Certificate.EdgePrices {
		e, capacity, err := c.pricedEdge(edge.Pair)
		if err != nil {
			return 0, err
		}
		own[e].add(edge.Price)
		pay(uint64(capacity), edge.Price)
	}
	lastSet := make([]uint32, len(c.named))
	for s, set := range c.Certificate.OddSets {
		budget, number := c.setBudget[s], uint32(s+1)
		for _, pair := range set.Boundary {
			e, capacity, err := c.pricedEdge(pair)
			if err != nil {
				return 0, err
			}
			if lastSet[e] == number {
				return 0, reject("odd set %d lists %s twice", number, c.edgeName(pair))
			}
			lastSet[e] = number
			own[e].add(set.Price)
			budget += uint64(capacity)
		}
		pay(budget/2, set.Price)
	}
	for u := range uint32(len(c.problem.B)) {
		for e := c.vertices[u].first; e < c.vertices[u+1].first; e++ {
			if err := c.cover(state.Pair{U: u, V: c.partners[e]}, c.named[e].weight, own[e]); err != nil {
				return 0, err
			}
		}
	}
	stated, recomputed := c.Certificate.Bound, sum.value()
	if math.IsInf(recomputed, 0) {
		return 0, reject("the certificate's bound overflows float64")
	}
	if !(math.Abs(stated-recomputed) <= relativeSlack*recomputed+absoluteSlack) {
		return 0, reject("the certificate states the bound %v, but under these capacities its prices give %v", stated, recomputed)
	}
	return max(stated, recomputed), nil
}

// pricedEdge returns the place in named and the c(e) of a pair that the
// certificate names.
func (c *checker) pricedEdge(p state.Pair) (e int, capacity uint32, err error) {
	e, _ = c.find(p)
	if c.named[e].capacity == 0 {
		return 0, 0, reject("the certificate prices %s, which is not a usable edge of the input", c.edgeName(p))
	}
	return e, min(c.named[e].capacity, c.problem.B[p.U], c.problem.B[p.V]), nil
}
