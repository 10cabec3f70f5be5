// Package bound turns rough prices into a certificate: it makes them cover
// every edge of a working set, lowers them where it can, and adds them up.
package bound

import (
	"slices"

	"github.com/bmstream/bmstream/passes/internal/ledger"
	"github.com/bmstream/bmstream/passes/internal/parallel"
	"github.com/bmstream/bmstream/state"
)

// A Request asks for a certificate near the given prices.
type Request struct {
	Set *state.WorkingSet

	// Prices need not cover any edge. The sets keep their prices, and the edges
	// of their boundaries must be in Set.
	Prices state.Prices

	// Floors, if not nil, are the least vertex prices that the result may have.
	// The certificate holds for a whole source if the floors and the sets cover
	// every edge outside Set.
	Floors []float64

	Sweeps  int // of coordinate descent
	Threads int
}

// Certify returns a certificate that covers every edge of the working set. Each
// sweep takes time linear in the working set.
func Certify(request Request) *state.Certificate {
	d := descent{Request: request, owed: owed(request.Set, request.Prices.Sets)}
	d.price = slices.Clone(request.Prices.Vertex)
	for v, floor := range request.Floors {
		d.price[v] = max(d.price[v], floor)
	}
	d.next = make([]float64, len(d.price))
	if b := request.Set.B; len(b) > 0 && slices.Min(b) == slices.Max(b) {
		d.sameB = b[0]
	}
	for range request.Sweeps {
		d.sweep()
	}
	d.coverUnlimited()
	return d.certificate()
}

// owed returns, for each edge, the part of its weight that the sets do not
// pay, or nil if there are no sets.
func owed(ws *state.WorkingSet, sets []state.OddSet) []float64 {
	if len(sets) == 0 {
		return nil
	}
	// Payments are summed first: subtracting them one by one would lose the small ones.
	paid := make([]float64, len(ws.Edges))
	if family, ok := state.NewLaminar(len(ws.B), sets); ok {
		for e, edge := range ws.Edges {
			paid[e] = family.Shared(edge.U, edge.V)
		}
	} else {
		payInsideCrossing(ws, sets, paid)
	}
	for _, set := range sets {
		for _, pair := range set.Boundary {
			e, _ := ws.Find(pair.U, pair.V)
			paid[e] += set.Price
		}
	}
	for e, edge := range ws.Edges {
		paid[e] = edge.Weight - paid[e]
	}
	return paid
}

func payInsideCrossing(ws *state.WorkingSet, sets []state.OddSet, paid []float64) {
	lastSet := make([]int, len(ws.B))
	for i, set := range sets {
		for _, v := range set.Members {
			lastSet[v] = i + 1
			for _, arc := range ws.At(v) {
				if lastSet[arc.To] == i+1 {
					paid[arc.Edge] += set.Price
				}
			}
		}
	}
}

// certificate prices the edges that are still uncovered and sums the bound.
func (d *descent) certificate() *state.Certificate {
	ws := d.Set
	certificate := &state.Certificate{VertexPrice: d.price}
	var total ledger.Sum
	if ws.Limits != nil {
		certificate.EdgePrices = d.priceEdges(&total)
	}
	for v, price := range d.price {
		d.price[v] = ledger.Up(price)
		total.Add(float64(ws.B[v]) * d.price[v])
	}
	for _, set := range d.Prices.Sets {
		var size uint64
		for _, v := range set.Members {
			size += uint64(ws.B[v])
		}
		for _, pair := range set.Boundary {
			e, _ := ws.Find(pair.U, pair.V)
			size += uint64(min(ws.Limit(e), ws.B[pair.U], ws.B[pair.V]))
		}
		set.Price = ledger.Up(set.Price)
		total.Add(float64(size/2) * set.Price)
		certificate.OddSets = append(certificate.OddSets, set)
	}
	certificate.Bound = ledger.Up(total.Value())
	return certificate
}

func (d *descent) priceEdges(total *ledger.Sum) []state.EdgePrice {
	ws := d.Set
	type part struct {
		prices []state.EdgePrice
		cost   ledger.Sum
	}
	parts := parallel.Collect(d.Threads, len(ws.Edges), func(lo, hi int) (p part) {
		for e := lo; e < hi; e++ {
			edge := &ws.Edges[e]
			short := d.owedOn(uint32(e)) - d.price[edge.U] - d.price[edge.V]
			if short > 0 && ws.Limits[e] != state.Unlimited {
				p.prices = append(p.prices, state.EdgePrice{Pair: edge.Pair, Price: ledger.Up(short)})
				p.cost.Add(float64(ws.Limits[e]) * ledger.Up(short))
			}
		}
		return p
	})
	lists := make([][]state.EdgePrice, len(parts))
	for i, p := range parts {
		lists[i] = p.prices
		total.Add(p.cost.Value())
	}
	return slices.Concat(lists...)
}
