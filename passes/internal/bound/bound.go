// Package bound turns rough prices into a certificate: it makes them cover
// every edge of a working set, lowers them where it can, and adds them up.
//
// No price goes below its floor, so the edges left in the source stay covered, and sums
// are rounded upward. The cost is a few sweeps of the working set.
package bound

import (
	"math"
	"sync/atomic"

	"github.com/bmstream/bmstream/passes/internal/arith"
	"github.com/bmstream/bmstream/passes/internal/pages"
	"github.com/bmstream/bmstream/passes/internal/parallel"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/state"
)

// A Request asks for a certificate near the given prices.
type Request struct {
	Graph *subgraph.Graph

	// Prices need not cover any edge. The sets keep their prices. An edge of a
	// boundary that is not in Graph is left out of it.
	Prices state.Prices

	// Floors, if not nil, are the least vertex prices that the result may have.
	// The certificate holds for a whole source if the floors and the sets cover
	// every edge outside Graph.
	Floors []float64

	Sweeps int     // of coordinate descent
	Scale  float64 // from arith.Scale
	Size   float64 // of the weights in use, if the graph has demands
}

// A Bound is a certificate whose edge prices are not yet listed.
type Bound struct {
	Value  float64      // rounded upward
	Prices state.Prices // those of the vertices are not yet rounded

	slackPrice [2]float64
	graph      *subgraph.Graph
	owed       []float64 // the part of each weight that the sets do not pay; nil if there are none
}

// New returns prices that, with those of the edges, cover every edge of the
// working set. Each sweep takes time linear in the working set.
func New(request Request) *Bound {
	b := &Bound{graph: request.Graph, Prices: state.Prices{Vertex: pages.Make[float64](len(request.Graph.B))}}
	copy(b.Prices.Vertex, request.Prices.Vertex)
	for v, floor := range request.Floors {
		if floor > b.Prices.Vertex[v] {
			b.Prices.Vertex[v] = floor
		}
	}
	if d := b.graph.Demands; d != nil {
		for v, least := range d.Min {
			if least == 0 {
				b.Prices.Vertex[v] = max(b.Prices.Vertex[v], d.Threshold(v))
			}
		}
	}
	var total arith.Bound
	b.takeSets(request.Prices.Sets, &total)
	if request.Sweeps > 0 {
		b.descend(request)
	}
	// Raising a negative price can lose more to rounding than the new price has to spare.
	for b.coverUnlimited() && b.graph.Demands != nil {
	}
	var slackPrice [2]float64
	if d := b.graph.Demands; d != nil {
		slackPrice = d.SlackPrice
		total.Add(float64(d.SlackPrice[0]*float64(d.Slack[0])) + float64(d.SlackPrice[1]*float64(d.Slack[1])))
	}
	fromSets := subgraph.SetsAtMinimum(b.Prices.Sets, len(b.graph.B))
	for _, part := range parallel.Collect(b.graph.Threads, len(b.graph.B), func(lo, hi int) (cost arith.Bound) {
		b.graph.PayVertices(lo, hi, b.vertexPrice, slackPrice, fromSets, func(times uint64, price float64) { cost.Add(float64(float64(times) * price)) })
		return cost
	}) {
		total.Merge(part)
	}
	for _, part := range parallel.Collect(b.graph.Threads, len(b.graph.Limits), b.costOfEdges) {
		total.Add(part)
	}
	b.Value, b.slackPrice = total.Value(), slackPrice
	return b
}

// takeSets works out what the sets leave of each weight, and adds what they cost.
func (b *Bound) takeSets(sets []state.OddSet, total *arith.Bound) {
	var sizes []uint64
	b.owed, b.Prices.Sets, sizes = Payments(b.graph, sets)
	for i := range b.Prices.Sets {
		set := &b.Prices.Sets[i]
		set.Price = arith.Up(set.Price)
		total.Add(float64(float64(sizes[i]/2) * set.Price))
	}
	for e, paid := range b.owed {
		b.owed[e] = b.graph.Edges[e].Weight - paid
	}
}

