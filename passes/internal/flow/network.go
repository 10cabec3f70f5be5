package flow

import (
	"math"

	"github.com/bmstream/bmstream/passes/internal/pages"
	"github.com/bmstream/bmstream/passes/internal/parallel"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/state"
)

// Prices and weights are integers, so that every step makes progress. The largest
// weight takes this many bits, which leaves room to add up an edge's price.
const weightBits = 58

type edge struct {
	weight       int64
	count, limit uint32
}

// A network is the graph with its amounts and prices.
type network struct {
	graph *subgraph.Graph
	side  []bool
	unit  [2]float64 // a weight w is held as w·unit[0]·unit[1]

	prices []int64
	slacks []int64 // b less the load
	first  []uint32
	arcs   []state.Arc

	// The edges lie in the order of their ends on the side with fewer vertices, whose
	// long runs of arcs then read them in order.
	edges  []edge
	origin []uint32 // the edge of the graph that each stands for

	shift      uint    // a tolerance is a weight shifted right by this, plus least
	least      int64   // at least 1
	meanWeight float64 // of a unit of the first matching
}

// newNetwork takes the counts of the graph's edges.
func newNetwork(task Task, useful []uint32, side []bool, counts []uint32) *network {
	g, n := task.Graph, len(side)
	s := &network{graph: g, side: side, prices: pages.Make[int64](n), slacks: pages.Make[int64](n)}
	heaviest := g.Heaviest()
	// Two factors, since the product can be past the range of float64.
	_, exponent := math.Frexp(heaviest)
	exponent = weightBits - exponent
	s.unit = [2]float64{math.Ldexp(1, exponent/2), math.Ldexp(1, exponent-exponent/2)}
	parallel.For(g.Threads, n, func(lo, hi int) {
		for v := lo; v < hi; v++ {
			s.prices[v] = int64(s.scaled(min(max(task.Prices[v], 0), heaviest)))
		}
	})

	index := g.Index(useful)
	s.first, s.arcs = index.First, pages.Make[state.Arc](2*len(useful))
	s.edges, s.origin = pages.Make[edge](len(useful)), pages.Make[uint32](len(useful))
	otherArcs, skipped := pages.Make[uint32](n), uint32(0) // of the first side, before each vertex
	for v := range n {
		otherArcs[v] = skipped
		skipped += (s.first[v+1] - s.first[v]) & -oneIf(side[v])
	}
	index.Place(func(places []subgraph.Place) {
		for _, at := range places {
			source := &g.Edges[at.Edge]
			hub, i := source.U, at.U
			if side[hub] {
				hub, i = source.V, at.V
			}
			i -= otherArcs[hub]
			weight := int64(math.Ceil(s.scaled(source.Weight)))
			s.edges[i], s.origin[i] = edge{weight, counts[at.Edge], g.Units(int(at.Edge))}, at.Edge
			s.arcs[at.U], s.arcs[at.V] = state.Arc{To: source.V, Edge: i}, state.Arc{To: source.U, Edge: i}
		}
	})
	units := parallel.Sum(g.Threads, len(counts), func(lo, hi int) (sum int64) {
		for _, count := range counts[lo:hi] {
			sum += int64(count)
		}
		return sum
	})
	s.meanWeight = s.scaled(g.Weight(counts) / float64(max(units, 1)))
	if !(s.meanWeight >= 1 && s.meanWeight <= 1<<weightBits) {
		s.meanWeight = s.scaled(heaviest)
	}
	return s
}

func (s *network) scaled(x float64) float64 { return x * s.unit[0] * s.unit[1] }

func (s *network) unscaled(x float64) float64 { return x / s.unit[1] / s.unit[0] }

func (s *network) tolerance(weight int64) int64 { return weight>>(s.shift%64) + s.least }

// midpoint is the price below which an edge is taken, and above which it is dropped.
func (s *network) midpoint(e *edge) int64 { return e.weight + s.tolerance(e.weight) }

