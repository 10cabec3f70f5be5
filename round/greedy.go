package round

import (
	"cmp"
	"slices"

	"github.com/bmstream/bmstream/state"
)

// fractionClasses is how finely Greedy orders the fractional parts.
const fractionClasses = 256

// Greedy takes the whole part of each amount, then the fractional parts from
// the largest down, then the heaviest edges that still fit. The amounts need
// not be feasible. It takes about linear time and promises nothing.
func Greedy[Amount float32 | float64](ws *state.WorkingSet, amounts []Amount) []uint32 {
	counts, left := make([]uint32, len(ws.Edges)), slices.Clone(ws.B)
	var classes [fractionClasses][]uint32
	for e, amount := range amounts {
		// Amounts near a whole number, on either side, go first among the fractions.
		fraction := float64(amount)
		if fraction >= 1.25 {
			whole := uint32(min(fraction-0.25, state.Unlimited))
			take(ws, counts, left, uint32(e), whole)
			fraction = min(fraction-float64(whole), 1.25)
		}
		if class := int(fraction * (fractionClasses / 1.25)); class > 0 {
			class = min(class, fractionClasses-1)
			classes[class] = append(classes[class], uint32(e))
		}
	}
	for _, class := range slices.Backward(classes[:]) {
		for _, e := range class {
			take(ws, counts, left, e, 1)
		}
	}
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