// short returns how far the vertices and the sets fall short of paying for an edge.
func (b *Bound) short(e int) float64 {
	edge := &b.graph.Edges[e]
	owed := edge.Weight
	if b.owed != nil {
		owed = b.owed[e]
	}
	return owed - b.Prices.Vertex[edge.U] - b.Prices.Vertex[edge.V]
}

// roundingError is the share of a weight or a price that may be unpaid, as arith.Up covers it.
const roundingError = 0x1p-46

// coverUnlimited covers the edges that have no capacity to put a price on. The
// end with the smaller b pays, which costs what an edge price would. It reports
// whether it raised any price.
func (b *Bound) coverUnlimited() (raised bool) {
	g := b.graph
	raises := pages.Make[atomic.Uint64](len(g.B))
	raise := func(v uint32, by float64) {
		// Positive floats sort like their bits.
		for bits, old := math.Float64bits(by), raises[v].Load(); bits > old && !raises[v].CompareAndSwap(old, bits); {
			old = raises[v].Load()
		}
	}
	parallel.For(g.Threads, len(g.Edges), func(lo, hi int) {
		var shorts [parallel.Chunk]float64
		for e := lo; e < hi; e++ {
			shorts[e-lo] = b.short(e)
		}
		for e := lo; e < hi; e++ {
			short, edge := shorts[e-lo], &g.Edges[e]
			if g.Limit(e) != state.Unlimited || short <= 0 || short <= roundingError*max(math.Abs(edge.Weight), -b.Prices.Vertex[edge.U], -b.Prices.Vertex[edge.V]) {
				continue
			}
			atU, atV := g.B[edge.U], g.B[edge.V]
			if atU == atV {
				short -= short / 2
			}
			if atU <= atV {
				raise(edge.U, short)
			}
			if atV <= atU {
				raise(edge.V, short)
			}
		}
	})
	for v := range raises {
		if by := raises[v].Load(); by != 0 {
			before := b.Prices.Vertex[v]
			b.Prices.Vertex[v] += math.Float64frombits(by)
			raised = raised || b.Prices.Vertex[v] > before
		}
	}
	return raised
}

func (b *Bound) vertexPrice(v int) float64 { return arith.Above(b.Prices.Vertex[v]) }

func (b *Bound) edgePrice(e int) float64 {
	if b.graph.Limits[e] == state.Unlimited {
		return 0
	}
	return arith.Up(b.short(e))
}

func (b *Bound) costOfEdges(lo, hi int) float64 {
	var cost arith.Sum
	for e := lo; e < hi; e++ {
		cost.Add(float64(b.graph.Limits[e]) * b.edgePrice(e))
	}
	return cost.Value()
}

// Certificate rounds the vertex prices and lists those of the edges.
func (b *Bound) Certificate() *state.Certificate {
	g := b.graph
	certificate := &state.Certificate{Bound: b.Value, VertexPrice: pages.Make[float64](len(g.B)), OddSets: b.Prices.Sets, SlackPrice: b.slackPrice}
	parallel.For(g.Threads, len(g.B), func(lo, hi int) {
		for v := lo; v < hi; v++ {
			certificate.VertexPrice[v] = b.vertexPrice(v)
		}
	})
	if g.Limits != nil {
		priced := g.Select(func(e int) bool { return b.edgePrice(e) > 0 })
		certificate.EdgePrices = pages.Make[state.EdgePrice](len(priced))
		parallel.For(g.Threads, len(priced), func(lo, hi int) {
			for i := lo; i < hi; i++ {
				certificate.EdgePrices[i] = state.EdgePrice{Pair: g.Edges[priced[i]].Pair, Price: b.edgePrice(int(priced[i]))}
			}
		})
	}
	return certificate
}
