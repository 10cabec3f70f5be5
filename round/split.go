package round

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/bmstream/bmstream/state"
)

// A remainder is what the first phase leaves.
type remainder struct {
	ws      *state.WorkingSet
	amounts []float64 // 0 on the edges that are fixed
	b       []uint32
}

// fixLarge is the first phase. It keeps all but a unit or two of each large
// amount. The unit left free at both ends means that no odd set there is tight.
func fixLarge[Amount float32 | float64](ws *state.WorkingSet, amounts []Amount, large float64) ([]uint32, remainder) {
	counts := make([]uint32, len(ws.Edges))
	rest := remainder{ws, make([]float64, len(amounts)), slices.Clone(ws.B)}
	load := loads(ws, amounts)
	for e, edge := range ws.Edges {
		// Amounts that overfill a vertex give way in proportion.
		rest.amounts[e] = float64(amounts[e]) / max(1, load[edge.U]/float64(ws.B[edge.U]), load[edge.V]/float64(ws.B[edge.V]))
		if rest.amounts[e] >= large {
			take(ws, counts, rest.b, uint32(e), uint32(rest.amounts[e])-1)
			rest.amounts[e] = 0
		}
	}
	return counts, rest
}

// A splitGraph is what the second phase leaves: no load in it is large.
type splitGraph struct {
	ws       *state.WorkingSet
	amounts  []float64
	original []uint32 // the vertex that each vertex is a copy of
	edges    []uint32 // the edge that each edge stands for
}

// splitLarge is the second phase. A vertex with a load of 3·large or more deals
// its edges to copies of itself, each with a load from large to 3·large. They
// share its capacity in proportion, so each has at least the whole part of its load.
func (r remainder) splitLarge(large float64) splitGraph {
	var g splitGraph
	var b []uint32
	var arcs []state.Arc
	ends := make([]state.Pair, len(r.ws.Edges))
	// Dealing in order would cut the graph into pieces by the ids of the neighbours.
	shuffler := rand.New(rand.NewPCG(0, 0))
	for v, total := range loads(r.ws, r.amounts) {
		if arcs = append(arcs[:0], r.ws.At(uint32(v))...); total >= 3*large {
			shuffler.Shuffle(len(arcs), func(i, j int) { arcs[i], arcs[j] = arcs[j], arcs[i] })
		}
		var given uint32
		var dealt, load float64
		for _, arc := range arcs {
			if int(arc.To) > v {
				ends[arc.Edge].U = uint32(len(b))
			} else {
				ends[arc.Edge].V = uint32(len(b))
			}
			if load += r.amounts[arc.Edge]; load >= large && total-dealt >= 3*large {
				dealt, load = dealt+load, 0
				share := uint32(dealt/total*float64(r.b[v])) - given
				g.original, b, given = append(g.original, uint32(v)), append(b, share), given+share
			}
		}
		g.original, b = append(g.original, uint32(v)), append(b, r.b[v]-given)
	}

	for e, amount := range r.amounts {
		if amount > 0 && b[ends[e].U] > 0 && b[ends[e].V] > 0 {
			g.edges = append(g.edges, uint32(e))
		}
	}
	slices.SortFunc(g.edges, func(x, y uint32) int {
		return cmp.Compare(uint64(ends[x].U)<<32|uint64(ends[x].V), uint64(ends[y].U)<<32|uint64(ends[y].V))
	})
	edges, capacities := make([]state.Edge, len(g.edges)), make([]uint32, len(g.edges))
	g.amounts = make([]float64, len(g.edges))
	for i, e := range g.edges {
		edges[i], capacities[i], g.amounts[i] = state.Edge{Pair: ends[e], Weight: r.ws.Edges[e].Weight}, r.ws.Limit(e), r.amounts[e]
	}
	g.ws = state.NewWorkingSet(b, edges, capacities)
	return g
}
