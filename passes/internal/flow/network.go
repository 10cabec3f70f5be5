package flow

import (
	"math"
	"math/bits"
	"slices"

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
	grid  int64      // if not 0, every weight is a multiple of it

	prices []int64
	slacks []int64 // b less the load
	first  []uint32
	arcs   []state.Arc

	// The edges lie in the order of their ends on the side with fewer vertices, whose
	// long runs of arcs then read them in order.
	edges  []edge
	origin []uint32 // the edge of the graph that each stands for

	// A price is held as its height above the vertex's lowest, and a weight is raised by
	// the offsets of its ends to match. They are nil if all are 0.
	offsets  []int64
	relative int64 // all ones if tolerances follow the weights, and otherwise 0
	reach    int64 // the most that one step moves a price

	shift      uint    // a tolerance is a weight shifted right by this, plus least
	least      int64   // at least 1
	meanWeight float64 // of a unit of the first matching
}

// newNetwork takes the counts of the graph's edges.
func newNetwork(task subgraph.Task, useful []uint32, side []bool, counts []uint32) *network {
	g, n := task.Graph, len(side)
	s := &network{graph: g, side: side, prices: pages.Make[int64](n), slacks: pages.Make[int64](n)}
	heaviest := g.Heaviest()
	if task.Lowest != nil {
		heaviest = max(heaviest-2*slices.Min(task.Lowest), task.Goal.Magnitude/float64(n))
		if task.Goal.Scale > 0 {
			heaviest = max(heaviest, 1/task.Goal.Scale)
		}
	}
	// Two factors, since the product can be past the range of float64.
	_, exponent := math.Frexp(heaviest)
	exponent = weightBits - exponent
	s.unit = [2]float64{math.Ldexp(1, exponent/2), math.Ldexp(1, exponent-exponent/2)}
	if scale := task.Goal.Scale; task.Goal.Exact && scale > 0 {
		s.grid = 1 << (weightBits - bits.Len64(uint64(heaviest*scale)))
		s.unit = [2]float64{scale, float64(s.grid)}
	}
	if task.Lowest != nil {
		s.offsets = pages.Make[int64](n)
	}
	parallel.For(g.Threads, n, func(lo, hi int) {
		for v := lo; v < hi; v++ {
			price := int64(s.scaled(min(max(task.Prices[v], -heaviest), heaviest)))
			if s.offsets != nil {
				s.offsets[v] = s.held(-task.Lowest[v])
				price += s.offsets[v]
			}
			s.prices[v] = max(price, 0)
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
			weight := s.held(max(source.Weight, -2*heaviest))
			if s.offsets != nil {
				weight += s.offsets[source.U] + s.offsets[source.V]
			}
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
	if task.Lowest != nil {
		s.meanWeight = min(max(s.scaled(task.Goal.Magnitude/float64(max(units, 1))), 1), 1<<(weightBits-2))
		s.reach = int64(reachPerMean * s.meanWeight)
		return s
	}
	s.meanWeight, s.relative, s.reach = s.scaled(g.Weight(counts)/float64(max(units, 1))), -1, fullReach
	if !(s.meanWeight >= 1 && s.meanWeight <= 1<<weightBits) {
		s.meanWeight = s.scaled(heaviest)
	}
	return s
}

// A vertex with no other choice would jump to its lowest price. Where that is far below
// 0, it starts with steps of reachPerMean weights.
const (
	reachPerMean = 4
	fullReach    = 1 << (weightBits + 3)
)

func (s *network) scaled(x float64) float64 { return x * s.unit[0] * s.unit[1] }

// held rounds a weight to the grid, or else upward.
func (s *network) held(weight float64) int64 {
	if s.grid > 0 {
		return int64(math.RoundToEven(weight*s.unit[0])) * s.grid
	}
	return int64(math.Ceil(s.scaled(weight)))
}

func (s *network) unscaled(x float64) float64 { return x / s.unit[1] / s.unit[0] }

func (s *network) tolerance(weight int64) int64 { return weight&s.relative>>(s.shift%64) + s.least }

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
	s.shift, s.least = shift, int64(s.meanWeight)>>min(shift+lightShift&uint(s.relative), 63)+1
	s.eachOnSide(true, s.narrowAt)
	s.eachOnSide(false, s.countSlack)
}

// narrowAt gives a vertex the lowest price that suits its edges as they are. If
// there is none, the edges that are too far from its price are filled or emptied.
func (s *network) narrowAt(v uint32) {
	arcs, lowest, highest := s.arcsOf(v), max(s.prices[v]-s.reach, 0), int64(math.MaxInt64)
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

// misfit returns what the edges add to the gap between the weight and the bound. If no
// vertex has an excess, that is all of it.
func (s *network) misfit() float64 {
	return parallel.Sum(s.graph.Threads, len(s.prices), func(lo, hi int) (sum float64) {
		for v := lo; v < hi; v++ {
			for i := s.first[v]; i < s.first[v+1] && !s.side[v]; i++ {
				e := &s.edges[s.arcs[i].Edge]
				over := s.prices[v] + s.prices[s.arcs[i].To] - e.weight
				sum += float64(float64(e.count)*float64(max(over, 0))) + float64(float64(e.limit-e.count)*float64(max(-over, 0)))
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
			price := s.prices[v]
			if s.offsets != nil {
				price -= s.offsets[v]
			}
			prices[v] = s.unscaled(float64(price))
		}
	})
}
