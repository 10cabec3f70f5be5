package paper

import (
	"context"

	"github.com/bmstream/bmstream/oddsets"
	"github.com/bmstream/bmstream/passes/internal/arith"
	"github.com/bmstream/bmstream/state"
)

// feasible returns a point of the b-matching polytope near y, on its support.
//
// The paper divides y by its worst ratio, which converges but makes all pay for
// one row. Scaling each edge by its own rows promises nothing, but is usually
// within delta far sooner. The heavier of the two is taken.
func (s *solver) feasible(ctx context.Context) (solution, error) {
	ws, local := s.support, s.y.amounts(1)
	fitVertices(ws, local)
	fullness := s.y.fullness(ws.B)
	if s.bipartite {
		return heavier(s.y.with(local), s.y.scaled(1/arith.Up(fullness))), nil
	}
	if err := fitOddSets(ctx, ws, local, 3*s.delta); err != nil {
		return nil, err
	}
	// The ratio is at least 1 + 3·delta, which also covers the sets that are too
	// large to be rows.
	worst, ratio, err := oddsets.MostViolated(ctx, ws, s.y.amounts(fullness), s.delta)
	for _, set := range worst {
		s.rows.add(ws, set)
	}
	return heavier(s.y.with(local), s.y.scaled(1/(fullness*ratio))), err
}

func heavier(a, b solution) solution {
	if a.weight() >= b.weight() {
		return a
	}
	return b
}

// fitVertices scales each edge, up or down, by the fuller of its ends. Every
// sweep ends within the capacities, and only the first can lose weight.
func fitVertices(ws *state.WorkingSet, amounts []float64) {
	load := make([]float64, len(ws.B))
	for range 4 {
		clear(load)
		for e, edge := range ws.Edges {
			load[edge.U] += amounts[e]
			load[edge.V] += amounts[e]
		}
		for e, edge := range ws.Edges {
			if amounts[e] > 0 {
				fullness := max(load[edge.U]/float64(ws.B[edge.U]), load[edge.V]/float64(ws.B[edge.V]))
				amounts[e] = min(amounts[e]/arith.Up(fullness), float64(ws.Limit(uint32(e))))
			}
		}
	}
}

// fitOddSets scales amounts that fit the vertices down into the b-matching
// polytope: first each odd set that is over its limit by more than margin, and
// then everything by that margin.
func fitOddSets(ctx context.Context, ws *state.WorkingSet, amounts []float64, margin float64) error {
	for {
		sets, err := oddsets.Violated(ctx, ws, amounts, margin)
		if err != nil {
			return err
		}
		if len(sets) == 0 {
			break
		}
		for _, set := range sets {
			edges, size := oddsets.Edges(ws, set)
			load := 0.0
			for _, e := range edges {
				load += amounts[e]
			}
			for _, e := range edges {
				amounts[e] *= min(1, float64(size/2)*(1+margin/2)/load)
			}
		}
	}
	for e := range amounts {
		amounts[e] /= 1 + margin
	}
	return nil
}
