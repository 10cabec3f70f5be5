package round

import (
	"context"
	"math"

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
	// The paper's t: from there on, two units are within delta.
	large := math.Ceil(2 / delta)
	counts, _ := ThreePhases(ctx, ws, amounts, prices, large, Goal{Gap: delta})
	return counts, ctx.Err()
}

// ThreePhases fixes the amounts of at least large, splits the vertices whose
// load is three times that, and runs Improve on the rest from the given vertex
// prices, ignoring goal.Weight. The first two phases lose at most 2/large of the
// amounts, and keep searches short where a vertex has many edges.
//
// It also returns vertex prices, in which a split vertex has the mean of its
// copies'. They need not cover any edge.
func ThreePhases[Amount float32 | float64](ctx context.Context, ws *state.WorkingSet, amounts []Amount, prices []float64, large float64, goal Goal) ([]uint32, []float64) {
	counts, rest := fixLarge(ws, amounts, large)
	small := rest.splitLarge(large)

	copyPrices := make([]float64, len(small.original))
	for v, original := range small.original {
		copyPrices[v] = prices[original]
	}
	goal.Weight = 0
	start := Greedy(small.ws, small.amounts)
	Swap(small.ws, small.amounts, start, math.Inf(1))
	solution := Improve(ctx, small.ws, start, copyPrices, goal)
	for e, count := range solution.Counts {
		counts[small.edges[e]] += count
	}
	Fill(ws, counts)

	merged := make([]float64, len(prices))
	for v, b := range ws.B {
		if b > 0 {
			merged[v] = prices[v] * (float64(b-rest.b[v]) / float64(b))
		}
	}
	for v, price := range solution.Prices.Spread() {
		if b := small.ws.B[v]; b > 0 {
			merged[small.original[v]] += price * (float64(b) / float64(ws.B[small.original[v]]))
		}
	}
	return counts, merged
}

func loads[Amount float32 | float64](ws *state.WorkingSet, amounts []Amount) []float64 {
	load := make([]float64, len(ws.B))
	for e, edge := range ws.Edges {
		load[edge.U] += float64(amounts[e])
		load[edge.V] += float64(amounts[e])
	}
	return load
}
