package reduce

import (
	"context"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/blossom"
	"github.com/bmstream/bmstream/passes/internal/pages"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/state"
)

// An oddGraph is the input of the blossom algorithm, whose vertices either must be full or
// may have any load. So a vertex with a minimum below its b gets a stand-in for the capacity
// that it may leave unused, as a neighbour of its own, and must then be full. The stand-ins
// come after the vertices, and their edges after the others.
type oddGraph struct {
	vertices []blossom.Vertex
	edges    []blossom.Edge
	owners   []uint32 // of the stand-ins
	half     int64    // of a unit of weight, which is 1 here, so that no price is finer
}

// needsCover reports whether the flow should go first. The blossom algorithm grows a tree for
// each unit, and reads a vertex's edges each time that a tree meets it, so by itself it suits
// only b = 1.
func (p *problem) needsCover() bool {
	return slices.ContainsFunc(p.vertices, func(v uint32) bool { return p.b[v] > 1 })
}

// sortEdges puts the edges in the order of their vertices, as the blossom algorithm reads them in place.
func (p *problem) sortEdges() {
	starts, edges := make([]uint32, len(p.vertices)+1), slices.Clone(p.edges)
	for _, e := range edges {
		starts[p.place[p.Graph.Edges[e].U]+1]++
	}
	for i := range p.vertices {
		starts[i+1] += starts[i]
	}
	for _, e := range edges {
		at := &starts[p.place[p.Graph.Edges[e].U]]
		p.edges[*at] = e
		*at++
	}
}

// startHalves takes as much of the task's counts as fits.
func (p *problem) startHalves() {
	p.counts = make([]uint32, len(p.edges))
	if p.Counts == nil {
		return
	}
	left := subgraph.Pick(1, p.b, p.vertices)
	for i, e := range p.edges {
		if count := p.Counts[e]; count > 0 {
			u, v := p.ends(e)
			count = min(count, p.Graph.Limit(int(e)), left[u], left[v])
			p.counts[i], left[u], left[v] = 2*count, left[u]-count, left[v]-count
		}
	}
}

// finish turns counts in halves into a matching, and if the status so far is Solved, into the
// optimum. If they suit the prices, they are the optimum without odd sets.
func (p *problem) finish(ctx context.Context, status Status, suited bool) (Status, []state.OddSet) {
	if 2*len(p.edges) > len(p.Graph.Edges) {
		p.Reclaim()
	}
	g := p.oddGraph()
	if suited && p.Gap > 0 {
		g.tighten()
	}
	g.roundHalves()
	var sets blossom.Sets
	if status == Solved {
		var outcome blossom.Status
		sets, outcome = blossom.Solve(ctx, g.vertices, g.edges, suited)
		status = [...]Status{blossom.Solved: Solved, blossom.OutOfRange: outOfRange, blossom.Interrupted: Interrupted}[outcome]
	}
	for i := range p.counts {
		p.counts[i] = g.edges[i].Count
	}
	for i := range p.prices {
		p.prices[i] = g.vertices[i].Price * g.half
	}
	if status != Solved {
		return status, nil
	}
	return p.listSets(g, sets)
}

// oddGraph has its counts and slacks in halves.
func (p *problem) oddGraph() *oddGraph {
	g := &oddGraph{vertices: make([]blossom.Vertex, len(p.vertices)), half: p.grid / 2}
	for i, v := range p.vertices {
		vertex := blossom.Vertex{Price: p.prices[i] / g.half, Floor: p.threshold(v) / g.half, Slack: 2 * p.b[v]}
		if p.min[v] > 0 && p.weightless {
			vertex.Floor = -2
		} else if p.min[v] > 0 {
			vertex.Floor = blossom.NoFloor
		}
		if g.vertices[i] = vertex; 0 < p.min[v] && p.min[v] < p.b[v] {
			g.owners = append(g.owners, uint32(i))
		}
	}
	g.edges = pages.Make[blossom.Edge](len(p.edges) + len(g.owners))[:0]
	add := func(edge blossom.Edge) {
		g.vertices[edge.U].Slack -= edge.Count
		g.vertices[edge.V].Slack -= edge.Count
		g.edges = append(g.edges, edge)
	}
	for i, e := range p.edges {
		u, v := p.ends(e)
		add(blossom.Edge{U: u, V: v, Count: p.counts[i], Limit: p.Graph.Limit(int(e)), Weight: p.weight(e) / g.half})
	}
	for _, i := range g.owners {
		v, owner := p.vertices[i], g.vertices[i]
		spare, threshold := 2*(p.b[v]-p.min[v]), p.threshold(v)/g.half
		g.vertices = append(g.vertices, blossom.Vertex{Price: max(threshold-owner.Price, 0), Slack: spare})
		add(blossom.Edge{U: i, V: uint32(len(g.vertices) - 1), Count: min(owner.Slack, spare), Limit: state.Unlimited, Weight: threshold})
	}
	return g
}

// roundHalves turns halves into whole units. The odd counts go down and up in turn along
// trails, so a load changes only at the ends of a trail. A full vertex loses a unit only
// where a trail of odd length closes.
func (g *oddGraph) roundHalves() {
	// The odd edges of a vertex form a list.
	const end = -1
	type link struct{ edge, next int32 }
	var links []link
	heads, left := slices.Repeat([]int32{end}, len(g.vertices)), make([]uint32, len(g.vertices))
	for e, edge := range g.edges {
		for _, v := range [2]uint32{edge.U, edge.V} {
			if edge.Count%2 == 1 {
				links, heads[v] = append(links, link{int32(e), heads[v]}), int32(len(links))
				left[v]++
			}
		}
	}
	walk := func(v uint32) {
		for change := ^uint32(0); left[v] > 0; change = -change {
			for g.edges[links[heads[v]].edge].Count%2 == 0 {
				heads[v] = links[heads[v]].next
			}
			edge := &g.edges[links[heads[v]].edge]
			edge.Count += change
			for _, end := range [2]uint32{edge.U, edge.V} {
				g.vertices[end].Slack -= change
				left[end]--
			}
			v ^= edge.U ^ edge.V
		}
	}
	// Once the open trails are gone, each trail ends where it began.
	for v := range left {
		if left[v]%2 == 1 {
			walk(uint32(v))
		}
	}
	for v := range left {
		walk(uint32(v))
	}
	for e := range g.edges {
		g.edges[e].Count /= 2
	}
	for v := range g.vertices {
		g.vertices[v].Slack /= 2
	}
}

// tighten changes each weight by as much as the prices miss it, so that they are optimal.
func (g *oddGraph) tighten() {
	for v := range g.vertices {
		vertex := &g.vertices[v]
		vertex.Price = max(vertex.Price&^1, vertex.Floor)
		if vertex.Slack > 0 && vertex.Floor != blossom.NoFloor {
			vertex.Price = vertex.Floor
		}
	}
	for e := range g.edges {
		edge := &g.edges[e]
		paid := g.vertices[edge.U].Price + g.vertices[edge.V].Price
		if paid < edge.Weight && edge.Count/2 < edge.Limit || paid > edge.Weight && edge.Count > 0 {
			edge.Weight = paid
		}
	}
}
