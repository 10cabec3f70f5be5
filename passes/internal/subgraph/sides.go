package subgraph

import "github.com/bmstream/bmstream/passes/internal/pages"

// Sides splits the vertices so that each of some edges joins the two sides, or
// returns nil if they have an odd cycle. Unless the demands declare them, the side with more
// vertices is true in each component.
func (g *Graph) Sides(edges []uint32) []bool {
	if g.Demands != nil && int(g.Demands.FirstDst) < len(g.B) {
		side := make([]bool, len(g.B))
		for v := range g.Demands.FirstDst {
			side[v] = true
		}
		return side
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
	majority := pages.Make[int32](len(links))
	for v := range links {
		links[v] = find(uint32(v))
		majority[links[v]/2] += 1 - 2*int32(links[v]&1)
	}
	side := make([]bool, len(links))
	for v, link := range links {
		side[v] = (majority[link/2] >= 0) == (link&1 == 0)
	}
	return side
}
