// Package state holds all that lives between passes over the edges: the
// problem, the working set, the prices with their odd sets, and the answer
// with its certificate. Vertices are the numbers of [stream.Vertices].
package state

import (
	"fmt"
	"math"

	"github.com/bmstream/bmstream/stream"
)

// Unlimited is the edge capacity of the uncapacitated problem.
const Unlimited = math.MaxUint32

// A Problem gives the capacities under which a source's edges are matched.
type Problem struct {
	// B is the capacity of each vertex, and 0 excludes it. Nil means 1 for all.
	B []uint32

	// EdgeCapacity is how often any one edge may be used, or Unlimited. Zero
	// means the source's capacity column if it has one, and otherwise 1.
	EdgeCapacity uint32
}

// Resolve checks p against source and returns it with the defaults filled in:
// B has an entry for each vertex, and EdgeCapacity is 0 only if the capacity
// column applies.
func (p Problem) Resolve(source stream.Source) (Problem, error) {
	vertices := source.Vertices()
	if p.B == nil {
		p.B = make([]uint32, vertices.Len())
		for v := range p.B {
			p.B[v] = 1
		}
	}
	if len(p.B) != vertices.Len() {
		return p, fmt.Errorf("%d vertex capacities for %d vertices", len(p.B), vertices.Len())
	}
	for v, b := range p.B {
		if b > stream.MaxCapacity {
			return p, fmt.Errorf("vertex %q has capacity %d; the limit is %d", vertices.ID(uint32(v)), b, stream.MaxCapacity)
		}
	}
	if p.EdgeCapacity > stream.MaxCapacity && p.EdgeCapacity != Unlimited {
		return p, fmt.Errorf("edge capacity is %d; the limit is %d", p.EdgeCapacity, stream.MaxCapacity)
	}
	if p.EdgeCapacity == 0 && source.Census().MaxCapacity == 0 {
		p.EdgeCapacity = 1
	}
	return p, nil
}

// Capacity returns the capacity of row i of block under a resolved problem.
func (p *Problem) Capacity(block *stream.Block, i int) uint32 {
	if p.EdgeCapacity != 0 {
		return p.EdgeCapacity
	}
	return block.Capacity[i]
}
