package bound

import (
	"math"
	"slices"
	"sync"

	"github.com/bmstream/bmstream/passes/internal/order"
	"github.com/bmstream/bmstream/passes/internal/pages"
	"github.com/bmstream/bmstream/passes/internal/parallel"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
)

// reach is the share of its price by which a vertex may come down. Edges that are
// overpaid by more than that cannot matter, and are not indexed.
const reach = 0.25

// signedReach is the same as a share of the weights' size, where prices have either sign.
const signedReach = 0.5

// A descent lowers Σ b(v)·x(v) + Σ c(e)·max(0, owed(e) - x(u) - x(v)). It holds
// only how far the prices move, so float32 is enough however near they are.
type descent struct {
	b     []uint32
	first []uint32
	arcs  []arc
	units []uint32 // of each arc's edge; nil if all are 1

	least       []float32 // the lowest shift of each vertex
	shift, next []float32

	// Below the shift that is its threshold, a vertex needs only its minimum. Both are nil without demands.
	threshold []float32
	min       []uint32
}

type arc struct {
	to    uint32
	short float32 // of its edge before any shift, scaled
}

// mostShift keeps sums of shifts finite.
const mostShift = math.MaxFloat32 / 8

func (b *Bound) descend(request Request) {
	g, prices, n := b.graph, b.Prices.Vertex, len(b.graph.B)
	d := descent{b: g.B, least: pages.Make[float32](n), shift: pages.Make[float32](n), next: pages.Make[float32](n)}
	lowest := func(v int) float64 {
		low := prices[v] * (1 - reach)
		if g.Demands != nil {
			if low = prices[v] - float64(signedReach*request.Size); g.Demands.Min[v] == 0 {
				low = max(low, g.Demands.Threshold(v))
			}
		}
		if request.Floors == nil || low > request.Floors[v] {
			return low
		}
		return request.Floors[v]
	}
	if g.Demands != nil {
		d.min, d.threshold = g.Demands.Min, pages.Make[float32](n)
		for v := range d.threshold {
			d.threshold[v] = float32(min(max((g.Demands.Threshold(v)-prices[v])*request.Scale, -mostShift), mostShift))
		}
	}
	parallel.For(g.Threads, n, func(lo, hi int) {
		for v := lo; v < hi; v++ {
			d.least[v] = float32(max((lowest(v)-prices[v])*request.Scale, -mostShift))
		}
	})
	near := g.Select(func(e int) bool {
		return float32(b.short(e)*request.Scale) > d.least[g.Edges[e].U]+d.least[g.Edges[e].V]
	})
	d.arcs = pages.Make[arc](2 * len(near))
	if slices.Max(g.B) > 1 && g.UsesEdgesTwice() {
		d.units = pages.Make[uint32](len(d.arcs))
	}
	index := g.Index(near)
	d.first = index.First
	index.Place(func(places []subgraph.Place) {
		var shorts [subgraph.PlaceBatch]float32
		for i, at := range places {
			shorts[i] = float32(b.short(int(at.Edge)) * request.Scale)
		}
		for i, at := range places {
			edge := &g.Edges[at.Edge]
			d.arcs[at.U], d.arcs[at.V] = arc{edge.V, shorts[i]}, arc{edge.U, shorts[i]}
		}
		for i := 0; i < len(places) && d.units != nil; i++ {
			units := g.Units(int(places[i].Edge))
			d.units[places[i].U], d.units[places[i].V] = units, units
		}
	})
	for range request.Sweeps {
		d.sweep(g.Threads, false)
	}
	if slices.Min(g.B) < slices.Max(g.B) {
		d.sweep(g.Threads, true)
	}
	parallel.For(g.Threads, n, func(lo, hi int) {
		for v := lo; v < hi; v++ {
			if low, price := lowest(v), prices[v]+float64(d.shift[v])/request.Scale; price > low {
				prices[v] = price
			} else {
				prices[v] = low
			}
		}
	})
}

// sweep moves all vertices at once, so that the order does not matter, and each
// halfway to its best price. An edge has two ends, so by convexity the half steps
// together cannot raise the bound. The last sweep moves only the vertices whose
// neighbours all have a larger b. No two of those share an edge, so they go all the way.
func (d *descent) sweep(threads int, last bool) {
	subgraph.EachRange(threads, d.first, func(lo, hi int) {
		arcs := d.arcs[d.first[lo]:d.first[hi]]
		buffer := claimBuffers.Get().(*[]uint64)
		defer claimBuffers.Put(buffer)
		*buffer = slices.Grow((*buffer)[:0], len(arcs))
		claims := (*buffer)[:len(arcs)]
		// The loads of one flat loop overlap, and those of many short ones do not.
		claimAll(claims, arcs, d.shift)
		for i := 0; i < len(arcs) && d.units != nil; i++ {
			claims[i] += uint64(d.units[int(d.first[lo])+i] - 1)
		}
		for v := lo; v < hi; v++ {
			from, to := d.first[v]-d.first[lo], d.first[v+1]-d.first[lo]
			if last && slices.ContainsFunc(arcs[from:to], func(a arc) bool { return d.b[a.to] <= d.b[v] }) {
				d.next[v] = d.shift[v]
				continue
			}
			claim := marginal(claims[from:to], d.b[v], d.units == nil)
			if d.min != nil && 0 < d.min[v] && d.min[v] < d.b[v] && claim < newClaim(d.threshold[v], 0) {
				claim = min(marginal(claims[from:to], d.min[v], d.units == nil), newClaim(d.threshold[v], 0))
			}
			best := claimedShift(max(claim, newClaim(d.least[v], 0)))
			if d.next[v] = best; !last {
				d.next[v] = (best + d.shift[v]) / 2
			}
		}
	})
	d.shift, d.next = d.next, d.shift
}

func claimAll(claims []uint64, arcs []arc, shift []float32) {
	for i, a := range arcs[:len(claims)] {
		claims[i] = newClaim(a.short-shift[a.to], 1)
	}
}

var claimBuffers = sync.Pool{New: func() any { return new([]uint64) }}

// newClaim packs the shift below which an edge would need a price of its own, in
// bits that sort, and its units.
func newClaim(shift float32, units uint32) uint64 { return uint64(order.Of(shift))<<32 | uint64(units) }

func claimedShift(claim uint64) float32 { return order.Float(uint32(claim >> 32)) }

// marginal returns the claim that fills the last of b units, or 0 if they do not.
func marginal(claims []uint64, b uint32, single bool) uint64 {
	switch {
	case b <= 2:
		var first, second uint64
		for _, claim := range claims {
			first, second = max(first, claim), max(second, min(first, claim))
		}
		if uint32(first) >= b {
			return first
		}
		return second
	case single && len(claims) < int(b):
		return 0
	case single:
		return order.Select(claims, len(claims)-int(b))
	}
	for len(claims) > 0 {
		half := len(claims) / 2
		middle, above := order.Select(claims, half), uint64(0)
		for _, claim := range claims[half+1:] {
			above += uint64(uint32(claim))
		}
		switch reached := above + uint64(uint32(middle)); {
		case above >= uint64(b):
			claims = claims[half+1:]
		case reached >= uint64(b):
			return middle
		default:
			claims, b = claims[:half], b-uint32(reached)
		}
	}
	return 0
}
