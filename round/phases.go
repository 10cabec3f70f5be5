package round

import (
	"context"
	"math"
	"slices"

	"github.com/bmstream/bmstream/state"
)

// Fractional is the paper's Algorithms 4 and 6. If amounts lie in the
// b-matching polytope, the result weighs at least 1 - 2·delta of them. It is
// feasible whatever they are. If ctx ends, it returns the best so far with the
// context's error.
//
// The paper's third phase copies vertices and, with capacities, subdivides
// edges, so as to call a plain matching algorithm. Ours takes b and c as they
// are, so both algorithms are one and the loss does not depend on Σ w·c.
func Fractional(ctx context.Context, ws *state.WorkingSet, amounts []float64, delta float64) ([]uint32, error) {
	// Each vertex starts at half the mean weight of what it is matched with.
	prices, load := make([]float64, len(ws.B)), loads(ws, amounts)
	for e, edge := range ws.Edges {
		if amounts[e] > 0 {
			prices[edge.U] += edge.Weight / 2 * (amounts[e] / max(load[edge.U], float64(ws.B[edge.U])))
			prices[edge.V] += edge.Weight / 2 * (amounts[e] / max(load[edge.V], float64(ws.B[edge.V])))
		}
	}
	return ThreePhases(ctx, ws, amounts, prices, Goal{Gap: delta}), ctx.Err()
}

// ThreePhases is Fractional, with delta = goal.Gap, for a caller that has
// vertex prices to guide the third phase. It ignores goal.Weight.
func ThreePhases[Amount float32 | float64](ctx context.Context, ws *state.WorkingSet, amounts []Amount, prices []float64, goal Goal) []uint32 {
	large := largeAmount(goal.Gap)
	counts, rest := fixLarge(ws, amounts, large)
	small := rest.splitLarge(large)

	copyPrices := make([]float64, len(small.original))
	for v, original := range small.original {
		copyPrices[v] = prices[original]
	}
	goal.Weight = 0
	solution := Improve(ctx, small.ws, Greedy(small.ws, small.amounts), copyPrices, goal)
	for e, count := range solution.Counts {
		counts[small.edges[e]] += count
	}
	fill(ws, counts)
	return counts
}

// HasLargeVertex reports whether the first two phases could have anything to do.
func HasLargeVertex(ws *state.WorkingSet, delta float64) bool {
	return len(ws.B) > 0 && float64(slices.Max(ws.B)) >= largeAmount(delta)
}

// largeAmount is the paper's t: from there on, two units are within delta.
func largeAmount(delta float64) float64 { return math.Ceil(2 / delta) }

func loads[Amount float32 | float64](ws *state.WorkingSet, amounts []Amount) []float64 {
	load := make([]float64, len(ws.B))
	for e, edge := range ws.Edges {
		load[edge.U] += float64(amounts[e])
		load[edge.V] += float64(amounts[e])
	}
	return load
}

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
	for v, load := range loads(ws, rest.amounts) {
		rest.b[v] = uint32(min(float64(rest.b[v]), math.Ceil(load)+1))
	}
	return counts, rest
}

// A splitGraph is what the second phase leaves: no capacity in it is large.
type splitGraph struct {
	ws       *state.WorkingSet
	amounts  []float64
	original []uint32 // the vertex that each vertex is a copy of
	edges    []uint32 // the edge that each edge stands for
}

// splitLarge is the second phase. A vertex with a load of 3·large or more hands
// runs of its edges to copies of itself, each with a load from large to 3·large.
func (r remainder) splitLarge(large float64) splitGraph {
	var g splitGraph
	var b []uint32
	ends := make([]state.Pair, len(r.ws.Edges))
	for v, left := range loads(r.ws, r.amounts) {
		split, room, load := left >= 3*large, r.b[v], 0.0
		endCopy := func(capacity uint32) {
			g.original, b = append(g.original, uint32(v)), append(b, capacity)
			room, left, load = room-capacity, left-load, 0
		}
		for _, arc := range r.ws.At(uint32(v)) {
			if int(arc.To) > v {
				ends[arc.Edge].U = uint32(len(b))
			} else {
				ends[arc.Edge].V = uint32(len(b))
			}
			if load += r.amounts[arc.Edge]; split && load >= large && left >= 3*large {
				endCopy(min(uint32(load), room))
			}
		}
		endCopy(room)
	}

	for e, amount := range r.amounts {
		if amount > 0 && b[ends[e].U] > 0 && b[ends[e].V] > 0 {
			g.edges = append(g.edges, uint32(e))
		}
	}
	// Copies keep the order of the vertices, and so of the edges.
	edges, capacities := make([]state.Edge, len(g.edges)), make([]uint32, len(g.edges))
	g.amounts = make([]float64, len(g.edges))
	for i, e := range g.edges {
		edges[i], capacities[i], g.amounts[i] = state.Edge{Pair: ends[e], Weight: r.ws.Edges[e].Weight}, r.ws.Limit(e), r.amounts[e]
	}
	g.ws = state.NewWorkingSet(b, edges, capacities)
	return g
}
