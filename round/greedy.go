package round

import (
	"cmp"
	"slices"

	"github.com/bmstream/bmstream/state"
)

// Greedy takes the whole part of each amount, then the fractional parts in the
// order in which their vertices come to depend on them, then the heaviest edges
// that still fit. The amounts need not be feasible. It takes about linear time and
// promises nothing. It reads no arcs.
func Greedy[Amount float32 | float64](ws *state.WorkingSet, amounts []Amount) []uint32 {
	d := decimator{counts: make([]uint32, len(ws.Edges)), left: slices.Clone(ws.B)}
	d.apart = ws.Threads > 1 && len(amounts) >= leastSharesApart
	var wholes [2][]uint32
	d.eachHalf(func(i int, h *half) {
		h.shares, wholes[i] = sharesOf(ws, amounts, len(amounts)*i/2, len(amounts)*(i+1)/2)
	})
	for _, edges := range wholes {
		for _, e := range edges {
			take(ws, d.counts, d.left, e, wholePart(amounts[e]))
		}
	}
	d.run()
	fillFrom(ws, d.counts, d.left)
	return d.counts
}

// wholePart leaves the last unit to compete with others, unless it is well exceeded.
func wholePart[Amount float32 | float64](amount Amount) uint32 {
	return uint32(min(float64(amount)-0.25, state.Unlimited))
}

// sharesOf returns the shares of the edges from lo up to hi, and the edges that
// have a whole part.
func sharesOf[Amount float32 | float64](ws *state.WorkingSet, amounts []Amount, lo, hi int) (shares []share, wholes []uint32) {
	size := 0
	for _, amount := range amounts[lo:hi] {
		size += oneIf(amount > leastShare)
	}
	shares, size = make([]share, size+1), 0
	for e := uint32(lo); e < uint32(hi); e++ {
		amount := amounts[e]
		if amount >= 1.25 {
			whole := wholePart(amount)
			if wholes, amount = append(wholes, e), min(amount-Amount(whole), 1); whole >= ws.Limit(e) {
				continue
			}
		}
		shares[size] = share{ws.Edges[e].Pair, e, float32(amount)}
		size += oneIf(amount > leastShare) & oneIf(ws.Limit(e) > 0)
	}
	return shares[:size], wholes
}

// take uses edge e up to units more times, as far as there is room.
func take(ws *state.WorkingSet, counts, left []uint32, e, units uint32) {
	edge := &ws.Edges[e]
	if units = min(units, left[edge.U], left[edge.V]); units == 0 {
		return
	}
	units = min(units, ws.Limit(e)-counts[e])
	counts[e] += units
	left[edge.U] -= units
	left[edge.V] -= units
}

// Fill makes a feasible matching maximal, heaviest edges first. It reads no arcs.
func Fill(ws *state.WorkingSet, counts []uint32) { fillFrom(ws, counts, unused(ws, counts)) }

// unused returns the capacity that a matching leaves at each vertex.
func unused(ws *state.WorkingSet, counts []uint32) []uint32 {
	left := slices.Clone(ws.B)
	for e, count := range counts {
		if count > 0 {
			left[ws.Edges[e].U] -= count
			left[ws.Edges[e].V] -= count
		}
	}
	return left
}

func fillFrom(ws *state.WorkingSet, counts, left []uint32) {
	roomy := make([]uint64, (len(left)+63)/64)
	for v, room := range left {
		roomy[v/64] |= uint64(min(room, 1)) << (v % 64)
	}
	type openEdge struct {
		weight float64
		edge   uint32
	}
	var open []openEdge
	for e, edge := range ws.Edges {
		if roomy[edge.U/64]>>(edge.U%64)&(roomy[edge.V/64]>>(edge.V%64))&1 != 0 && counts[e] < ws.Limit(uint32(e)) {
			open = append(open, openEdge{edge.Weight, uint32(e)})
		}
	}
	slices.SortFunc(open, func(a, b openEdge) int {
		if a.weight != b.weight {
			return 2*oneIf(a.weight < b.weight) - 1
		}
		return cmp.Compare(a.edge, b.edge)
	})
	for _, o := range open {
		take(ws, counts, left, o.edge, state.Unlimited)
	}
}
