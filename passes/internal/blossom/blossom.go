// Package blossom finishes a b-matching in a graph with odd cycles. It is Edmonds'
// primal-dual method, run on the graph as it is: no vertex is copied and no edge subdivided.
//
// A tree grows from each vertex that is short, until it finds a path for one unit, to another
// such vertex or to one that may stay short. So few units should be lacking at the start. Its
// invariants are these:
//
//   - an edge in use is priced at most its weight, and one with room at least;
//   - no price is below its floor;
//   - each odd set with a price is full: its members use all their capacity, and the edges
//     that leave it are unused or full, but for one unit, its base.
//
// Sets can nest thousands deep, so no step walks a whole set. A set is read only along its
// rim, shares the record of its largest child, and is rematched once, when it is opened.
// Memory is 40 bytes an edge and about 200 a vertex.
package blossom

import (
	"context"
	"math"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/invariant"
	"github.com/bmstream/bmstream/passes/internal/pages"
	"github.com/bmstream/bmstream/passes/internal/radix"
	"github.com/bmstream/bmstream/passes/internal/tactic"
)

// An Edge may be used up to Limit times.
type Edge struct {
	U, V         uint32
	Count, Limit uint32
	Weight       int64 // even
}

// A Vertex may leave capacity unused only when its price is at its floor.
type Vertex struct {
	Price int64
	Floor int64  // even, or NoFloor
	Slack uint32 // capacity not in use
}

// NoFloor is the floor of a vertex that must be full.
const NoFloor = -2 * MostPrice

// MostPrice bounds the size of weights and prices, so that their sums fit in an int64.
const MostPrice = 1 << 60

// A Status says how a solve ended.
type Status int

// Under each, the counts exceed no capacity.
const (
	Solved      Status = iota
	OutOfRange         // some vertex cannot be filled at a price within MostPrice
	Interrupted        // the context ended
)

// A step is one more use of an edge, or one fewer, as a part of a path.
type step struct {
	edge     uint32
	from, to uint32
	add      bool
}

// none stands for no vertex, set or edge. A step along no edge makes a unit of slack at
// from if it adds, and otherwise uses one.
const none = math.MaxUint32

func (s step) reversed() step { return step{s.edge, s.to, s.from, s.add} }

func (s step) undone() step { return step{s.edge, s.from, s.to, !s.add} }

func (s step) sameChange(t step) bool { return s.edge == t.edge && s.add == t.add }

// An arc is an edge seen from one of its ends.
type arc struct{ to, edge uint32 }

// A node is what a tree treats as one point: a lone vertex, or an outermost set. It has
// the number of one of its vertices, the leader.
//
// As the clock runs, an outer node gains dual, and the steps that leave it come nearer to
// tight. An inner node loses it. The gain lowers the price of a lone vertex, and in a set
// it moves that much from each member's price to half the set's.
type node struct {
	// These are about the vertex itself. Less the dual of its node, low is its price.
	// In a set, high plus that dual is its price and those of all its sets.
	low, high int64
	leader    uint32

	// These hold at a leader.
	set      uint32 // or none
	dual     int64  // at time 0, had it always had this rate
	baseEdge uint32 // of its set
	baseAdds bool
	rate     int8 // outer, inner or 0

	due int64 // the time at which the vertex is to be looked at, or never
}

const (
	outer = 1
	inner = -1
	never = math.MaxInt64
)

type matcher struct {
	vertices []Vertex
	edges    []Edge
	first    []uint32
	arcs     []arc
	nodes    []node

	now     int64
	handled int // events
	events  radix.Heap
	loaded  uint32 // keeps early loads from being optimised away
	forest
	family
}

