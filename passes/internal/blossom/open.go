package blossom

import "slices"

// A route goes along a set's cycle from its apex.
type route struct {
	set      *oddSet
	backward bool
	length   int // in steps
}

// at returns the place in the cycle after i steps.
func (r route) at(i int) int {
	size := len(r.set.cycle)
	if r.backward {
		i = size - i
	}
	return (r.set.apex + i) % size
}

// link returns the link of step i, whichever way round it is.
func (r route) link(i int) *link {
	if r.backward {
		i++
	}
	return &r.set.cycle[r.at(i)]
}

func (r route) step(i int) step {
	if r.backward {
		return r.link(i).next.reversed()
	}
	return r.link(i).next
}

// routeTo returns the alternating path that enters a set by its origin and leaves by exit,
// from the child at some place.
func (m *matcher) routeTo(set *oddSet, place int, exit step) route {
	size, c := len(set.cycle), set.cycle[place].child
	r := route{set: set, length: (place - set.apex + size) % size}
	if r.length == 0 {
		if c.set == none && set.origin.add == exit.add {
			r.length = size
		}
		return r
	}
	arrival := r.step(r.length - 1)
	if c.set == none && arrival.add == exit.add || c.set != none && !m.sets[c.set].base.sameChange(arrival) {
		r.backward, r.length = true, size-r.length
	}
	return r
}

// rematch changes the counts along the cycle of a set to suit its base, which leaves the
// child at some place. The children on the way get new bases.
func (m *matcher) rematch(set *oddSet, place int) {
	exit := set.base.undone()
	r, entry := m.routeTo(set, place, exit), set.origin
	for i := 0; i <= r.length; i++ {
		next := exit
		if i < r.length {
			next = r.step(i)
			m.take(next)
			r.link(i).next.add = !next.add
		}
		if c := set.cycle[r.at(i)].child; c.set != none {
			m.sets[c.set].pass(entry, next)
		}
		entry = next.reversed()
	}
	set.apex, set.origin = place, set.base
}

// placeIn returns which child of a set holds v. The children must be nodes.
func (m *matcher) placeIn(set *oddSet, v uint32) int {
	return slices.IndexFunc(set.cycle, func(l link) bool { return l.child.leader == m.nodes[v].leader })
}

// open makes nodes of the children of an outermost set, at its rate, rematches it, and
// returns its cycle. The set's entry is valid until the next is stored.
func (m *matcher) open(leader uint32) []link {
	top := &m.nodes[leader]
	index, dual, rate := top.set, m.dualOf(top), top.rate
	set := &m.sets[index]
	for _, link := range set.cycle {
		if c := link.child; c.leader != leader {
			m.move(c, c.leader, m.nodes[c.leader].dual-dual)
		}
	}
	m.rematch(set, m.placeIn(set, set.base.from))
	for _, link := range set.cycle {
		c := link.child
		n := &m.nodes[c.leader]
		n.set = c.set
		m.noteBase(n)
		m.setRate(n, rate)
		if c.set != none {
			m.sets[c.set].birth = m.dualOf(n) - m.sets[c.set].half
		}
	}
	m.splitRim(set, leader)
	m.spareSets = append(m.spareSets, index)
	return set.cycle
}

// splitRim gives the children of an opened set their rims. The largest, which has the set's
// leader, takes over its rim, and is not read.
func (m *matcher) splitRim(set *oddSet, leader uint32) {
	largest := m.nodes[leader].set
	for _, link := range set.cycle {
		c := link.child
		if c.leader == leader || largest == none {
			continue
		}
		for v := range m.members(c) {
			if c.set != none {
				m.sets[c.set].rim = append(m.sets[c.set].rim, v)
			}
			for _, a := range m.arcsOf(v) {
				if m.nodes[a.to].leader == leader {
					set.rim = append(set.rim, a.to)
				}
			}
		}
	}
	if largest != none {
		m.sets[largest].rim = set.rim
	}
	set.rim = nil
}

// expand opens an inner set that has no price left. The children between its entry and
// its base take its place in the tree.
func (m *matcher) expand(leader uint32) {
	for m.pending = append(m.pending[:0], leader); len(m.pending) > 0; {
		leader := m.pending[len(m.pending)-1]
		m.pending = m.pending[:len(m.pending)-1]
		at, set := m.places[leader], &m.sets[m.nodes[leader].set]
		cycle := m.open(leader)
		r := m.routeTo(set, m.placeIn(set, at.via.to), at.via.reversed())
		m.label(at.tree, at.via)
		for i := r.length - 1; i >= 0 && r.at(i) != r.at(r.length); i-- {
			m.label(at.tree, r.step(i).reversed())
		}
		if r.length == len(cycle) {
			// The path passes one vertex twice, so the cycle is an outer set again.
			m.shrink(r.step(0).reversed())
			continue
		}
		for i := range cycle {
			c := cycle[r.at(i)].child
			if i > r.length {
				m.release(c.leader)
			} else if c.set != none && m.nodes[c.leader].rate == inner && m.halfPrice(c.leader) == 0 {
				m.pending = append(m.pending, c.leader)
			}
		}
	}
}
