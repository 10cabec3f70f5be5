package bound

import (
	"cmp"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/parallel"
	"github.com/bmstream/bmstream/state"
)

// A descent lowers Σ b(v)·x(v) + Σ c(e)·max(0, owed(e) - x(u) - x(v)).
type descent struct {
	Request
	owed        []float64
	price, next []float64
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

// step moves all vertices at once, so that the order does not matter.
func (d *descent) step(move func(lo, hi int)) {
	parallel.For(d.Threads, len(d.price), move)
	d.price, d.next = d.next, d.price
}

// descend moves each vertex halfway to its best price. An edge has two ends,
// so by convexity the half steps together cannot raise the bound.
func (d *descent) descend(lo, hi int) {
	ws := d.Set
	var claims []claim
	for v := lo; v < hi; v++ {
		best := 0.0
		if d.Floors != nil {
			best = max(0, d.Floors[v])
		}
		if b := ws.B[v]; b == 1 {
			for _, arc := range ws.At(uint32(v)) {
				best = max(best, d.owedOn(arc.Edge)-d.price[arc.To])
			}
		} else {
			claims = claims[:0]
			for _, arc := range ws.At(uint32(v)) {
				if price := d.owedOn(arc.Edge) - d.price[arc.To]; price > best {
					claims = append(claims, claim{price, min(ws.Limit(arc.Edge), ws.B[arc.To])})
				}
			}
			best = max(best, marginal(claims, b))
		}
		d.next[v] = best + (d.price[v]-best)/2
	}
}

// marginal returns the price of the claim that fills the last of b units, or 0.
func marginal(claims []claim, b uint32) float64 {
	if len(claims) > 16 {
		slices.SortFunc(claims, func(x, y claim) int { return cmp.Compare(y.price, x.price) })
	}
	for i := range claims {
		if len(claims) <= 16 {
			highest := i
			for j := i + 1; j < len(claims); j++ {
				if claims[j].price > claims[highest].price {
					highest = j
				}
			}
			claims[i], claims[highest] = claims[highest], claims[i]
		}
		if claims[i].units >= b {
			return claims[i].price
		}
		b -= claims[i].units
	}
	return 0
}

// coverUnlimited covers the edges that have no capacity to put a price on. The
// end with the smaller b pays, which costs what an edge price would.
func (d *descent) coverUnlimited(lo, hi int) {
	ws := d.Set
	for v := lo; v < hi; v++ {
		raise := 0.0
		for _, arc := range ws.At(uint32(v)) {
			short := d.owedOn(arc.Edge) - d.price[v] - d.price[arc.To]
			if short <= raise || ws.Limit(arc.Edge) != state.Unlimited || ws.B[v] > ws.B[arc.To] {
				continue
			}
			if ws.B[v] == ws.B[arc.To] {
				short -= short / 2
			}
			raise = max(raise, short)
		}
		d.next[v] = d.price[v] + raise
	}
}
