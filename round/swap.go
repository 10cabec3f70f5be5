package round

import "github.com/bmstream/bmstream/state"

// swapEffort is how many arcs swapShort may look at, for each in the working set.
const swapEffort = 2

// swapShort trades a matched edge for two that lead to vertices with room,
// wherever that gains weight. Greedy rounding leaves a tenth of the vertices
// free when many edges are near ties, and this finds most of them a partner.
func swapShort(ws *state.WorkingSet, counts, left []uint32) {
	work := swapEffort * len(ws.Arcs)
	for u := range uint32(len(left)) {
		if left[u] == 0 {
			continue
		}
		for _, first := range ws.At(u) {
			if left[u] == 0 || work < 0 {
				break
			}
			if counts[first.Edge] == ws.Limit(first.Edge) {
				continue
			}
			work -= len(ws.At(first.To))
			for _, middle := range ws.At(first.To) {
				if counts[middle.Edge] > 0 && middle.To != u {
					work -= len(ws.At(middle.To))
					if swap(ws, counts, left, u, first, middle) {
						break
					}
				}
			}
		}
	}
}

// swap looks for a last edge that makes the path from u worth taking, and takes it.
func swap(ws *state.WorkingSet, counts, left []uint32, u uint32, first, middle state.Arc) bool {
	for _, last := range ws.At(middle.To) {
		room := left[last.To]
		if last.To == u {
			room /= 2
		}
		if room == 0 || last.Edge == middle.Edge ||
			ws.Edges[first.Edge].Weight+ws.Edges[last.Edge].Weight <= ws.Edges[middle.Edge].Weight {
			continue
		}
		units := min(left[u], room, counts[middle.Edge], ws.Limit(first.Edge)-counts[first.Edge], ws.Limit(last.Edge)-counts[last.Edge])
		if units == 0 {
			continue
		}
		counts[first.Edge] += units
		counts[middle.Edge] -= units
		counts[last.Edge] += units
		left[u] -= units
		left[last.To] -= units
		return true
	}
	return false
}
