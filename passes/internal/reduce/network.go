package reduce

import (
	"context"
	"math"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/mincost"
	"github.com/bmstream/bmstream/passes/internal/pages"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/state"
)

// A problem is one part on its way through the solvers. Its vertices go by their places.
//
// In its network a left vertex sends its b, and a right one takes it, along edges or, as far
// as its minimum allows, to or from the ground. An odd part has each vertex on both sides,
// and each edge both ways: that is its double cover.
type problem struct {
	*model
	*layout
	*part
	answer *Answer

	copies uint32   // of each vertex and edge in the network
	prices []int64  // of each vertex
	counts []uint32 // of each edge, summed over its copies
}

func (p *problem) solve(ctx context.Context) (status Status, sets []state.OddSet) {
	if ctx.Err() != nil {
		return Interrupted, nil
	}
	p.copies = 1
	if p.odd {
		p.sortEdges()
		p.copies = 2
	}
	p.startPrices()
	start := slices.Clone(p.prices)
	switch {
	case p.weightless:
		p.counts = subgraph.Pick(1, p.Counts, p.edges)
		status, sets = p.finish(ctx, Solved, true)
	case !p.odd:
		status = p.solveNetwork(ctx)
	case p.needsCover():
		status, sets = p.finish(ctx, p.solveNetwork(ctx), true)
	default:
		p.startHalves()
		status, sets = p.finish(ctx, Solved, false)
	}
	if !p.weightless {
		p.centre(start)
	}
	for i, e := range p.edges {
		p.answer.Counts[e] = p.counts[i]
	}
	for i, v := range p.vertices {
		p.answer.Prices.Vertex[v] = p.unscaled(p.prices[i])
	}
	return status, sets
}

// ends returns the places of the ends of an edge, the left one first.
func (p *problem) ends(e uint32) (u, v uint32) {
	pair := p.Graph.Edges[e].Pair
	if p.left[pair.U] {
		return p.place[pair.U], p.place[pair.V]
	}
	return p.place[pair.V], p.place[pair.U]
}

// eachCopy calls visit with the nodes at the ends of each copy of each edge.
func (p *problem) eachCopy(visit func(i int, e, from, to uint32)) {
	for i, e := range p.edges {
		u, v := p.ends(e)
		if !p.odd {
			visit(i, e, u, v)
			continue
		}
		visit(i, e, 2*u, 2*v+1)
		visit(i, e, 2*v, 2*u+1)
	}
}

// vertexOf returns the vertex of a node, and 1 if the node is on the left and otherwise -1.
func (p *problem) vertexOf(node uint32) (v uint32, sign int64) {
	v = p.vertices[node>>(p.copies-1)]
	if p.odd && node%2 == 0 || !p.odd && p.left[v] {
		return v, 1
	}
	return v, -1
}

// startPrices takes those of the task. Without any, the left end of each edge pays for it.
func (p *problem) startPrices() {
	p.prices = make([]int64, len(p.vertices))
	switch {
	case p.Prices != nil:
		for i, v := range p.vertices {
			p.prices[i] = int64(p.scaled(p.Prices[v]))
		}
	default:
		const unpriced = math.MinInt64
		best := slices.Repeat([]int64{unpriced}, len(p.vertices))
		p.eachCopy(func(_ int, e, from, _ uint32) { best[from>>(p.copies-1)] = max(best[from>>(p.copies-1)], p.weight(e)) })
		for i, weight := range best {
			if weight != unpriced {
				p.prices[i] = weight / int64(p.copies)
			}
		}
	}
}

// network builds the network, and returns it with the name of each copy of each edge.
func (p *problem) network() (*mincost.Network, []uint32) {
	ground := uint32(len(p.vertices)) * p.copies
	degrees := make([]uint32, ground+1)
	p.eachCopy(func(_ int, _, from, to uint32) {
		degrees[from]++
		degrees[to]++
	})
	for node := range ground {
		if v, _ := p.vertexOf(node); p.min[v] < p.b[v] {
			degrees[node]++
			degrees[ground]++
		}
	}
	n, names := mincost.New(degrees), pages.Make[uint32](len(p.edges) * int(p.copies))[:0]
	p.eachCopy(func(_ int, e, from, to uint32) {
		capacity, count := p.Graph.Units(int(e)), uint32(0)
		if p.Counts != nil {
			count = min(p.Counts[e], capacity)
		}
		names = append(names, n.Add(from, to, -p.weight(e), capacity, count))
	})
	for node := range ground {
		v, sign := p.vertexOf(node)
		price, threshold := p.prices[node>>(p.copies-1)], p.threshold(v)
		if p.min[v] == 0 {
			price = max(price, threshold)
		}
		n.Nodes[node].Price, n.Nodes[node].Excess = sign*price, n.Nodes[node].Excess+sign*int64(p.b[v])
		spare, unused := p.b[v]-p.min[v], uint32(0)
		if price <= threshold {
			unused = uint32(min(max(sign*n.Nodes[node].Excess, 0), int64(spare)))
		}
		if spare > 0 && sign > 0 {
			n.Add(node, ground, -threshold, spare, unused)
		} else if spare > 0 {
			n.Add(ground, node, -threshold, spare, unused)
		}
	}
	return n, names
}

