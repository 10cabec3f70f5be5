// Package maxflow gives the vertices of one side of a graph as much of their minimum loads as
// can be, whatever the edges weigh. It is push-relabel with global relabelling.
//
// A vertex of that side bids: while it is short, it takes an edge. One of the other side
// sells: while it is overfull, it drops one. The invariant is that a vertex's label is at most
// its distance from one that can absorb a unit, which is a seller with capacity to spare or a
// bidder above its minimum. No seller's load falls, and no bidder's falls below its minimum.
//
// It takes a few sweeps of the edges where paths are short, and 16 bytes an edge.
package maxflow

import (
	"context"
	"math"

	"github.com/bmstream/bmstream/passes/internal/pages"
	"github.com/bmstream/bmstream/passes/internal/parallel"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/state"
)

// stranded is the label of a vertex that has no path.
const stranded = math.MaxUint32 - 1

type solver struct {
	*subgraph.Adjacency
	graph  *subgraph.Graph
	counts []uint32
	bids   []bool
	usable []uint64 // for 32 edges, a bit each for having room and then a bit each for being in use

	excess  []int64 // what a bidder lacks of its minimum, or a seller has above its b
	labels  []uint32
	current []uint32 // the arc of each vertex at which to go on
	due     []uint32 // the vertices with an excess
	work    int      // arcs read since the labels were exact
}

// A Task is a feasible matching, and the loads that it should give at least.
type Task struct {
	Graph         *subgraph.Graph
	Adjacency     *subgraph.Adjacency
	Least, Counts []uint32
}

// FillBoth fills one of two sides and then the other. It turns sides round, and back.
func (t Task) FillBoth(ctx context.Context, sides []bool, prices []float64) {
	for range 2 {
		t.fill(ctx, sides, prices)
		for v := range sides {
			sides[v] = !sides[v]
		}
	}
}

// fill changes the counts so that the bidders lack as few units of their minimum
// loads as can be. Each edge joins a bidder and a seller. It sets the price -1 for the bidders
// that alternating paths reach from those that stay short, and 1 for the sellers (König).
// If ctx ends, the matching is only feasible.
func (t Task) fill(ctx context.Context, bids []bool, prices []float64) {
	g, n, adjacency, least, counts := t.Graph, len(t.Graph.B), t.Adjacency, t.Least, t.Counts
	s := solver{Adjacency: adjacency, graph: g, counts: counts, bids: bids, excess: pages.Make[int64](n)}
	for v, load := range g.Loads(counts) {
		s.excess[v] = int64(load) - int64(g.B[v])
		if bids[v] {
			s.excess[v] = int64(least[v]) - int64(load)
		}
		if s.excess[v] > 0 {
			s.due = append(s.due, uint32(v))
		}
	}
	if len(s.due) == 0 {
		return
	}
	s.labels, s.current = pages.Make[uint32](n), pages.Make[uint32](n)
	copy(s.current, s.First)
	s.usable = make([]uint64, len(counts)/32+1)
	parallel.For(g.Threads, len(counts), func(lo, hi int) {
		for e := lo; e < hi; e++ {
			s.setCount(uint32(e), counts[e], g.Units(e))
		}
	})
	s.pushAll(ctx)
	s.shed()
	s.blame(prices)
}

// can reports whether a bidder can take an edge, or else whether a seller can drop it.
func (s *solver) can(bids bool, e uint32) bool {
	if bids {
		return s.usable[e/32]>>(e%32)&1 != 0
	}
	return s.usable[e/32]>>(e%32+32)&1 != 0
}

func (s *solver) setCount(e, count, units uint32) {
	const both = 1<<32 | 1
	s.counts[e] = count
	s.usable[e/32] = s.usable[e/32]&^(both<<(e%32)) | (uint64(min(count, 1))<<32|uint64(min(units-count, 1)))<<(e%32)
}

func (s *solver) pushAll(ctx context.Context) {
	var active, queue []uint32
	for len(s.due) > 0 && ctx.Err() == nil {
		if s.work > len(s.Arcs) {
			queue = s.relabelAll(queue[:0])
		}
		active, s.due = s.due, active[:0]
		for i, v := range active {
			s.LookAhead(active[i:])
			s.discharge(v)
		}
	}
}

