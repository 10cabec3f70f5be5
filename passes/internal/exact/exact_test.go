package exact

import (
	"testing"

	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/state"
)

func triangle(weights ...float64) *subgraph.Graph {
	g := &subgraph.Graph{B: []uint32{1, 1, 1}}
	for e, pair := range []state.Pair{{U: 0, V: 1}, {U: 0, V: 2}, {U: 1, V: 2}} {
		g.Edges = append(g.Edges, state.Edge{Pair: pair, Weight: weights[e]})
	}
	return g
}

func TestTheGridIsTheCoarsestThatHoldsEveryWeight(t *testing.T) {
	for weight, want := range map[float64]float64{3: 1, 0.25: 100, 1.0 / 3: 0} {
		if grid, finest := GridOf(triangle(1, weight, 2), nil, 3); grid.PerOne != want || want != 1 && finest != 1 {
			t.Errorf("%v: %v units, for edge %d", weight, grid.PerOne, finest)
		}
	}
}

func TestOnlyABoundWithinAUnitIsAProof(t *testing.T) {
	g := triangle(4, 4, 4)
	matching := g.Matching([]uint32{1, 0, 0})
	if proof, ok := Prove(g, Grid{PerOne: 1}, state.Prices{Vertex: []float64{2, 2, 2}}, matching, 0); ok || proof.Certificate.Bound < 6 {
		t.Errorf("vertex prices give the bound %v, and the proof is %v", proof.Certificate.Bound, ok)
	}
	prices := state.Prices{Vertex: make([]float64, 3), Sets: []state.OddSet{{Members: []uint32{0, 1, 2}, Price: 4}}}
	if proof, ok := Prove(g, Grid{PerOne: 1}, prices, matching, 0); !ok || proof.Bound != 4 {
		t.Errorf("the odd set gives the bound %v, and the proof is %v", proof.Bound, ok)
	}
}