// Solve changes the counts, prices and slacks to those of the optimum, and returns its odd sets.
// The counts must be feasible. suited says that they and the prices meet the first invariant.
func Solve(ctx context.Context, vertices []Vertex, edges []Edge, suited bool) (Sets, Status) {
	m := newMatcher(vertices, edges)
	if !suited {
		m.suit()
	}
	for v, vertex := range vertices {
		m.nodes[v] = node{low: vertex.Price, high: vertex.Price, leader: uint32(v), set: none, baseEdge: none, due: never}
	}
	status := m.run(ctx)
	return m.finish(), status
}

func newMatcher(vertices []Vertex, edges []Edge) *matcher {
	n := len(vertices)
	m := &matcher{vertices: vertices, edges: edges, first: make([]uint32, n+2), arcs: pages.Make[arc](2 * len(edges)), nodes: pages.Make[node](n)}
	for _, edge := range edges {
		m.first[edge.U+2]++
		m.first[edge.V+2]++
	}
	for v := range n {
		m.first[v+2] += m.first[v+1]
	}
	for e, edge := range edges {
		m.arcs[m.first[edge.U+1]], m.arcs[m.first[edge.V+1]] = arc{edge.V, uint32(e)}, arc{edge.U, uint32(e)}
		m.first[edge.U+1]++
		m.first[edge.V+1]++
	}
	m.places, m.stamps, m.spareEntry = pages.Make[place](n), make([]uint32, n), none
	return m
}

func (m *matcher) arcsOf(v uint32) []arc { return m.arcs[m.first[v]:m.first[v+1]] }

func (m *matcher) dualOf(n *node) int64 { return n.dual + int64(n.rate)*m.now }

func (m *matcher) setRate(n *node, rate int8) {
	n.dual, n.rate = m.dualOf(n)-int64(rate)*m.now, rate
}

func (m *matcher) price(v uint32) int64 {
	return m.nodes[v].low - m.dualOf(&m.nodes[m.nodes[v].leader])
}

// eventsPerCheck take about a millisecond, between two looks at the context.
const eventsPerCheck = 1 << 10

const (
	// A tree may at first read firstTreeWork arcs, and in each round treeWorkRise times as many.
	firstTreeWork = 1 << 9
	treeWorkRise  = 4

	// Up to loneWork arcs a tree grows alone, as it then stays in the cache. Larger ones grow
	// together and meet halfway.
	loneWork = 1 << 16
)

// run grows trees in rounds. A tree that has read more arcs than its round allows is felled,
// and waits for the next. So none takes in the whole graph, and nests its sets thousands
// deep, while a small one is still on its way to meet it.
func (m *matcher) run(ctx context.Context) (status Status) {
	roots := make([]uint32, len(m.vertices))
	for v := range roots {
		roots[v] = uint32(v)
	}
	for m.allowed = firstTreeWork; status == Solved; m.allowed = min(m.allowed, math.MaxInt/treeWorkRise) * treeWorkRise {
		roots = slices.DeleteFunc(roots, func(v uint32) bool { return !m.needsTree(v) })
		switch {
		case len(roots) == 0:
			return Solved
		case m.allowed > loneWork || !tactic.LoneTrees.On():
			status = m.grow(ctx, roots)
		default:
			for i := 0; i < len(roots) && status == Solved; i++ {
				status = m.grow(ctx, roots[i:i+1])
			}
		}
	}
	return status
}

// grow grows a tree from each of some roots, until all have ended or been felled.
func (m *matcher) grow(ctx context.Context, roots []uint32) Status {
	m.roots = roots
	m.restartClock()
	// The distance between two trees must be even, so roots with odd prices start a tick late.
	m.plant()
	m.events.Push(radix.Entry{Key: 1, Item: none})
	for ; m.growing > 0 || m.now == 0; m.handled++ {
		event, ok := m.events.Pop()
		switch {
		case !ok || event.Key > MostPrice:
			return OutOfRange
		case m.handled%eventsPerCheck == 0 && ctx.Err() != nil:
			return Interrupted
		case event.Key > m.now:
			m.now = event.Key
			invariant.Check(m.check)
		}
		m.handle(event)
	}
	return Solved
}
