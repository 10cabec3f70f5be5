package blossom

import (
	"iter"
	"slices"
)

// A family is the odd sets.
type family struct {
	sets      []oddSet
	spareSets []uint32

	stamps []uint32 // of each vertex, for the walk that last met it
	stamp  uint32

	freed, pending []uint32
	walk           []child
}

// An oddSet is a cycle of nodes that a path can enter by its base and leave anywhere. The
// counts inside it stay as they were when it was made, until it is opened.
type oddSet struct {
	cycle  []link
	apex   int  // the place in the cycle of the child that origin leaves
	origin step // the base that the counts inside are for
	base   step // out of the set; it takes back its one odd unit

	birth   int64  // the dual of its leader at which its price is 0
	half    int64  // of its price, while it is inside another set
	size    uint32 // in vertices
	nearest uint32 // the member that is nearest to its floor

	// rim, while the set is outermost, has each member with an edge that leaves it. It may
	// have other vertices and repeats.
	rim []uint32
}

// A link is a child of a set, and the step from it to the next.
type link struct {
	child child
	next  step
}

// A child is a node as it was when it joined a set.
type child struct{ leader, set uint32 }

// pass gives a set the base that a path leaves behind which takes these two steps out of it.
func (s *oddSet) pass(one, other step) {
	if s.base.sameChange(one) {
		one = other
	}
	s.base = one.undone()
}

func (m *matcher) noteBase(n *node) {
	n.baseEdge, n.baseAdds = none, false
	if n.set != none {
		n.baseEdge, n.baseAdds = m.sets[n.set].base.edge, m.sets[n.set].base.add
	}
}

func (m *matcher) halfPrice(leader uint32) int64 {
	n := &m.nodes[leader]
	return m.dualOf(n) - m.sets[n.set].birth
}

func (m *matcher) nearestFloor(leader uint32) uint32 {
	if set := m.nodes[leader].set; set != none {
		return m.sets[set].nearest
	}
	return leader
}

func (m *matcher) size(c child) uint32 {
	if c.set == none {
		return 1
	}
	return m.sets[c.set].size
}

func (m *matcher) members(c child) iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for m.walk = append(m.walk[:0], c); len(m.walk) > 0; {
			c := m.walk[len(m.walk)-1]
			m.walk = m.walk[:len(m.walk)-1]
			if c.set != none {
				for _, link := range m.sets[c.set].cycle {
					m.walk = append(m.walk, link.child)
				}
			} else if !yield(c.leader) {
				return
			}
		}
	}
}

// wakeRim wakes the members of a set that have an edge out of it, and forgets the others.
func (m *matcher) wakeRim(leader uint32) {
	set := &m.sets[m.nodes[leader].set]
	m.stamp++
	set.rim = slices.DeleteFunc(set.rim, func(v uint32) bool {
		if m.nodes[v].leader != leader || m.stamps[v] == m.stamp {
			return true
		}
		m.stamps[v] = m.stamp
		return !slices.ContainsFunc(m.arcsOf(v), func(a arc) bool { return m.nodes[a.to].leader != leader })
	})
	for _, v := range set.rim {
		m.wake(v)
	}
}

// move gives the members of a child to another leader, whose dual is more by some amount.
func (m *matcher) move(c child, leader uint32, more int64) {
	for v := range m.members(c) {
		n := &m.nodes[v]
		n.leader, n.low, n.high = leader, n.low+more, n.high-more
	}
}

// above returns the leader of a node's parent, or none.
func (m *matcher) above(leader uint32) uint32 {
	if via := m.places[leader].via; via.edge != none {
		return m.nodes[via.from].leader
	}
	return none
}

// cycleOf returns the cycle that a step closes in a tree, from the node nearest to the root.
func (m *matcher) cycleOf(bridge step) (cycle []link) {
	tail, head := m.nodes[bridge.from].leader, m.nodes[bridge.to].leader
	// Climbing from both ends in turn costs in proportion to the cycle.
	m.stamp++
	apex, other := tail, head
	for ; apex == none || m.stamps[apex] != m.stamp; apex, other = other, apex {
		if apex != none {
			m.stamps[apex] = m.stamp
			apex = m.above(apex)
		}
	}
	add := func(leader uint32, next step) { cycle = append(cycle, link{child{leader, m.nodes[leader].set}, next}) }
	add(tail, bridge)
	for at := tail; at != apex; at = m.above(at) {
		add(m.above(at), m.places[at].via)
	}
	slices.Reverse(cycle)
	for at := head; at != apex; at = m.above(at) {
		add(at, m.places[at].via.reversed())
	}
	return cycle
}

// shrink makes an outer set of the cycle that a step closes.
func (m *matcher) shrink(bridge step) {
	cycle := m.cycleOf(bridge)
	top := m.places[cycle[0].child.leader]
	set := oddSet{cycle: cycle, origin: top.via.reversed(), base: top.via.reversed(), nearest: m.nearestFloor(cycle[0].child.leader)}
	height := func(v uint32) int64 { return m.price(v) - m.vertices[v].Floor }
	largest := cycle[0].child
	for _, link := range cycle {
		c := link.child
		if v := m.nearestFloor(c.leader); height(v) < height(set.nearest) {
			set.nearest = v
		}
		if m.size(c) > m.size(largest) {
			largest = c
		}
		set.size += m.size(c)
		m.freeze(c)
	}
	n := &m.nodes[largest.leader]
	if largest.set != none {
		set.rim, m.sets[largest.set].rim = m.sets[largest.set].rim, nil
	}
	for _, link := range cycle {
		c := link.child
		if c.set == none {
			set.rim = append(set.rim, c.leader)
		} else {
			set.rim, m.sets[c.set].rim = append(set.rim, m.sets[c.set].rim...), nil
		}
		if c != largest {
			m.move(c, largest.leader, n.dual-m.nodes[c.leader].dual)
		}
	}
	set.birth = n.dual
	n.set = m.store(set)
	m.noteBase(n)
	m.setRate(n, outer)
	m.enter(largest.leader, top.tree, top.via)
	m.watchLimit(largest.leader)
	// A root with two units of slack is both ends of a path.
	if root := top.via.to; top.via.edge == none && m.vertices[root].Slack > 1 {
		m.endAt(set.base)
	}
}

// freeze stops the dual of a node that joins a set, and wakes those whose steps will speed up.
func (m *matcher) freeze(c child) {
	n := &m.nodes[c.leader]
	if c.set == none {
		price := m.price(c.leader)
		n.low, n.high, n.dual, n.rate = price, price, 0, 0
		m.wake(c.leader)
		return
	}
	if n.rate == inner {
		m.wakeRim(c.leader)
	}
	m.sets[c.set].half = m.halfPrice(c.leader)
	m.setRate(n, 0)
}

func (m *matcher) store(set oddSet) uint32 {
	if len(m.spareSets) == 0 {
		m.sets = append(m.sets, set)
		return uint32(len(m.sets) - 1)
	}
	at := m.spareSets[len(m.spareSets)-1]
	m.spareSets, m.sets[at] = m.spareSets[:len(m.spareSets)-1], set
	return at
}
