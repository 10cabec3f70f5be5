package blossom

import "slices"

// A rematch is a set that a path enters by its base and leaves by exit.
type rematch struct {
	set    node
	exit   arc
	around int64 // the total price of the sets around it
}

// rematchSets repairs the inside of each set that the path ran through. A set
// keeps no cycle: a search confined to its tight edges finds the way from its
// old base to the new one, and passes the task on to the children on that way.
//
// Sets can nest thousands deep, each with a few more members than the last, so
// no level may walk the members of a child that holds most of them.
func (m *Matcher) rematchSets() {
	if len(m.rematches) > 0 && m.inside == nil {
		m.inside = make([]bool, len(m.vertices))
	}
	for len(m.rematches) > 0 {
		pending := len(m.rematches) - 1
		first := m.popRematch()
		for n := m.set(first.set).parent; n.isSet(); n = m.set(n).parent {
			first.around += m.set(n).price
		}
		m.assign(first.set, first.set)
		whole := m.rematch(first)
		for len(m.rematches) > pending {
			m.rematch(m.popRematch())
		}
		outermost := whole
		for m.set(outermost).parent.isSet() {
			outermost = m.set(outermost).parent
		}
		m.assign(whole, outermost)
	}
}

func (m *Matcher) popRematch() rematch {
	task := m.rematches[len(m.rematches)-1]
	m.rematches = m.rematches[:len(m.rematches)-1]
	return task
}

// rematch repairs one level of a set that is the node of its members, and
// returns the set's number, which may have changed.
func (m *Matcher) rematch(task rematch) node {
	m.confined, m.target = true, task.exit
	m.shared = task.around + m.set(task.set).price
	m.enter(task.set)
	set := m.set(m.within)
	m.markVertexChildren(set, true)
	// The search borrows the end of the labels, and leaves the other trees' events alone.
	labels, trees := len(m.labels), len(m.trees)
	m.events, m.spare = m.spare, m.events
	m.events.reset()
	m.found, m.path = false, m.path[:0]
	m.plant(set.base.reversed())
	m.run(never)
	if !m.found {
		panic("blossom: an odd set has no path between its bases")
	}
	m.trace(m.exit)
	m.move(1)
	m.end(&m.trees[trees])
	m.labels, m.fates, m.trees = m.labels[:labels], m.fates[:labels], m.trees[:trees]
	m.events, m.spare = m.spare, m.events
	set.base = task.exit.undone()
	m.markVertexChildren(set, false)
	m.confined, m.shared = false, 0
	return m.within
}

// enter makes the children of a set the nodes of its members. A child that holds
// most of them takes over the set's number instead.
func (m *Matcher) enter(n node) {
	m.within, m.major = n, 0
	for _, child := range m.set(n).children {
		if child.isSet() && m.size(child) > m.size(n)/2 {
			m.within, m.major = child, n
		} else {
			m.assign(child, child)
		}
	}
	if m.major.isSet() {
		m.swapNumbers(n, m.within)
	}
}

// swapNumbers exchanges the entries of a set and one of its children.
func (m *Matcher) swapNumbers(parent, child node) {
	rename := func(in, from, to node) {
		children := m.set(in).children
		children[slices.Index(children, from)] = to
	}
	if above := m.set(parent).parent; above.isSet() {
		rename(above, parent, child)
	}
	rename(parent, child, parent)
	*m.set(parent), *m.set(child) = *m.set(child), *m.set(parent)
	for _, n := range [2]node{parent, child} {
		for _, part := range m.set(n).children {
			if part.isSet() {
				m.set(part).parent = n
			}
		}
	}
}

func (m *Matcher) markVertexChildren(set *oddSet, inside bool) {
	for _, child := range set.children {
		if !child.isSet() {
			m.inside[child] = inside
		}
	}
}

// isWithin reports whether v is in the set that is being rematched.
func (m *Matcher) isWithin(v uint32) bool {
	if n := m.vertices[v].node; n.isSet() {
		return m.set(n).parent == m.within
	}
	return m.inside[v]
}

// offerFromMajor offers the arcs that leave the major child, found from their heads.
func (m *Matcher) offerFromMajor(id labelID) {
	entry := m.labels[m.top(id)].via
	for _, child := range m.set(m.within).children {
		if child == m.major {
			continue
		}
		for v := range m.members(child) {
			arcs := m.ws.At(v)
			m.work += int64(len(arcs))
			for _, back := range arcs {
				if m.vertices[back.To].node != m.major {
					continue
				}
				for _, add := range [2]bool{true, false} {
					if a := (arc{back.Edge, back.To, v, add}); m.room(a) > 0 && !entry.sameChange(a) {
						m.offer(a)
					}
				}
			}
		}
	}
}
