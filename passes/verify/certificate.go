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
		if !isPrice(x) && !(c.signed && isPrice(-x)) {
			return reject("%s has price %v", c.vertexName(uint32(v)), x)
		}
	}
	for _, edge := range c.Certificate.EdgePrices {
		if !isPrice(edge.Price) {
			return reject("%s has price %v", c.edgeName(edge.Pair), edge.Price)
		}
	}
	for _, price := range c.Certificate.SlackPrice {
		if !isPrice(price) || price > 0 && !c.problem.FillMost {
			return reject("unused capacity has price %v", price)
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
	at, distinctFrom, last := 0, 0, uint32(0)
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
			distinctFrom, after[v], before[at+1] = max(distinctFrom, after[v]), at+1, before[at]+uint64(c.b[v])
		}
		if distinctFrom > starts[s] {
			return reject("odd set %d lists %s twice", number, c.vertexName(members[distinctFrom-1]))
		}
		c.setBudget[s] = before[at] - before[starts[s]]
		for i, v := range slices.Sorted(slices.Values(set.AtMinimum)) {
			if int64(v) >= int64(len(after)) || after[v] <= starts[s] || i > 0 && v == last {
				return reject("odd set %d has vertex number %d at its minimum twice, or does not hold it", number, v)
			}
			c.setBudget[s], last = c.setBudget[s]+c.spare(v), v
		}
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
	var sum, size total
	pay := func(times uint64, price float64) {
		sum.add(float64(times) * price)
		if size.add(float64(times) * math.Abs(price)); c.exact != nil {
			c.exact.bound.add(times, price)
		}
	}
	c.payVertices(func(price float64) float64 { return price }, pay)
	snap := func(uint64, float64) {}
	if c.exact != nil && c.commonWeight == ownWeights {
		snap = func(times uint64, price float64) { c.exact.snapped.add(times, c.exact.snap(price)) }
		c.payVertices(c.exact.snap, c.exact.snapped.add)
	}
	for _, pair := range c.problem.Require {
		e, _ := c.find(pair)
		if pay(1, c.counted(c.named[e].weight)); c.exact != nil {
			c.exact.snapped.add(2, math.RoundToEven(c.named[e].weight*c.exact.perOne()))
		}
	}
	own := make([]total, len(c.named))
	for _, edge := range c.Certificate.EdgePrices {
		e, capacity, err := c.pricedEdge(edge.Pair)
		if err != nil {
			return 0, err
		}
		own[e].add(edge.Price)
		pay(uint64(capacity), edge.Price)
		snap(uint64(capacity), edge.Price)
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
		snap(budget/2, set.Price)
	}
	for u := range uint32(len(c.problem.B)) {
		for e := c.vertices[u].first; e < c.vertices[u+1].first; e++ {
			pair := state.Pair{U: u, V: c.partners[e]}
			if err := c.cover(pair, c.named[e].weight, own[e]); err != nil && c.usesLeft(int(e), pair) > 0 {
				return 0, err
			}
		}
	}
	stated, recomputed := c.Certificate.Bound, sum.value()
	if math.IsInf(size.value(), 0) {
		return 0, reject("the certificate's bound overflows float64")
	}
	if !(math.Abs(stated-recomputed) <= relativeSlack*size.value()+absoluteSlack) {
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
	return e, c.usesLeft(e, p), nil
}

// usesLeft is the c(e) of a named pair.
func (c *checker) usesLeft(e int, p state.Pair) uint32 {
	capacity := c.named[e].capacity
	if capacity > 0 && lists(c.problem.Require, p) {
		capacity--
	}
	return min(capacity, c.b[p.U], c.b[p.V])
}

// payVertices pays for the vertices and their unused capacity, at the prices that value gives.
func (c *checker) payVertices(value func(price float64) float64, pay func(times uint64, price float64)) {
	cert, vertices := c.Certificate, c.source.Vertices()
	var fromSets []total
	for _, set := range cert.OddSets {
		if fromSets == nil && len(set.AtMinimum) > 0 {
			fromSets = make([]total, len(c.b))
		}
		for _, v := range set.AtMinimum {
			fromSets[v].add(value(set.Price))
		}
	}
	for v, price := range cert.VertexPrice {
		var others total
		if price = value(price); price < 0 {
			if fromSets != nil {
				others = fromSets[v]
			}
			others.add(value(cert.SlackPrice[vertices.Side(uint32(v))]))
		}
		if others.reaches(-price) {
			pay(uint64(c.b[v]), price)
			continue
		}
		// This is b·x + spare·r, without the terms that cancel.
		spare := c.spare(uint32(v))
		pay(uint64(c.b[v])-spare, price)
		pay(spare, -others.high)
		pay(spare, -others.low)
	}
	if cert.SlackPrice != [2]float64{} {
		for side, units := range c.unused() {
			pay(units, value(cert.SlackPrice[side]))
		}
	}
}
