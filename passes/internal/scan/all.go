package scan

import (
	"slices"

	"github.com/bmstream/bmstream/passes/internal/pages"
	"github.com/bmstream/bmstream/passes/internal/parallel"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// A scan that keeps every edge needs no lists and no locks. Each worker piles up its rows in
// chunks, and they are sorted at the end.

// Each part of the sort takes a counter for every vertex.
const mostParts = 4

// A pile is one worker's rows. The capacities are there if the rows have their own.
type pile struct {
	edges      [][]state.Edge
	capacities [][]uint32
}

// pileUp keeps the rows whose lower end is the scanner's.
func (s *Scanner) pileUp(p *pile, block *stream.Block) {
	b, edges := s.Problem.B, make([]state.Edge, 0, len(block.U))
	var capacities []uint32
	for i, weight := range block.Weight {
		u, v := min(block.U[i], block.V[i]), max(block.U[i], block.V[i])
		if s.hasZeroB && (b[u] == 0 || b[v] == 0) || int(u) < s.lo || int(u) >= s.hi || s.skipped != nil && s.skipped.has(u, v) {
			continue
		}
		// Adding 0 turns a cost of 0 into a weight of 0, not -0.
		edges = append(edges, state.Edge{Pair: state.Pair{U: u, V: v}, Weight: float64(s.sign*weight) + 0})
		if s.Problem.EdgeCapacity == 0 {
			capacities = append(capacities, block.Capacity[i])
		}
	}
	p.edges, p.capacities = append(p.edges, edges), append(p.capacities, capacities)
}

// sortPiles returns the edges of all piles, with their capacities as limits.
func (s *Scanner) sortPiles(threads int) *subgraph.Graph {
	cursors := make([][]uint32, min(len(s.piles), mostParts))
	eachChunk := func(visit func(cursor []uint32, edges []state.Edge, capacities []uint32)) {
		parallel.Each(threads, len(cursors), func(part int) {
			for i := part; i < len(s.piles); i += len(cursors) {
				for c, edges := range s.piles[i].edges {
					visit(cursors[part], edges, s.piles[i].capacities[c])
				}
			}
		})
	}
	for part := range cursors {
		cursors[part] = make([]uint32, len(s.Problem.B))
	}
	eachChunk(func(counts []uint32, edges []state.Edge, _ []uint32) {
		for _, edge := range edges {
			counts[edge.U]++
		}
	})
	first := parallel.Offsets(cursors)
	g := &subgraph.Graph{B: s.Problem.B, Edges: pages.Make[state.Edge](int(first[len(first)-1])), Threads: threads}
	if s.Problem.EdgeCapacity == 0 {
		g.Limits = pages.Make[uint32](len(g.Edges))
	}
	eachChunk(func(cursor []uint32, edges []state.Edge, capacities []uint32) {
		for i, edge := range edges {
			g.Edges[cursor[edge.U]] = edge
			if g.Limits != nil {
				g.Limits[cursor[edge.U]] = capacities[i]
			}
			cursor[edge.U]++
		}
	})
	s.piles = nil
	sortRows(g, first)
	// Repeated rows would otherwise hold on to their memory.
	if 4*len(g.Edges) < 3*cap(g.Edges) {
		g.Edges, g.Limits = slices.Clone(g.Edges), slices.Clone(g.Limits)
	}
	return g
}

// allRows is Rows for a scanner that keeps every edge.
func (s *Scanner) allRows(lo, hi int) *stream.Block {
	var rows stream.Block
	e, _ := s.all.Find(state.Pair{U: uint32(lo)})
	for ; e < len(s.all.Edges) && int(s.all.Edges[e].U) < hi; e++ {
		edge := s.all.Edges[e]
		rows.U, rows.V, rows.Weight = append(rows.U, edge.U), append(rows.V, edge.V), append(rows.Weight, float64(s.sign*edge.Weight)+0)
		if s.all.Limits != nil {
			rows.Capacity = append(rows.Capacity, s.all.Limits[e])
		}
	}
	return &rows
}
