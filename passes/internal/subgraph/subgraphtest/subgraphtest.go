// Package subgraphtest turns small instances into working sets, for tests.
package subgraphtest

import (
	"slices"

	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/state/statetest"
)

// Of returns all the edges of an instance.
func Of(in statetest.Instance) *subgraph.Graph {
	ws := in.WorkingSet()
	return &subgraph.Graph{B: ws.B, Edges: ws.Edges, Limits: ws.Limits, Threads: 2}
}

// TwoSided is [statetest.Random] with only the edges between odd and even vertices.
func TwoSided(seed uint64, maxVertices int) statetest.Instance {
	in := statetest.Random(seed, maxVertices)
	var capacities []uint32
	for e, edge := range in.Edges {
		if (edge.U+edge.V)%2 == 1 {
			capacities = append(capacities, in.Capacities[e])
		}
	}
	in.Edges, in.Capacities = slices.DeleteFunc(in.Edges, func(edge state.Edge) bool { return (edge.U+edge.V)%2 == 0 }), capacities
	return in
}