// ceiling is the most that an edge in use may be priced at.
func (s *network) ceiling(e *edge) int64 { return e.weight + 2*s.tolerance(e.weight) }

func (s *network) arcsOf(v uint32) []state.Arc { return s.arcs[s.first[v]:s.first[v+1]] }

// oneIf compiles to no branch.
func oneIf(holds bool) uint32 {
	if holds {
		return 1
	}
	return 0
}

// eachOnSide calls body for the vertices of one side, from several threads. No
// two of them share an edge.
func (s *network) eachOnSide(side bool, body func(v uint32)) {
	subgraph.EachRange(s.graph.Threads, s.first, func(lo, hi int) {
		for v := uint32(lo); v < uint32(hi); v++ {
			if s.side[v] == side {
				body(v)
			}
		}
	})
}

// lightShift sets the least tolerance below that of a mean edge. Without one, the
// lightest edges would be fought over for nothing.
const lightShift = 3

// narrow brings the prices and the amounts within a new tolerance.
func (s *network) narrow(shift uint) {
	s.shift, s.least = shift, int64(s.meanWeight)>>min(shift+lightShift, 63)+1
	s.eachOnSide(true, s.narrowAt)
	s.eachOnSide(false, s.countSlack)
}

// narrowAt gives a vertex the lowest price that suits its edges as they are. If
// there is none, the edges that are too far from its price are filled or emptied.
func (s *network) narrowAt(v uint32) {
	arcs, lowest, highest := s.arcsOf(v), int64(0), int64(math.MaxInt64)
	for _, arc := range arcs {
		e := &s.edges[arc.Edge]
		low, high := e.weight-s.prices[arc.To], s.ceiling(e)-s.prices[arc.To]
		if e.count == e.limit {
			low = 0
		}
		if e.count == 0 {
			high = math.MaxInt64
		}
		lowest, highest = max(lowest, low), min(highest, high)
	}
	price := min(max(s.prices[v], highest), lowest)
	s.prices[v] = price
	for i := 0; i < len(arcs) && lowest > highest; i++ {
		e := &s.edges[arcs[i].Edge]
		if paid := price + s.prices[arcs[i].To]; paid < e.weight {
			e.count = e.limit
		} else if paid > s.ceiling(e) {
			e.count = 0
		}
	}
	s.countSlack(v)
}

func (s *network) countSlack(v uint32) {
	slack := int64(s.graph.B[v])
	for _, arc := range s.arcsOf(v) {
		slack -= int64(s.edges[arc.Edge].count)
	}
	s.slacks[v] = slack
}

// totals returns the weight of the amounts and the bound that the prices give.
func (s *network) totals() (weight, bound float64) {
	g := s.graph
	weight = parallel.Sum(g.Threads, len(s.edges), func(lo, hi int) (sum float64) {
		for _, e := range s.edges[lo:hi] {
			sum += float64(float64(e.count) * float64(e.weight))
		}
		return sum
	})
	return weight, parallel.Sum(g.Threads, len(s.prices), func(lo, hi int) (sum float64) {
		for v := lo; v < hi; v++ {
			sum += float64(float64(g.B[v]) * float64(s.prices[v]))
			if s.side[v] {
				continue
			}
			for _, arc := range s.arcsOf(uint32(v)) {
				e := &s.edges[arc.Edge]
				sum += float64(float64(e.limit) * float64(max(e.weight-s.prices[v]-s.prices[arc.To], 0)))
			}
		}
		return sum
	})
}

// counts stores the amounts by the graph's edges.
func (s *network) counts(counts []uint32) {
	parallel.For(s.graph.Threads, len(s.edges), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			counts[s.origin[i]] = s.edges[i].count
		}
	})
}

func (s *network) unscaledPrices(prices []float64) {
	parallel.For(s.graph.Threads, len(prices), func(lo, hi int) {
		for v := lo; v < hi; v++ {
			prices[v] = s.unscaled(float64(s.prices[v]))
		}
	})
}
