package subgraph

import (
	"github.com/bmstream/bmstream/passes/internal/pages"
)

// Sides splits the vertices so that each of some edges joins the two sides, or returns nil
// as soon as it finds an odd cycle.
func (g *Graph) Sides(edges []uint32) []bool {
	sides := make([]bool, len(g.B))
	if g.Demands != nil && int(g.Demands.FirstDst) < len(sides) {
		for v := range g.Demands.FirstDst {
			sides[v] = true
		}
		return sides
	}
	// A link is twice a vertex's parent in a union-find forest, plus 1 if they are on
	// different sides. A parent is lower than its child.
	links := pages.Make[uint32](len(g.B))
	for v := range links {
		links[v] = 2 * uint32(v)
	}
	find := func(v uint32) (root uint32) {
		for root = 2 * v; links[root/2]/2 != root/2; {
			link := &links[root/2]
			*link = links[*link/2] ^ *link&1
			root = *link ^ root&1
		}
		return root
	}
	for _, e := range edges {
		u, v := find(g.Edges[e].U), find(g.Edges[e].V)
		if u == v {
			return nil
		}
		if u/2 != v/2 {
			links[max(u, v)/2] = min(u, v) ^ max(u, v)&1 ^ 1
		}
	}
	for v := range sides {
		sides[v] = find(uint32(v))&1 == 0
	}
	return sides
}
