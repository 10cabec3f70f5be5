package mincost

import (
	"math"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/prefetch"
)

// settleSweeps is how often settle may read each arc before another phase seems cheaper.
const settleSweeps = 4

const none = math.MaxUint32

// A labeller is the Bellman-Ford algorithm with Tarjan's subtree disassembly. A node hangs
// below the one that last lowered its price. When that happens again, its subtree is out of
// date and waits. If the subtree holds the node that lowers it, they form a negative cycle.
type labeller struct {
	*solver
	labels []label
	queue  []uint32
}

type label struct {
	via        uint32 // the arc from its parent, or none
	next, prev uint32 // in the preorder of its tree, which is a ring
	depth      uint32
	queued     bool
	waits      bool
}

// settle tries to bring the tolerance of a balanced flow to 0, with prices on a grid, by
// lowering prices and cancelling negative cycles. Under a tolerance of 1 it does not give up.
func (s *solver) settle(grid int64) bool {
	before := slices.Clone(s.Nodes)
	s.snap(grid)
	l := labeller{solver: s, labels: make([]label, len(s.Nodes))}
	s.work = 0
	for l.start() {
		if !l.run() {
			copy(s.Nodes, before)
			return s.status != Solved
		}
	}
	ground := s.Nodes[s.Ground()].Price
	for v := range s.Nodes {
		s.Nodes[v].Price -= ground
	}
	return true
}

// snap rounds the prices to a grid.
func (s *solver) snap(grid int64) {
	for v := range s.Nodes {
		s.Nodes[v].Price = (s.Nodes[v].Price + grid/2) &^ (grid - 1)
	}
}

// start makes each node a tree, and reports whether any has an arc that is too cheap.
func (l *labeller) start() bool {
	for v := range uint32(len(l.labels)) {
		l.labels[v] = label{via: none, next: v, prev: v}
		for _, a := range l.arcsOf(v) {
			if unless(open, a.packed, l.Nodes[a.head].Price-a.cost(), closed) > l.Nodes[v].Price {
				l.enqueue(v)
				break
			}
		}
	}
	l.work += len(l.arcs)
	return len(l.queue) > 0 || l.labels[l.Ground()].queued
}

// enqueue leaves the ground out of the queue. It has many arcs, and goes after all others.
func (l *labeller) enqueue(v uint32) {
	node := &l.labels[v]
	if !node.queued && v != l.Ground() {
		l.queue = append(l.queue, v)
	}
	node.queued, node.waits = true, false
}

func (l *labeller) run() (finished bool) {
	for len(l.queue) > 0 || l.labels[l.Ground()].queued {
		if l.ctx.Err() != nil {
			l.status = Interrupted
		}
		if l.status != Solved || l.tolerance > 1 && l.work > settleSweeps*len(l.arcs) {
			return false
		}
		l.active, l.queue = l.queue, l.active[:0]
		if len(l.active) == 0 {
			l.active = append(l.active, l.Ground())
		}
		for i, v := range l.active {
			if i+batch < len(l.active) {
				prefetch.Item(&l.labels[l.active[i+batch]])
				prefetch.Items(l.arcsOf(l.active[i+batch]))
			}
			if l.labels[v].queued = false; !l.labels[v].waits {
				l.scan(v)
			}
		}
	}
	return true
}

func (l *labeller) scan(v uint32) {
	l.work += len(l.arcsOf(v))
	for a := l.first[v]; a < l.first[v+1]; a++ {
		arc := &l.arcs[a]
		price := l.Nodes[v].Price + arc.cost()
		if unless(open, arc.packed, price, MostPrice) >= l.Nodes[arc.head].Price {
			continue
		}
		if price < -MostPrice {
			l.status = OutOfRange
			return
		}
		if l.cut(arc.head, v) {
			l.cancel(v, a)
			return
		}
		l.Nodes[arc.head].Price = price
		parent, child := &l.labels[v], &l.labels[arc.head]
		child.via, child.depth, child.prev, child.next = a, parent.depth+1, v, parent.next
		l.labels[parent.next].prev = arc.head
		parent.next = arc.head
		l.enqueue(arc.head)
	}
}

// cut takes the subtree of top apart, and reports whether it held the node sought.
func (l *labeller) cut(top, sought uint32) (found bool) {
	before, depth := l.labels[top].prev, l.labels[top].depth
	v := l.labels[top].next
	for v != top && l.labels[v].depth > depth {
		node := &l.labels[v]
		next := node.next
		node.next, node.prev, node.depth, node.waits = v, v, 0, true
		found, v = found || v == sought, next
		l.work++
	}
	if v != top {
		l.labels[before].next, l.labels[v].prev = v, before
	}
	l.labels[top].next, l.labels[top].prev, l.labels[top].depth = top, top, 0
	return found
}

// cancel sends what it can round the cycle that arc a, which leaves v, closes.
func (l *labeller) cancel(v, a uint32) {
	top, units := l.arcs[a].head, l.room(a)
	parent := func(u uint32) uint32 { return l.arcs[l.arcs[l.labels[u].via].twin].head }
	for u := v; u != top; u = parent(u) {
		units = min(units, l.room(l.labels[u].via))
	}
	l.send(v, a, units)
	for u := v; u != top; u = parent(u) {
		l.send(parent(u), l.labels[u].via, units)
		l.enqueue(u)
	}
}
