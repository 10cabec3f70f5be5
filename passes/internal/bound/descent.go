package bound

import (
	"cmp"
	"math"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/parallel"
	"github.com/bmstream/bmstream/state"
)

// A descent lowers Σ b(v)·x(v) + Σ c(e)·max(0, owed(e) - x(u) - x(v)).
type descent struct {
	Request
	owed        []float64
	price, next []float64
	sameB       uint32 // the b of all vertices, or 0 if they differ
}

// A claim is a price below which an edge would need a price of its own.
type claim struct {
	price float64
	units uint32
}

func (d *descent) owedOn(e uint32) float64 {
	if d.owed != nil {
		return d.owed[e]
	}
	return d.Set.Edges[e].Weight
}

// sweep moves all vertices at once, so that the order does not matter.
func (d *descent) sweep() {
	parallel.For(d.Threads, len(d.price), d.descend)
	d.price, d.next = d.next, d.price
}

// descend moves each vertex halfway to its best price. An edge has two ends,
// so by convexity the half steps together cannot raise the bound.
func (d *descent) descend(lo, hi int) {
	ws := d.Set
	claims := make([]claim, 0, 1024)
	var ahead []claim // of the next few vertices
	for v := lo; v < hi; v++ {
		degree := int(ws.First[v+1] - ws.First[v])
		if len(ahead) < degree {
			claims = d.claims(claims[:0], ws.Arcs[ws.First[v]:ws.First[hi]], degree)
			ahead = claims
		}
		best := 0.0
		if d.Floors != nil && d.Floors[v] > 0 {
			best = d.Floors[v]
		}
		best, ahead = marginal(ahead[:degree], ws.B[v], best), ahead[degree:]
		d.next[v] = best + (d.price[v]-best)/2
	}
}

// claims appends the claims of at least the first count arcs. The loads of one
// flat loop overlap, and those of many short ones do not.
func (d *descent) claims(claims []claim, arcs []state.Arc, count int) []claim {
	arcs = arcs[:min(max(count, 1024), len(arcs))]
	claims = slices.Grow(claims, len(arcs))[:len(arcs)]
	for i, arc := range arcs {
		claims[i].price = d.owedOn(arc.Edge)
	}
	for i, arc := range arcs {
		claims[i].price -= d.price[arc.To]
	}
	for i, arc := range arcs {
		if claims[i].units = d.sameB; d.sameB == 0 {
			claims[i].units = d.Set.B[arc.To]
		}
		claims[i].units = min(claims[i].units, d.Set.Limit(arc.Edge))
	}
	return claims
}

// marginal returns the price of the claim that fills the last of b units, or
// floor if that is higher.
func marginal(claims []claim, b uint32, floor float64) float64 {
	// Floats that are not negative sort like their bits, and so with no branch.
	bits := func(price float64) int64 { return int64(math.Float64bits(price)) }
	if b == 1 {
		highest := bits(floor)
		for i := range claims {
			highest = max(highest, bits(claims[i].price))
		}
		return math.Float64frombits(uint64(highest))
	}
	above := 0
	for _, c := range claims {
		claims[above] = c
		above += int(uint64(bits(floor)-max(bits(c.price), 0)) >> 63)
	}
	claims = claims[:above]
	const few = 24
	if len(claims) > few {
		slices.SortFunc(claims, func(x, y claim) int { return cmp.Compare(y.price, x.price) })
	}
	for i := range claims {
		if len(claims) <= few {
			highest, at := bits(claims[i].price), i
			for j := i + 1; j < len(claims); j++ {
				if price := bits(claims[j].price); price > highest {
					highest, at = price, j
				}
			}
			claims[i], claims[at] = claims[at], claims[i]
		}
		if claims[i].units >= b {
			return claims[i].price
		}
		b -= claims[i].units
	}
	return floor
}

// coverUnlimited covers the edges that have no capacity to put a price on. The
// end with the smaller b pays, which costs what an edge price would.
func (d *descent) coverUnlimited() {
	ws := d.Set
	type raise struct {
		vertex uint32
		price  float64
	}
	parts := parallel.Collect(d.Threads, len(ws.Edges), func(lo, hi int) (raises []raise) {
		for e := uint32(lo); e < uint32(hi); e++ {
			if ws.Limit(e) != state.Unlimited {
				continue
			}
			u, v := ws.Edges[e].U, ws.Edges[e].V
			// What is short by less is rounding error, which Up covers.
			short := d.owedOn(e) - d.price[u] - d.price[v]
			if short <= 0x1p-46*ws.Edges[e].Weight {
				continue
			}
			if ws.B[u] == ws.B[v] {
				short -= short / 2
			}
			if ws.B[u] <= ws.B[v] {
				raises = append(raises, raise{u, d.price[u] + short})
			}
			if ws.B[v] <= ws.B[u] {
				raises = append(raises, raise{v, d.price[v] + short})
			}
		}
		return raises
	})
	for _, raises := range parts {
		for _, r := range raises {
			d.price[r.vertex] = max(d.price[r.vertex], r.price)
		}
	}
}
