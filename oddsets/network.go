package oddsets

import "slices"

// large is the capacity from which a cut is of no interest. Capacities are
// whole numbers so that minimum cuts nest exactly as theory says.
const large = 1 << 50

// A link is an undirected edge of a network.
type link struct {
	a, b     int32
	capacity int64
}

// A network finds small minimum cuts at a cost that depends on the part of the
// graph that the flow reaches, not on the whole.
type network struct {
	sink []bool

	links []link
	first []int32 // the arcs out of node v are arcs[first[v]:first[v+1]]
	arcs  []int32 // arc 2l runs along link l from a to b, and arc 2l+1 back
	room  []int64 // of each arc
	used  []int32 // the links that carry flow

	via     []int32 // the arc by which the search came to each node
	reached []int32
}

const (
	unreached = -1
	atSource  = -2
)

// build replaces the graph and keeps links. A node tries its links in order.
func (n *network) build(nodes int, links []link) {
	n.links = links
	n.sink, n.via = filled(n.sink, nodes, false), filled(n.via, nodes, unreached)
	n.first = filled(n.first, nodes+2, 0)
	n.arcs, n.room = filled(n.arcs, 2*len(links), 0), filled(n.room, 2*len(links), 0)
	for _, l := range links {
		n.first[l.a+2]++
		n.first[l.b+2]++
	}
	for v := 2; v < len(n.first); v++ {
		n.first[v] += n.first[v-1]
	}
	for arc := range int32(len(n.arcs)) {
		next := &n.first[n.head(arc^1)+1]
		n.arcs[*next], n.room[arc] = arc, links[arc/2].capacity
		*next++
	}
}

func (n *network) out(v int32) []int32 { return n.arcs[n.first[v]:n.first[v+1]] }

func (n *network) head(arc int32) int32 {
	if arc%2 == 0 {
		return n.links[arc/2].b
	}
	return n.links[arc/2].a
}

// smallCut returns the smallest source side of a minimum cut between source and
// the sinks, or nil if that cut is large. The next call overwrites it.
func (n *network) smallCut(source int32) (side []int32) {
	for need := int64(large); need > 0; {
		pushed := n.augment(source, need)
		if pushed == 0 {
			side = n.reached
			break
		}
		need -= pushed
	}
	for _, l := range n.used {
		n.room[2*l], n.room[2*l+1] = n.links[l].capacity, n.links[l].capacity
	}
	n.used = n.used[:0]
	return side
}

// augment sends up to need along the paths of one breadth-first search. It does
// not search beyond a path that has filled, which keeps it near the source.
func (n *network) augment(source int32, need int64) (pushed int64) {
	n.reached, n.via[source] = append(n.reached[:0], source), atSource
	for i := 0; i < len(n.reached) && pushed < need; i++ {
		v, room := n.reached[i], need-pushed
		for arc := n.via[v]; pushed > 0 && arc != atSource; arc = n.via[n.head(arc^1)] {
			room = min(room, n.room[arc])
		}
		for _, arc := range n.out(v) {
			if room == 0 {
				break
			}
			switch to := n.head(arc); {
			case n.room[arc] == 0:
			case n.sink[to]:
				amount := min(room, n.room[arc])
				n.push(arc, amount)
				room, pushed = room-amount, pushed+amount
			case n.via[to] == unreached:
				n.reached, n.via[to] = append(n.reached, to), arc
			}
		}
	}
	for _, v := range n.reached {
		n.via[v] = unreached
	}
	return pushed
}

// push sends amount along the search's path that ends with arc.
func (n *network) push(arc int32, amount int64) {
	for ; arc != atSource; arc = n.via[n.head(arc^1)] {
		if n.room[arc] == n.room[arc^1] {
			n.used = append(n.used, arc/2)
		}
		n.room[arc] -= amount
		n.room[arc^1] += amount
	}
}

// filled returns n copies of value, in the memory of s if they fit.
func filled[T any](s []T, n int, value T) []T {
	s = slices.Grow(s[:0], n)[:n]
	for i := range s {
		s[i] = value
	}
	return s
}
