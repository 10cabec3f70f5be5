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
	marks []mark  // of each node
	first []int32 // the arcs out of node v are arcs[first[v]:first[v+1]]
	arcs  []arc

	changes []change // that the present flow has made
	visits  []visit
	side    []int32
}

type mark uint8

const (
	unmarked mark = iota
	reached
	sink
)

// An arc is one direction of a link. Between flows its room is the capacity.
type arc struct {
	room     int64
	to, twin int32
}

type change struct {
	arc    int32
	amount int64
}

// A visit is a node that the search reached by an arc from an earlier visit.
type visit struct{ node, via, from int32 }

// build replaces the graph. A node tries its links in the order given.
func (n *network) build(nodes int, links []link) {
	n.marks, n.first, n.arcs = filled(n.marks, nodes, unmarked), filled(n.first, nodes+2, 0), filled(n.arcs, 2*len(links), arc{})
	for _, l := range links {
		n.first[l.a+2]++
		n.first[l.b+2]++
	}
	for v := 2; v < len(n.first); v++ {
		n.first[v] += n.first[v-1]
	}
	for _, l := range links {
		forth, back := n.first[l.a+1], n.first[l.b+1]
		n.arcs[forth], n.arcs[back] = arc{l.capacity, l.b, back}, arc{l.capacity, l.a, forth}
		n.first[l.a+1], n.first[l.b+1] = forth+1, back+1
	}
}

func (n *network) out(v int32) []arc { return n.arcs[n.first[v]:n.first[v+1]] }

// smallCut returns the smallest source side of a minimum cut between source and
// the sinks, or nothing if that cut is large. The next call overwrites it.
func (n *network) smallCut(source int32) []int32 {
	n.side = n.side[:0]
	for need := int64(large); need > 0 && len(n.side) == 0; {
		pushed := n.augment(source, need)
		need -= pushed
		for _, visit := range n.visits {
			n.marks[visit.node] = unmarked
			if pushed == 0 {
				n.side = append(n.side, visit.node)
			}
		}
	}
	for _, change := range n.changes {
		n.arcs[change.arc].room -= change.amount
	}
	n.changes = n.changes[:0]
	return n.side
}

// augment sends up to need along the paths of one breadth-first search. It does
// not search beyond a path that has filled, which keeps it near the source.
func (n *network) augment(source int32, need int64) (pushed int64) {
	n.visits, n.marks[source] = append(n.visits[:0], visit{node: source}), reached
	for i := int32(0); int(i) < len(n.visits) && pushed < need; i++ {
		room := need - pushed
		for at := i; at > 0; at = n.visits[at].from {
			room = min(room, n.arcs[n.visits[at].via].room)
		}
		v := n.visits[i].node
		for a := n.first[v]; room > 0 && a < n.first[v+1]; a++ {
			switch arc := n.arcs[a]; {
			case arc.room == 0:
			case n.marks[arc.to] == sink:
				amount := min(room, arc.room)
				n.addRoom(a, -amount) // no flow leaves a sink, so the twin can stay
				for at := i; at > 0; at = n.visits[at].from {
					via := n.visits[at].via
					n.addRoom(via, -amount)
					n.addRoom(n.arcs[via].twin, amount)
				}
				room, pushed = room-amount, pushed+amount
			case n.marks[arc.to] == unmarked:
				n.visits, n.marks[arc.to] = append(n.visits, visit{arc.to, a, i}), reached
			}
		}
	}
	return pushed
}

func (n *network) addRoom(a int32, amount int64) {
	n.arcs[a].room += amount
	n.changes = append(n.changes, change{a, amount})
}

// filled returns n copies of value, in the memory of s if they fit.
func filled[T any](s []T, n int, value T) []T {
	s = slices.Grow(s[:0], n)[:n]
	for i := range s {
		s[i] = value
	}
	return s
}