func (s *solver) discharge(v uint32) {
	bids, end := s.bids[v], s.First[v+1]
	for s.labels[v] < stranded {
		label, lowest := s.labels[v], uint32(stranded)
		for a := s.current[v]; a < end; a++ {
			if arc := s.Arcs[a]; s.labels[arc.To] < label && s.push(v, arc) {
				s.work += int(a-s.current[v]) + 1
				s.current[v] = a
				return
			}
		}
		for _, arc := range s.At(v) {
			if s.labels[arc.To] < lowest && s.can(bids, arc.Edge) {
				lowest = s.labels[arc.To]
			}
		}
		s.work += int(2*end - s.current[v] - s.First[v])
		s.labels[v], s.current[v] = lowest+1, s.First[v]
	}
}

// push moves what it can of the excess of v along an arc, and reports whether that was all.
func (s *solver) push(v uint32, arc state.Arc) bool {
	if !s.can(s.bids[v], arc.Edge) {
		return false
	}
	// An edge that can be used only once needs no look at its count, which is far away in memory.
	most, count := min(s.graph.B[v], s.graph.B[arc.To]), uint32(0)
	if most > 1 {
		most, count = min(most, s.graph.Limit(int(arc.Edge))), s.counts[arc.Edge]
	} else if !s.bids[v] {
		count = 1
	}
	units := min(s.excess[v], int64(count))
	if s.bids[v] {
		units = min(s.excess[v], int64(most-count))
		s.setCount(arc.Edge, count+uint32(units), most)
	} else {
		s.setCount(arc.Edge, count-uint32(units), most)
	}
	if before := s.excess[arc.To]; before <= 0 && before+units > 0 {
		s.due = append(s.due, arc.To)
	}
	s.excess[v] -= units
	s.excess[arc.To] += units
	return s.excess[v] == 0
}

// relabelAll makes the labels exact, by a breadth-first search backward.
func (s *solver) relabelAll(queue []uint32) []uint32 {
	for v, excess := range s.excess {
		s.labels[v] = stranded
		if excess < 0 {
			s.labels[v], queue = 0, append(queue, uint32(v))
		}
	}
	for next := 0; next < len(queue); next++ {
		s.LookAhead(queue[next:])
		v := queue[next]
		label, bids := s.labels[v]+1, s.bids[v]
		for _, arc := range s.At(v) {
			if s.labels[arc.To] == stranded && s.can(!bids, arc.Edge) {
				s.labels[arc.To], queue = label, append(queue, arc.To)
			}
		}
	}
	copy(s.current, s.First)
	s.work = 0
	return queue
}

// shed hands the excesses that are stranded at sellers back to the bidders that sent them,
// which are at their minimums.
func (s *solver) shed() {
	for v := range uint32(len(s.excess)) {
		for a := s.First[v]; a < s.First[v+1] && !s.bids[v] && s.excess[v] > 0; a++ {
			s.push(v, s.Arcs[a])
		}
	}
}

func (s *solver) blame(prices []float64) {
	queue := s.due[:0]
	for v, excess := range s.excess {
		if excess > 0 {
			prices[v], queue = -1, append(queue, uint32(v))
		}
	}
	for next := 0; next < len(queue); next++ {
		s.LookAhead(queue[next:])
		v := queue[next]
		for _, arc := range s.At(v) {
			if prices[arc.To] == 0 && s.can(s.bids[v], arc.Edge) {
				prices[arc.To], queue = -prices[v], append(queue, arc.To)
			}
		}
	}
	// A seller that one edge fills pays for it, as the edge may have no capacity of its own.
	for i, v := range queue {
		s.LookAhead(queue[i:])
		for _, arc := range s.At(v) {
			if s.bids[v] && prices[arc.To] == 0 && s.counts[arc.Edge] == s.graph.B[arc.To] {
				prices[arc.To] = 1
			}
		}
	}
}