var statuses = [...]Status{mincost.Solved: Solved, mincost.Stranded: Unsolved, mincost.OutOfRange: outOfRange, mincost.Interrupted: Interrupted}

// solveNetwork sets the counts and prices to those of the flow.
func (p *problem) solveNetwork(ctx context.Context) (status Status) {
	n, names := p.network()
	status = statuses[n.Solve(ctx, p.goal(n))]
	p.readFlow(n, names)
	clear(p.prices)
	for node := range n.Ground() {
		v, sign := p.vertexOf(node)
		price := sign * n.Nodes[node].Price
		if p.min[v] == 0 {
			price = max(price, p.threshold(v))
		}
		p.prices[node>>(p.copies-1)] += price / int64(p.copies)
	}
	return status
}

// readFlow takes the counts, less any that overfill a vertex. A vertex that one edge fills
// takes over what that edge's capacity would be paid.
func (p *problem) readFlow(n *mincost.Network, names []uint32) {
	n.Flows(names)
	p.counts = make([]uint32, len(p.edges))
	left := make([]uint32, n.Ground())
	for node := range n.Ground() {
		v, _ := p.vertexOf(node)
		left[node] = p.b[v]
	}
	p.eachCopy(func(i int, e, from, to uint32) {
		flow := names[0]
		if names = names[1:]; flow == 0 {
			return
		}
		count := min(flow, left[from], left[to])
		p.counts[i], left[from], left[to] = p.counts[i]+count, left[from]-count, left[to]-count
		unpaid := p.weight(e) - n.Nodes[from].Price + n.Nodes[to].Price
		sender, _ := p.vertexOf(from)
		taker, _ := p.vertexOf(to)
		switch {
		case unpaid <= 0:
		case flow == p.b[sender]:
			n.Nodes[from].Price += unpaid
		case flow == p.b[taker]:
			n.Nodes[to].Price -= unpaid
		}
	})
}

// These are shares of the spread, which is the weights' mean distance from their mean.
const (
	// The first tolerance without prices, and its least if the counts do not balance.
	coldShare       = 1.0 / 4
	unbalancedShare = 1.0 / 64

	// The flow is tried for the optimum from this tolerance on, or from a quarter of a unit.
	settleShare = 0x1p-12

	// Tied weights have this share of their mean as their spread.
	leastSpread = 0x1p-10
)

// From a start, the first tolerance is this many times its misfit for each unit.
const warmShare = 4

func (p *problem) goal(n *mincost.Network) mincost.Goal {
	var mean, spread, units float64
	const samples = 1 << 10
	stride := len(p.edges)/samples + 1
	count := float64(max((len(p.edges)+stride-1)/stride, 1))
	weight := func(i int) float64 { return p.scaled(max(p.Graph.Edges[p.edges[i]].Weight, -p.mostCost)) }
	for i := 0; i < len(p.edges); i += stride {
		mean += weight(i) / count
	}
	for i := 0; i < len(p.edges); i += stride {
		spread += math.Abs(weight(i)-mean) / count
	}
	spread = max(spread, leastSpread*math.Abs(mean))
	for _, v := range p.vertices {
		units += float64(p.b[v]) * float64(p.copies) / 2
	}
	goal := mincost.Goal{First: int64(coldShare * spread), Gap: p.Gap, Last: max(int64(settleShare*spread), p.grid/4), Grid: p.grid}
	if p.Prices != nil && p.Counts != nil {
		misfit, _ := n.Misfit()
		goal.First = int64(min(coldShare*spread, warmShare*misfit/max(units, 1)))
		if !n.Balanced() {
			goal.First = max(goal.First, int64(unbalancedShare*spread))
		}
	}
	return goal
}

// centre moves the prices of each two-sided component, one side up and the other down, as
// near to where they started as its vertices with spare capacity allow. That changes no sum
// in the working set. But it keeps the prices small, and those of two components comparable.
func (p *problem) centre(start []int64) {
	lo := 0
	for _, c := range p.components {
		least, most, drift := int64(-mincost.MostPrice), int64(mincost.MostPrice), 0.0
		var surplus int64 // of capacity, on the left
		for i := lo; i < c.end; i++ {
			v := p.vertices[i]
			sign, room := int64(-1), int64(mincost.MostPrice)
			if p.min[v] < p.b[v] {
				room = max(p.prices[i]-p.threshold(v), 0)
			}
			if p.left[v] {
				sign, least = 1, max(least, -room)
			} else {
				most = min(most, room)
			}
			drift += float64(sign*(p.prices[i]-start[i])) / float64(c.end-lo)
			surplus += sign * int64(p.b[v])
		}
		// With unequal sides, or any vertex at its threshold that is not full, the sum would change.
		if shift := min(max(-int64(drift), least), most) / p.grid * p.grid; !c.odd && surplus == 0 && (least < 0 || most > 0) {
			for i := lo; i < c.end; i++ {
				if p.left[p.vertices[i]] {
					p.prices[i] += shift
				} else {
					p.prices[i] -= shift
				}
			}
		}
		lo = c.end
	}
}
