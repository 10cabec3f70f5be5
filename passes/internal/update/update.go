// Package update runs multiplicative weights on a working set. Each round
// multiplies the amount y of an edge by about exp(η·(w - price)/size), where size
// is the mean of w and price, and then moves the price of each vertex in
// proportion to log(load/b)/η. A round is one sweep of the edges.
package update

import (
	"context"
	"math"

	"github.com/bmstream/bmstream/passes/internal/pages"
	"github.com/bmstream/bmstream/passes/internal/parallel"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/state"
)

// A Request describes a run of rounds.
type Request struct {
	Graph  *subgraph.Graph
	Prices []float64 // to start from, or nil
	Effort
	Scale float64 // from arith.Scale
}

// Effort says how closely the prices are fitted.
type Effort struct {
	Rounds int
	Trust  float64 // in the prices to start from, at least 1; the more, the less they move
}

// A Result is a fractional matching and its prices. Neither need be feasible.
type Result struct {
	Amounts []float32
	Prices  []float64

	// Value estimates the optimum: Σ b·x, plus what the amounts gain over the prices.
	Value float64
}

const (
	// η rises geometrically, from steps that move prices far to steps that tell
	// near ties apart. Rising faster than this, the amounts swing and do not settle.
	firstRate    = 2
	ratePerRound = 0.75
	leastRise    = 3

	// priceStep is below 2/3, past which the two ends of an edge overshoot together.
	priceStep = 0.6

	// An amount may be this many times what the edge can carry. Its ends must feel
	// that they are overfull, but beyond that it would only take long to come back.
	overdraft = 2

	// leastAmount lets an edge come back within a few rounds.
	leastAmount = 1e-6
	// leastWeight and mostPrice keep all products within float32's normal range.
	leastWeight = 1e-30
	mostPrice   = 1 << 30

	// sizeRounds is how often the vertices measure the size of their edges.
	sizeRounds = 4
)

// The edges are swept in parts, each with sums of its own for all vertices. Their
// number follows from the graph alone, so that sums are the same on any threads.
const (
	mostParts      = 8
	leastPartEdges = 1 << 13
)

// A part is the sums of a range of edges at every vertex.
type part struct {
	loads  []float64 // in float32, a hub's would stop growing
	values []float32 // of amount times size
}

type updater struct {
	Request
	amounts, most []float32 // of each edge
	parts         []part

	price []float32
	ahead []float32 // the price, extrapolated by one step
	size  []float32 // the mean of its edges', which scales its steps; 0 if it has none
	rootB []float32
}

// Run returns the amount of each edge and the price of each vertex, the latter in
// the memory of the request's. It stops early if ctx ends.
func Run(ctx context.Context, request Request) Result {
	g := request.Graph
	n := len(g.B)
	u := updater{Request: request, amounts: pages.Make[float32](len(g.Edges)), most: pages.Make[float32](len(g.Edges))}
	u.price, u.ahead, u.size, u.rootB = pages.Make[float32](n), pages.Make[float32](n), pages.Make[float32](n), pages.Make[float32](n)
	for range min(max(len(g.Edges)/(4*n+1)*2, 2), mostParts, len(g.Edges)/leastPartEdges+1) {
		u.parts = append(u.parts, part{pages.Make[float64](n), pages.Make[float32](n)})
	}
	u.start()

	first := firstRate * u.Trust
	last := max(leastRise*first, ratePerRound*float64(u.Rounds))
	for round := 0; round < u.Rounds && ctx.Err() == nil; round++ {
		rate := float32(first * math.Pow(last/first, float64(round)/float64(u.Rounds)))
		// Sizes change slowly once the amounts have taken shape.
		sized := round < sizeRounds-1 || round%sizeRounds == 0
		u.eachPart(func(sums part, lo, hi int) { u.sweep(sums, lo, hi, rate, sized) })
		parallel.For(g.Threads, n, func(lo, hi int) { u.reprice(lo, hi, rate, sized) })
	}

	result := Result{Amounts: u.amounts, Prices: request.Prices}
	if result.Prices == nil {
		result.Prices = pages.Make[float64](n)
	}
	parallel.For(g.Threads, n, func(lo, hi int) {
		for v := lo; v < hi; v++ {
			result.Prices[v] = min(float64(u.price[v])/u.Scale, math.MaxFloat64)
		}
	})
	result.Value = max(u.value(), 0) / u.Scale
	return result
}

// overpaidShare is how much of the loss on overpaid edges counts. All of it would
// put the value as low as the amounts are spread, and none as high as the bound.
const overpaidShare = 0.3

