// Package blossom is a primal-dual algorithm for capacitated b-matching in
// general graphs. It is Edmonds' method, run on the graph as it is: no vertex
// is copied and no edge subdivided.
//
// It holds a feasible matching y and prices that cover every edge, for the
// programs written out at [state.Certificate], with these invariants:
//
//   - an edge with y > 0 is priced at most its weight, and one with y < c at least;
//   - each odd set is full: its members use all their capacity, and the edges
//     that leave it are unused or, if in F, full, but for one unit, its base.
//
// So the bound exceeds the weight only by Σ x(v)·slack(v), which each search
// lowers. It departs from the exact method in three ways, all of which add to
// a gap that is measured: it perturbs the weights of nearly tight edges, so that it
// can start from any prices and matching; it gives up on long searches until
// the short ones are done; and it does not keep large odd sets.
package blossom

import (
	"cmp"
	"math"
	"slices"

	"github.com/bmstream/bmstream/state"
)

// Prices and weights are integers, so that tightness is exact. The largest
// weight takes this many bits, which leaves room to add up an edge's price.
const weightBits = 58

// leastHeld is a weight that no prices can make tight.
const leastHeld = -1 << (weightBits + 1)

// A node is what a search treats as one point: vertex v as v, and odd set i as ^i.
type node int32

func (n node) isSet() bool { return n < 0 }

type vertex struct {
	price int64  // x
	cover int64  // the total price of its sets
	slack uint32 // capacity not in use
	node  node   // its outermost set, or itself
	label labelID
	next  uint32 // the members of a set are consecutive in this list
}

type edge struct {
	weight       int64 // perturbed
	count, limit uint32
}

// An arc is one more use of an edge, or one fewer, as a step of a path.
type arc struct {
	edge     uint32
	from, to uint32
	add      bool
}

// noEdge marks an arc to or from nowhere: adding it makes a unit of slack, and
// removing it uses one.
const noEdge = math.MaxUint32

func (a arc) reversed() arc { return arc{a.edge, a.to, a.from, a.add} }

// undone is the arc that takes a back.
func (a arc) undone() arc { return arc{a.edge, a.from, a.to, !a.add} }

func (a arc) sameChange(b arc) bool { return a.edge == b.edge && a.add == b.add }

// A Matcher improves one matching of a working set.
type Matcher struct {
	ws       *state.WorkingSet
	unit     [2]float64 // a weight w is held as w·unit[0]·unit[1]
	vertices []vertex
	edges    []edge
	sets     []oddSet
	unused   []node // free entries of sets

	leeway Leeway

	// A price is held as its height above the vertex's lowest, and a weight is raised by
	// the offsets of its ends to match. They are nil if all are 0.
	offsets    []int64
	commonSize int64 // of every weight as far as leeway goes, or 0 for its own

	// In integer weight units. The bound is at most their sum.
	weight    float64 // of the matching, unperturbed
	open      float64 // Σ x(v)·slack(v)
	perturbed float64 // lost to perturbed weights

	search
}

// Leeway is how far a matcher may stray from the exact method. With none but a
// large SetSize, it is exact.
type Leeway struct {
	Edge    float64 // the share by which it may perturb any one weight
	Start   float64 // the share of the first matching's weight that it may lose to perturbing
	SetSize float64 // the most vertices in an odd set that it keeps

	// Scale, if positive, makes every weight a whole number, which is then held exactly.
	Scale float64

	// Magnitude, if positive, stands for the matching's weight in these shares, and its
	// mean over the units for that of an edge.
	Magnitude float64
}

// New starts from a feasible matching and any vertex prices. It drops the matched
// edges that it may not perturb until they are tight.
func New(ws *state.WorkingSet, counts []uint32, prices []float64, leeway Leeway) *Matcher {
	m := &Matcher{ws: ws, vertices: make([]vertex, len(ws.B)), edges: make([]edge, len(ws.Edges))}
	m.Restart(counts, prices, leeway)
	return m
}

// Restart is [New] in the memory of m.
func (m *Matcher) Restart(counts []uint32, prices []float64, leeway Leeway) {
	ws := m.ws
	*m = Matcher{ws: ws, leeway: leeway, vertices: m.vertices, edges: m.edges, sets: m.sets[:0]}
	heaviest := 0.0
	units := 0.0
	for e, edge := range ws.Edges {
		if units += float64(counts[e]); ws.Lowest != nil {
			edge.Weight = max(edge.Weight, 0) - ws.Lowest[edge.U] - ws.Lowest[edge.V]
		}
		heaviest = max(heaviest, edge.Weight)
	}
	_, exponent := math.Frexp(heaviest)
	exponent = weightBits - exponent
	// Two factors, since 2^exponent itself can be past the range of float64.
	m.unit = [2]float64{math.Ldexp(1, exponent/2), math.Ldexp(1, exponent-exponent/2)}
	if leeway.Scale > 0 {
		m.unit = [2]float64{leeway.Scale, 2}
	}
	if ws.Lowest != nil {
		m.offsets = make([]int64, len(ws.B))
		m.commonSize = int64(min(m.scaled(leeway.Magnitude/max(units, 1)), 1<<weightBits)) + 1
	}
	for v := range m.vertices {
		price := int64(math.RoundToEven(max(m.scaled(min(prices[v], heaviest)), leastHeld)))
		if m.offsets != nil {
			m.offsets[v] = 2 * int64(math.RoundToEven(min(m.scaled(-ws.Lowest[v]), 1<<weightBits)/2))
			price += m.offsets[v]
		}
		m.vertices[v] = vertex{price: max(price, 0), slack: ws.B[v], node: node(v)}
	}
	for e := range m.edges {
		m.edges[e] = edge{m.trueWeight(uint32(e)), counts[e], ws.Limit(uint32(e))}
		m.cover(uint32(e))
	}
	m.keepTight()
	for v := range m.vertices {
		m.open += m.vertices[v].open()
	}
}

