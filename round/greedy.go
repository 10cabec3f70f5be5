package round

import (
	"cmp"
	"slices"

	"github.com/bmstream/bmstream/state"
)

// Greedy takes the whole part of each amount, then the fractional parts in the
// order in which their vertices come to depend on them, then the heaviest edges
// that still fit. The amounts need not be feasible. It takes about linear time and
// promises nothing.
func Greedy[Amount float32 | float64](ws *state.WorkingSet, amounts []Amount) []uint32 {
	counts, left := make([]uint32, len(ws.Edges)), slices.Clone(ws.B)
	shares := 0
	for _, amount := range amounts {
		shares += oneIf(amount > leastShare)
	}
	d := decimator{counts: counts, left: left, shares: make([]share, 0, shares)}
	for e, amount := range amounts {
		// An amount just above a whole number is more surely used than one just below.
		if amount >= 1.25 {
			whole := uint32(min(float64(amount)-0.25, state.Unlimited))
			take(ws, counts, left, uint32(e), whole)
			if amount = min(amount-Amount(whole), 1); counts[e] == ws.Limit(uint32(e)) {
				continue
			}
		}
		if amount > leastShare {
			d.shares = append(d.shares, share{ws.Edges[e].Pair, uint32(e), float32(amount)})
		}
	}
	d.run()
	fillFrom(ws, counts, left)
	return counts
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

// fill makes a feasible matching maximal, heaviest edges first.
func fill(ws *state.WorkingSet, counts []uint32) { fillFrom(ws, counts, unused(ws, counts)) }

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
	var open []uint32
	for u, room := range left {
		if room == 0 {
			continue
		}
		for _, arc := range ws.At(uint32(u)) {
			if int(arc.To) > u && left[arc.To] > 0 && counts[arc.Edge] < ws.Limit(arc.Edge) {
				open = append(open, arc.Edge)
			}
		}
	}
	slices.SortFunc(open, func(a, b uint32) int {
		return cmp.Or(cmp.Compare(ws.Edges[b].Weight, ws.Edges[a].Weight), cmp.Compare(a, b))
	})
	for _, e := range open {
		take(ws, counts, left, e, state.Unlimited)
	}
}