func (u *updater) value() float64 {
	g := u.Graph
	return parallel.Sum(g.Threads, len(g.Edges), func(lo, hi int) (sum float64) {
		for e := lo; e < hi; e++ {
			edge := &g.Edges[e]
			gain := u.amounts[e] * (float32(edge.Weight*u.Scale) - (u.price[edge.U] + u.price[edge.V]))
			sum += float64(float32(gain*overpaidShare) + float32(clamp(gain, 0, math.MaxFloat32)*(1-overpaidShare)))
		}
		return sum
	}) + parallel.Sum(g.Threads, len(g.B), func(lo, hi int) (sum float64) {
		for v := lo; v < hi; v++ {
			sum += float64(float64(u.price[v]) * float64(g.B[v]))
		}
		return sum
	})
}

func (u *updater) eachPart(body func(sums part, lo, hi int)) {
	edges, parts := len(u.Graph.Edges), len(u.parts)
	parallel.Each(u.Graph.Threads, parts, func(i int) {
		body(u.parts[i], edges*i/parts, edges*(i+1)/parts)
	})
}

// loads adds up the parts' loads at a chunk of vertices, in the first part.
func (u *updater) loads(lo, hi int) []float64 {
	for _, sums := range u.parts[1:] {
		addAll(u.parts[0].loads[lo:hi], sums.loads[lo:hi])
	}
	return u.parts[0].loads[lo:hi]
}

// values does the same for their values.
func (u *updater) values(lo, hi int) []float32 {
	for _, sums := range u.parts[1:] {
		addAll(u.parts[0].values[lo:hi], sums.values[lo:hi])
	}
	return u.parts[0].values[lo:hi]
}

func addAll[T float32 | float64](sums, terms []T) {
	for i, term := range terms[:len(sums)] {
		sums[i] += term
	}
}

// start gives each edge the lesser of its ends' even shares, and, unless there are
// prices, prices each vertex at half of what that brings it.
func (u *updater) start() {
	g := u.Graph
	u.eachPart(func(sums part, lo, hi int) {
		for _, edge := range g.Edges[lo:hi] {
			sums.loads[edge.U]++
			sums.loads[edge.V]++
		}
	})
	shares := u.size
	parallel.For(g.Threads, len(g.B), func(lo, hi int) {
		for i, degree := range u.loads(lo, hi) {
			if b := float64(g.B[lo+i]); degree > 0 {
				shares[lo+i], u.rootB[lo+i] = float32(b/degree), float32(math.Sqrt(b))
			}
		}
	})
	u.eachPart(func(sums part, lo, hi int) {
		for e := lo; e < hi; e++ {
			edge := &g.Edges[e]
			u.most[e] = clamp(float32(g.Limit(e)), 0, overdraft*float32(min(g.B[edge.U], g.B[edge.V])))
			u.amounts[e] = clamp(clamp(shares[edge.U], 0, shares[edge.V]), leastAmount, u.most[e])
		}
		for e := lo; e < hi && u.Prices == nil; e++ {
			edge := &g.Edges[e]
			value := float32(u.amounts[e] * (float32(edge.Weight*u.Scale) + leastWeight))
			sums.values[edge.U] += value
			sums.values[edge.V] += value
		}
	})
	parallel.For(g.Threads, len(g.B), func(lo, hi int) {
		values := u.values(lo, hi)
		for v := lo; v < hi; v++ {
			if shares[v] > 0 && u.Prices != nil {
				u.price[v] = float32(min(u.Prices[v]*u.Scale, mostPrice))
			} else if shares[v] > 0 {
				u.price[v] = values[v-lo] / float32(2*g.B[v])
			}
			u.ahead[v] = u.price[v]
		}
	})
}

// batchEdges are moved in flat loops, so that their loads overlap.
const batchEdges = 512

func (u *updater) sweep(sums part, lo, hi int, rate float32, sized bool) {
	if clear(sums.loads); sized {
		clear(sums.values)
	}
	var values [batchEdges]float32
	for from := lo; from < hi; from += batchEdges {
		edges := u.Graph.Edges[from:min(from+batchEdges, hi)]
		b := batch{edges, u.amounts[from:][:len(edges)], u.most[from:][:len(edges)], values[:len(edges)], u.ahead, u.Scale, rate / 8}
		b.move()
		addAtEnds(sums.loads, edges, b.amounts)
		if sized {
			addAtEnds(sums.values, edges, b.values)
		}
	}
}

func addAtEnds[Sum float32 | float64](sums []Sum, edges []state.Edge, terms []float32) {
	for i, term := range terms[:len(edges)] {
		sums[edges[i].U] += Sum(term)
		sums[edges[i].V] += Sum(term)
	}
}

func (u *updater) reprice(lo, hi int, rate float32, sized bool) {
	c := chunk{u.loads(lo, hi), nil, u.size[lo:hi], u.rootB[lo:hi], u.price[lo:hi], u.ahead[lo:hi], 4 * priceStep / rate}
	if sized {
		c.values = u.values(lo, hi)
	}
	c.reprice()
}
