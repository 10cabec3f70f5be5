package reduce

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/pages"
	"github.com/bmstream/bmstream/passes/internal/parallel"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/passes/internal/tactic"
	"github.com/bmstream/bmstream/state"
)

// A layout has the vertices in breadth-first order, so that neighbours in the graph lie
// near each other in memory.
type layout struct {
	place []uint32 // of each vertex in its part
	left  []bool   // of each vertex; only an odd component has an edge between two alike
	parts []part
}

// A part is one large component, or several small ones.
type part struct {
	vertices   []uint32
	edges      []uint32
	components []component
	odd        bool // it has an odd cycle
}

type component struct {
	end int // in the part's vertices
	odd bool
}

// Components are gathered into parts of at least partSize vertices and edges. That pays for
// a part's arrays, and still fits in the cache.
const partSize = 1 << 11

const unplaced = math.MaxUint32

func (m *model) split() *layout {
	g := m.Graph
	open := g.Select(func(e int) bool { return !m.settled(e) })
	adjacency := g.Adjacency(open)
	l := &layout{place: slices.Repeat([]uint32{unplaced}, len(g.B)), left: make([]bool, len(g.B))}
	current := part{vertices: make([]uint32, 0, len(g.B))}
	var sizes []int
	ends := 0
	for root := range uint32(len(g.B)) {
		if l.place[root] == unplaced {
			ends += l.addComponent(&current, root, adjacency, m.b)
		}
		size := len(current.vertices) + ends/2
		if size >= partSize && tactic.Components.On() || int(root) == len(g.B)-1 && size > 0 {
			l.parts, sizes = append(l.parts, current), append(sizes, ends/2)
			current, ends = part{vertices: current.vertices[len(current.vertices):]}, 0
		}
	}
	partOf, edges := make([]uint32, len(g.B)), pages.Make[uint32](len(open))
	for i, size := range sizes {
		l.parts[i].edges, edges = edges[:0:size], edges[size:]
		for _, v := range l.parts[i].vertices {
			partOf[v] = uint32(i)
		}
	}
	for _, e := range open {
		p := &l.parts[partOf[g.Edges[e].U]]
		p.edges = append(p.edges, e)
	}
	// The largest go first, so that the threads end together.
	slices.SortStableFunc(l.parts, func(a, b part) int { return cmp.Compare(len(b.edges), len(a.edges)) })
	return l
}

// addComponent adds to a part what a root can reach. The side with less capacity is the left
// one, which bids first, or else the side with more vertices. It returns the number of arcs.
func (l *layout) addComponent(p *part, root uint32, adjacency *subgraph.Adjacency, b []uint32) (ends int) {
	start, odd := len(p.vertices), false
	var leftCapacity, leftVertices int64 // beyond those of the right side
	l.place[root], p.vertices = uint32(start), append(p.vertices, root)
	for next := start; next < len(p.vertices); next++ {
		adjacency.LookAhead(p.vertices[next:])
		v := p.vertices[next]
		left := l.left[v]
		for _, arc := range adjacency.At(v) {
			if l.place[arc.To] == unplaced {
				l.place[arc.To], l.left[arc.To] = uint32(len(p.vertices)), !left
				p.vertices = append(p.vertices, arc.To)
			}
			odd = odd || l.left[arc.To] == left
		}
		ends += len(adjacency.At(v))
		if l.left[v] {
			leftCapacity, leftVertices = leftCapacity+int64(b[v]), leftVertices+1
		} else {
			leftCapacity, leftVertices = leftCapacity-int64(b[v]), leftVertices-1
		}
	}
	if cmp.Or(leftCapacity, -leftVertices) > 0 {
		for _, v := range p.vertices[start:] {
			l.left[v] = !l.left[v]
		}
	}
	p.components, p.odd = append(p.components, component{len(p.vertices), odd}), p.odd || odd
	return ends
}

// solve solves the parts side by side, and puts their answers together.
func (m *model) solve(ctx context.Context, l *layout) Answer {
	m.Reclaim()
	g := m.Graph
	answer := Answer{Counts: pages.Make[uint32](len(g.Edges)), Prices: state.Prices{Vertex: pages.Make[float64](len(g.B))}}
	statuses, sets := make([]Status, len(l.parts)+1), make([][]state.OddSet, len(l.parts))
	parallel.Each(g.Threads, len(l.parts), func(i int) {
		p := problem{model: m, layout: l, part: &l.parts[i], answer: &answer}
		statuses[i], sets[i] = p.solve(ctx)
	})
	answer.Status, answer.Prices.Sets = slices.Max(statuses), slices.Concat(sets...)
	return answer
}
