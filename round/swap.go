package round

import "github.com/bmstream/bmstream/state"

// How many arcs swapShort may look at: from one vertex, and in all, for each arc
// of the working set.
const (
	swapWorkPerRoot = 512
	swapWorkPerArc  = 3
)

// leastWanted keeps the swaps to the support, where any edge is a good one.
const leastWanted = 0.02

// A swapper looks for short augmenting paths, depth first, changing the counts
// as it goes and undoing what leads nowhere.
type swapper[Amount float32 | float64] struct {
	ws           *state.WorkingSet
	amounts      []Amount
	counts, left []uint32
	work         int
}

// swapShort gives more edges to the vertices that are short, along paths of three edges, and then of
// five, wherever that gains weight. Among near ties greedy rounding leaves a
// tenth of the vertices short, and this serves most of them.
func swapShort[Amount float32 | float64](ws *state.WorkingSet, amounts []Amount, counts, left []uint32) {
	roots := shortOfAmounts(ws, amounts, left)
	s := swapper[Amount]{ws: ws, amounts: amounts, counts: counts, left: left}
	work := swapWorkPerArc * len(ws.Arcs)
	for swaps := 1; swaps <= 2; swaps++ {
		for _, root := range roots {
			for found := true; found && left[root] > 0 && work > 0; work -= swapWorkPerRoot - s.work {
				s.work = swapWorkPerRoot
				left[root]--
				if found = s.extend(root, 0, swaps); !found {
					left[root]++
				}
			}
		}
	}
}

// extend finds an edge for a unit of u, at the cost of up to swaps other edges.
func (s *swapper[Amount]) extend(u uint32, gain float64, swaps int) bool {
	arcs := s.afford(u)
	for _, in := range arcs {
		if s.left[in.To] > 0 && s.wanted(in.Edge) && gain+s.ws.Edges[in.Edge].Weight > 0 {
			s.left[in.To]--
			s.counts[in.Edge]++
			return true
		}
	}
	if swaps == 0 {
		return false
	}
	for _, in := range arcs {
		if !s.wanted(in.Edge) {
			continue
		}
		for _, out := range s.afford(in.To) {
			if s.counts[out.Edge] == 0 || out.Edge == in.Edge {
				continue
			}
			s.counts[in.Edge]++
			s.counts[out.Edge]--
			if s.extend(out.To, gain+s.ws.Edges[in.Edge].Weight-s.ws.Edges[out.Edge].Weight, swaps-1) {
				return true
			}
			s.counts[in.Edge]--
			s.counts[out.Edge]++
		}
	}
	return false
}

// afford returns as many arcs of v as the work left allows.
func (s *swapper[Amount]) afford(v uint32) []state.Arc {
	if s.work == 0 {
		return nil
	}
	arcs := s.ws.At(v)
	arcs = arcs[:min(len(arcs), s.work)]
	s.work -= len(arcs)
	return arcs
}

// wanted reports whether the amounts favour more use of an edge, and it has room.
func (s *swapper[Amount]) wanted(e uint32) bool {
	return s.amounts[e] > leastWanted && (s.ws.Limits == nil || s.counts[e] < s.ws.Limits[e])
}

// shortOfAmounts lists the vertices that use less of their capacity than the
// amounts do, by half a unit or more.
func shortOfAmounts[Amount float32 | float64](ws *state.WorkingSet, amounts []Amount, left []uint32) (short []uint32) {
	for v, room := range left {
		if room == 0 {
			continue
		}
		var load Amount
		for _, arc := range ws.At(uint32(v)) {
			load += amounts[arc.Edge]
		}
		if load > Amount(ws.B[v]-room)+0.5 {
			short = append(short, uint32(v))
		}
	}
	return short
}
