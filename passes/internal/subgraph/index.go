package subgraph

import (
	"slices"
	"sort"

	"github.com/bmstream/bmstream/passes/internal/pages"
	"github.com/bmstream/bmstream/passes/internal/parallel"
	"github.com/bmstream/bmstream/passes/internal/prefetch"
	"github.com/bmstream/bmstream/state"
)

// An Index groups the ends of some edges by vertex, in the order of the edges. It
// only says where they go, so that each user can store what it needs there.
type Index struct {
	First []uint32 // the ends of v go from First[v] up to First[v+1]

	graph   *Graph
	chosen  []uint32
	cursors [][]uint32 // of each part of the chosen edges
}

// Index counts the ends of the chosen edges.
func (g *Graph) Index(chosen []uint32) *Index {
	x := &Index{graph: g, chosen: chosen, cursors: make([][]uint32, parallel.Parts(g.Threads, len(chosen)))}
	x.eachPart(func(part int, edges []uint32) {
		degrees := pages.Make[uint32](len(g.B))
		for _, e := range edges {
			degrees[g.Edges[e].U]++
			degrees[g.Edges[e].V]++
		}
		x.cursors[part] = degrees
	})
	x.First = parallel.Offsets(x.cursors)
	return x
}

func (x *Index) eachPart(body func(part int, edges []uint32)) {
	parts, size := len(x.cursors), len(x.chosen)
	parallel.Each(x.graph.Threads, parts, func(part int) { body(part, x.chosen[size*part/parts:size*(part+1)/parts]) })
}

// A Place is an edge of the graph, and where its two ends go.
type Place struct{ Edge, U, V uint32 }

// PlaceBatch is the most edges that Place hands over at once.
const PlaceBatch = 256

// Place tells store, from several threads, where every end goes. It may be called once.
func (x *Index) Place(store func(places []Place)) {
	x.eachPart(func(part int, edges []uint32) {
		cursor, places := x.cursors[part], make([]Place, PlaceBatch)
		for batch := range slices.Chunk(edges, PlaceBatch) {
			for i, e := range batch {
				pair := x.graph.Edges[e].Pair
				places[i] = Place{e, cursor[pair.U], cursor[pair.V]}
				cursor[pair.U]++
				cursor[pair.V]++
			}
			store(places[:len(batch)])
		}
	})
	x.cursors = nil
}

// EachRange calls body, from up to threads goroutines, on ranges of vertices that
// cover them all. The ranges are cut by arcs, as a few hubs may have half of those.
func EachRange(threads int, first []uint32, body func(lo, hi int)) {
	const rangeSize = 1 << 13 // in vertices and arcs
	n := len(first) - 1
	from := func(task int) int {
		return sort.Search(n, func(v int) bool { return v+int(first[v]) >= task*rangeSize })
	}
	parallel.Each(threads, (n+int(first[n]))/rangeSize+1, func(task int) { body(from(task), from(task+1)) })
}

// An Adjacency lists some edges at both their ends.
type Adjacency struct {
	First []uint32 // the arcs of v are those from First[v] up to First[v+1]
	Arcs  []state.Arc
}

// Adjacency indexes the chosen edges.
func (g *Graph) Adjacency(chosen []uint32) *Adjacency {
	index, arcs := g.Index(chosen), pages.Make[state.Arc](2*len(chosen))
	index.Place(func(places []Place) {
		for _, at := range places {
			pair := g.Edges[at.Edge].Pair
			arcs[at.U], arcs[at.V] = state.Arc{To: pair.V, Edge: at.Edge}, state.Arc{To: pair.U, Edge: at.Edge}
		}
	})
	return &Adjacency{First: index.First, Arcs: arcs}
}

// At returns the arcs of v.
func (a *Adjacency) At(v uint32) []state.Arc { return a.Arcs[a.First[v]:a.First[v+1]] }

// LookAhead starts loading the arcs of the vertices that a search will soon take from its queue.
func (a *Adjacency) LookAhead(queue []uint32) {
	const ahead = 8
	if len(queue) > 2*ahead {
		prefetch.Item(&a.First[queue[2*ahead]])
	}
	if len(queue) > ahead {
		prefetch.Items(a.At(queue[ahead]))
	}
}
