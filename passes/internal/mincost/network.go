// Package mincost finds a minimum-cost flow by push-relabel with cost scaling (Goldberg
// and Tarjan, 1990; Goldberg, 1997), from any flow and any prices.
//
// The reduced cost of an arc from u to v is its cost + price(u) - price(v). The invariant
// is that no arc with room has a reduced cost below minus the tolerance. A phase narrows
// the tolerance, which leaves some nodes with an excess or a deficit, and then moves the
// excesses on. The last node is the ground: its price is 0, and it gives or takes any amount.
//
// A phase reads each arc a few times where paths are short, and a few dozen times where
// they are long. Memory is 32 to 40 bytes for each pair of arcs and about 50 for each node.
package mincost

import (
	"fmt"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/pages"
	"github.com/bmstream/bmstream/passes/internal/prefetch"
)

// MostPrice bounds the size of prices, so that sums of three fit in an int64. A cost may be a
// quarter of it.
const MostPrice = 1 << 61

// An arc has a twin that runs the other way at the opposite cost. Most have a capacity of 1,
// and say all about themselves and their twins in their flags.
type arc struct {
	packed     int64 // the cost, and below it the flags
	head, twin uint32
}

const (
	open     = 1 << iota // it has room
	twinOpen             // its twin has
	wide                 // its capacity is above 1, so its room is listed
	flagBits = iota
)

func (a *arc) cost() int64 { return a.packed >> flagBits }

func (a *arc) is(flag int64) bool { return a.packed&flag != 0 }

// turned returns what the twin of an arc packs.
func turned(packed int64) int64 {
	return -(packed>>flagBits)<<flagBits | packed&wide | packed&open<<1 | packed&twinOpen>>1
}

// A Node has its price and its excess side by side, as a push needs both.
type Node struct {
	Price  int64
	Excess int64 // what it has yet to send; the ground's has no meaning
}

// A Network is a flow with its prices.
type Network struct {
	Nodes []Node

	cost float64 // of the flow

	first []uint32 // the arcs of v are those from first[v] up to first[v+1]
	arcs  []arc
	rooms []uint32 // of the wide arcs; nil if there are none

	// current is the arc of each node at which to go on adding, or looking for a push.
	current []uint32
}

// New returns a network in which Add has yet to give each node, and last the ground,
// that many arcs in or out. It keeps degrees.
func New(degrees []uint32) *Network {
	nodes := len(degrees)
	n := &Network{Nodes: pages.Make[Node](nodes), first: make([]uint32, nodes+1), current: degrees}
	for v, degree := range degrees {
		n.first[v+1] = n.first[v] + degree
	}
	copy(n.current, n.first)
	n.arcs = pages.Make[arc](int(n.first[nodes]))
	return n
}

// Ground returns the last node.
func (n *Network) Ground() uint32 { return uint32(len(n.Nodes) - 1) }

// Add adds an arc, and sends some flow along it. It returns the arc's name for Flow.
func (n *Network) Add(from, to uint32, cost int64, capacity, flow uint32) uint32 {
	forward, back := n.current[from], n.current[to]
	n.current[from]++
	n.current[to]++
	packed := cost<<flagBits | int64(min(capacity-flow, 1))*open | int64(min(flow, 1))*twinOpen
	if capacity > 1 {
		if n.rooms == nil {
			n.rooms = make([]uint32, len(n.arcs))
		}
		packed, n.rooms[forward], n.rooms[back] = packed|wide, capacity-flow, flow
	}
	n.arcs[forward], n.arcs[back] = arc{packed, to, back}, arc{turned(packed), from, forward}
	if flow > 0 {
		n.Nodes[from].Excess -= int64(flow)
		n.Nodes[to].Excess += int64(flow)
		n.cost += float64(float64(flow) * float64(cost))
	}
	return forward
}

// Flows replaces the names of some arcs by their flows.
func (n *Network) Flows(names []uint32) {
	const ahead = 32
	for i, name := range names {
		prefetch.Item(&n.arcs[names[min(i+ahead, len(names)-1)]])
		names[i] = 0
		if a := &n.arcs[name]; a.is(twinOpen) {
			names[i] = 1
			if a.is(wide) {
				names[i] = n.rooms[a.twin]
			}
		}
	}
}

func (n *Network) arcsOf(v uint32) []arc { return n.arcs[n.first[v]:n.first[v+1]] }

func (n *Network) room(a uint32) uint32 {
	if n.arcs[a].is(wide) {
		return n.rooms[a]
	}
	return uint32(n.arcs[a].packed & open)
}

// send moves units along arc a, which leaves v. It only writes to the twin, and so need not wait for it.
func (n *Network) send(v, a, units uint32) {
	forward := &n.arcs[a]
	packed := forward.packed&^open | twinOpen
	if forward.is(wide) {
		n.rooms[a] -= units
		n.rooms[forward.twin] += units
		packed |= int64(min(n.rooms[a], 1)) * open
	}
	forward.packed, n.arcs[forward.twin].packed = packed, turned(packed)
	n.Nodes[v].Excess -= int64(units)
	n.Nodes[forward.head].Excess += int64(units)
	n.cost += float64(float64(units) * float64(packed>>flagBits))
}

// reverse turns every arc round, so that deficits become excesses. Doing so twice
// changes nothing.
func (n *Network) reverse() {
	for i := range n.arcs {
		a := &n.arcs[i]
		a.packed = turned(a.packed)
		if a.is(wide) && uint32(i) < a.twin {
			n.rooms[i], n.rooms[a.twin] = n.rooms[a.twin], n.rooms[i]
		}
	}
	for v := range n.Nodes {
		n.Nodes[v].Price, n.Nodes[v].Excess = -n.Nodes[v].Price, -n.Nodes[v].Excess
	}
}

// Balanced reports whether no node has an excess or a deficit.
func (n *Network) Balanced() bool {
	return !slices.ContainsFunc(n.Nodes[:n.Ground()], func(node Node) bool { return node.Excess != 0 })
}

// Misfit returns about how much the cost of a balanced flow may exceed the least, and that cost.
// A node can seldom fill more than one of its wide arcs, or make use of all its room at the ground.
func (n *Network) Misfit() (misfit, cost float64) {
	for v := range n.Ground() {
		price, narrow, widest := n.Nodes[v].Price, int64(0), 0.0
		for i := n.first[v]; i < n.first[v+1]; i++ {
			a := &n.arcs[i]
			short := unless(open, a.packed, max(n.Nodes[a.head].Price-a.cost()-price, 0), 0)
			if !a.is(wide) {
				narrow = min(narrow+short, MostPrice)
			} else if short > 0 && a.head != n.Ground() {
				widest = max(widest, float64(short)*float64(n.rooms[i]))
			}
		}
		misfit += float64(narrow) + widest
	}
	return misfit, n.cost
}

// check tests the invariant.
func (n *Network) check(tolerance int64) error {
	for v := range n.Nodes {
		price := n.Nodes[v].Price
		for i := n.first[v]; i < n.first[v+1]; i++ {
			a := &n.arcs[i]
			if reduced := a.cost() + price - n.Nodes[a.head].Price; a.is(open) && reduced < -tolerance {
				return fmt.Errorf("the arc from %d to %d has the reduced cost %d, and the tolerance is %d", v, a.head, reduced, tolerance)
			}
			if turned(a.packed) != n.arcs[a.twin].packed || a.is(open) != (n.room(i) > 0) {
				return fmt.Errorf("the arc from %d to %d is wrong about its twin", v, a.head)
			}
		}
	}
	return nil
}
