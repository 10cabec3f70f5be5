// Package state holds all that lives between passes over the edges: the
// problem, the working set, the prices with their odd sets, and the answer
// with its certificate. Vertices are the numbers of [stream.Vertices].
//
// Nothing here grows with the rows of a source, only with its vertices, their b and
// the lists of pairs.
package state

import (
	"fmt"
	"math"
	"slices"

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

	// Min is the least load of each vertex. Nil means 0 for all, and a copy of B asks
	// for a perfect b-matching.
	Min []uint32

	// Minimize makes the weights costs. Of several rows for a pair the cheapest then
	// counts. If Min is nil, it implies FillMost.
	Minimize bool

	// FillMost asks for the best among the matchings that use edges most often.
	FillMost bool

	// Forbid lists pairs that may not be used, and Require pairs that must be used at
	// least once. They may be in any order and direction, and may repeat.
	Forbid, Require []Pair

	// Absent has a sentence for each demand that names a vertex which the source does
	// not have. Any makes the problem infeasible.
	Absent []string
}

// NeedsAllRows reports whether rows with a weight of 0 or less are edges, so that the
// source must not skip them.
func (p *Problem) NeedsAllRows() bool {
	return p.Minimize || p.FillMost || len(p.Require) > 0 || len(p.Absent) > 0 ||
		slices.ContainsFunc(p.Min, func(least uint32) bool { return least > 0 })
}

// Resolve checks p against source and returns it with the defaults filled in:
// B has an entry for each vertex, and EdgeCapacity is 0 only if the capacity
// column applies. FillMost is set if it is implied, and the lists of pairs are sorted
// and distinct.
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
	return p.resolveConstraints(source)
}

func (p Problem) resolveConstraints(source stream.Source) (_ Problem, err error) {
	if p.Min != nil && len(p.Min) != len(p.B) {
		return p, fmt.Errorf("%d minimum loads for %d vertices", len(p.Min), len(p.B))
	}
	if skipped := source.Census().Skipped.NonPositive; skipped > 0 && p.NeedsAllRows() {
		return p, fmt.Errorf("the source skips %d rows with a weight of 0 or less, which are edges in this problem", skipped)
	}
	if p.FillMost = p.FillMost || p.Minimize && p.Min == nil; !p.Minimize && len(p.Min) > 0 && slices.Max(p.Min) == 0 {
		p.Min = nil
	}
	if p.Forbid, err = sortedPairs(p.Forbid, len(p.B)); err != nil {
		return p, err
	}
	p.Require, err = sortedPairs(p.Require, len(p.B))
	return p, err
}

// sortedPairs copies pairs only if they are not in order already.
func sortedPairs(pairs []Pair, vertices int) ([]Pair, error) {
	key := func(p Pair) uint64 { return uint64(min(p.U, p.V))<<32 | uint64(max(p.U, p.V)) }
	sorted := true
	for i, pair := range pairs {
		if int64(max(pair.U, pair.V)) >= int64(vertices) {
			return nil, fmt.Errorf("a pair names vertex number %d in a graph of %d vertices", max(pair.U, pair.V), vertices)
		}
		sorted = sorted && pair.U <= pair.V && (i == 0 || key(pairs[i-1]) < key(pair))
	}
	if sorted {
		return pairs, nil
	}
	keys := make([]uint64, len(pairs))
	for i, pair := range pairs {
		keys[i] = key(pair)
	}
	slices.Sort(keys)
	keys = slices.Compact(keys)
	pairs = make([]Pair, len(keys))
	for i, key := range keys {
		pairs[i] = Pair{uint32(key >> 32), uint32(key)}
	}
	return pairs, nil
}

// Capacity returns the capacity of row i of block under a resolved problem.
func (p *Problem) Capacity(block *stream.Block, i int) uint32 {
	if p.EdgeCapacity != 0 {
		return p.EdgeCapacity
	}
	return block.Capacity[i]
}