func (m *Matcher) scaled(x float64) float64 { return x * m.unit[0] * m.unit[1] }

func (m *Matcher) unscaled(x float64) float64 { return x / m.unit[1] / m.unit[0] }

// trueWeight is even, so that the distance across an odd cycle can be halved.
func (m *Matcher) trueWeight(e uint32) int64 {
	edge := &m.ws.Edges[e]
	scaled := m.scaled(edge.Weight)
	if scaled < leastHeld {
		return leastHeld
	}
	weight := int64(scaled)&^1 + 2
	if m.leeway.Scale > 0 {
		weight = 2 * int64(math.RoundToEven(scaled/2))
	}
	if m.offsets != nil {
		weight += m.offsets[edge.U] + m.offsets[edge.V]
	}
	return weight
}

// sizeOf is what the leeway for a weight is a share of.
func (m *Matcher) sizeOf(weight int64) float64 { return float64(cmp.Or(m.commonSize, weight)) }

// magnitude is what the gap is a share of.
func (m *Matcher) magnitude() float64 {
	if m.offsets != nil {
		return m.scaled(m.leeway.Magnitude)
	}
	return m.weight
}

func (v *vertex) open() float64 { return float64(v.price) * float64(v.slack) }

// cover raises the prices of an edge that has room until they reach its weight.
func (m *Matcher) cover(e uint32) {
	pair := m.ws.Edges[e].Pair
	u, v := &m.vertices[pair.U], &m.vertices[pair.V]
	short := m.edges[e].weight - u.price - v.price
	if short <= 0 || m.edges[e].count == m.edges[e].limit {
		return
	}
	share := short / 2
	if m.ws.B[pair.U] < m.ws.B[pair.V] {
		share = short
	} else if m.ws.B[pair.U] > m.ws.B[pair.V] {
		share = 0
	}
	u.price += share
	v.price += short - share
}

// keepTight perturbs the matched edges that are closest to tight, as far as the
// allowance goes, and unmatches the other loose ones.
func (m *Matcher) keepTight() {
	// An edge's class grows with the logarithm of its relative excess.
	const classes = 128
	looseness := func(e int) (excess int64, class int) {
		pair, weight := m.ws.Edges[e].Pair, m.edges[e].weight
		excess = max(0, m.vertices[pair.U].price+m.vertices[pair.V].price-weight)
		quarterOctaves := int(math.Float64bits(float64(excess)/m.sizeOf(weight))>>50) - 4*1023
		return excess, min(max(quarterOctaves+classes, 0), classes)
	}
	var loss [classes + 1]float64
	allowance := 0.0
	for e := range m.edges {
		if count := float64(m.edges[e].count); count > 0 {
			excess, class := looseness(e)
			loss[class] += count * float64(excess)
			allowance += m.leeway.Start * count * m.sizeOf(m.edges[e].weight)
		}
	}
	loosest := min(classes, max(classes+int(4*math.Log2(max(m.leeway.Edge, 1e-12))), 1))
	kept := 0
	for ; kept < loosest && loss[kept] <= allowance; kept++ {
		allowance -= loss[kept]
	}
	for e := range m.edges {
		edge := &m.edges[e]
		if edge.count == 0 {
			continue
		}
		excess, class := looseness(e)
		if excess > 0 && class >= kept {
			edge.count = 0
			continue
		}
		pair := m.ws.Edges[e].Pair
		m.vertices[pair.U].slack -= edge.count
		m.vertices[pair.V].slack -= edge.count
		m.weight += float64(edge.count) * float64(edge.weight)
		m.perturbed += float64(edge.count) * float64(excess)
		edge.weight += excess
	}
}

// change sets the count and perturbed weight of an edge and keeps the totals in step.
func (m *Matcher) change(e, count uint32, weight int64) {
	edge, truth := &m.edges[e], m.trueWeight(e)
	loss := func() float64 {
		if edge.weight >= truth {
			return float64(edge.count) * float64(edge.weight-truth)
		}
		return float64(edge.limit-edge.count) * float64(truth-edge.weight)
	}
	m.weight += (float64(count) - float64(edge.count)) * float64(truth)
	m.perturbed -= loss()
	edge.count, edge.weight = count, weight
	m.perturbed += loss()
}

// room is how many times an arc can be taken.
func (m *Matcher) room(a arc) uint32 {
	edge := &m.edges[a.edge]
	if a.add {
		return edge.limit - edge.count
	}
	return edge.count
}

// Counts returns the matching, how often each edge is used, in the memory of spare
// if that is large enough.
func (m *Matcher) Counts(spare []uint32) []uint32 {
	counts := slices.Grow(spare[:0], len(m.edges))[:len(m.edges)]
	for e := range m.edges {
		counts[e] = m.edges[e].count
	}
	return counts
}

// Gap returns the share of the working set's optimum that the matching may lack.
func (m *Matcher) Gap() float64 {
	if lack := m.open + m.perturbed; lack > 0 {
		return lack / (m.magnitude() + lack)
	}
	return 0
}
