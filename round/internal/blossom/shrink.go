package blossom

// above returns the parent in the tree of an outermost label, or unlabelled.
func (m *Matcher) above(id labelID) labelID {
	if id == m.top(m.treeOf(id).first) {
		return unlabelled
	}
	return m.top(m.labelAt(m.labels[id].via.from))
}

// meeting returns the nearest common ancestor of two outermost labels. It
// climbs from both in turn, so its cost is in proportion to the cycle.
func (m *Matcher) meeting(a, b labelID) labelID {
	m.stamp++
	for ; ; a, b = b, a {
		if a == unlabelled {
			continue
		}
		if m.labels[a].stamp == m.stamp {
			return a
		}
		m.labels[a].stamp = m.stamp
		a = m.above(a)
	}
}

// shrink makes a blossom of the odd cycle that bridge closes. The blossom also
// takes in the path toward the root for as long as that can be walked twice, so
// that its base has room for one unit only.
func (m *Matcher) shrink(bridge arc) {
	tail, head := m.top(m.labelAt(bridge.from)), m.top(m.labelAt(bridge.to))
	meeting := m.meeting(tail, head)
	joined := m.joined[:0]
	join := func(id labelID, bridge arc) {
		m.labels[id].bridge = bridge
		joined = append(joined, id)
	}
	for id := tail; id != meeting; id = m.above(id) {
		join(id, bridge.reversed())
	}
	for id := head; id != meeting; id = m.above(id) {
		join(id, bridge)
	}
	highest := meeting
	for join(highest, bridge); m.above(highest) != unlabelled && m.room(m.labels[highest].via) > 1; {
		highest = m.above(highest)
		join(highest, bridge)
	}
	m.joined = joined

	id := m.addLabel(label{via: m.labels[highest].via, tree: m.labels[highest].tree, outer: true, blossom: true})
	for _, child := range joined {
		l := &m.labels[child]
		l.until, l.parent, l.group = m.now, id, id
		m.labels[id].size += l.size
	}
	for _, child := range joined {
		// Every arc that can leave a blossom or an outer set is on offer already.
		if l := &m.labels[child]; !l.blossom && (!l.outer || !l.node.isSet()) {
			m.reach(child, !l.outer)
		}
	}
}

// expand replaces an inner set whose price has fallen to 0 by its children.
// The part of the tree below the set hangs on its base, so the search first
// regrows the inside, which is sure to reach the base again.
func (m *Matcher) expand(id labelID) {
	l := &m.labels[id]
	if l.until != never || m.trees[l.tree].ended {
		return
	}
	l.expanded = true
	set, via, tree := *m.set(l.node), l.via, l.tree
	m.openSet(l.node)
	for _, child := range set.children {
		if child.isSet() {
			m.set(child).parent = 0
		}
	}
	m.freeSet(l.node)
	for v := range m.list(set.first, set.size) {
		m.vertices[v].price += set.price / 2
		m.vertices[v].cover -= set.price
	}
	m.work += int64(set.size)
	if m.opened {
		m.regrow(tree, via, &set)
		return
	}
	m.opened = true
	m.mark(&set, true)
	m.regrow(tree, via, &set)
	for i := 0; (len(m.emptied) > 0 || i < len(m.urgent)) && !m.found; {
		// A set without a price opens before anything can grow from its base.
		// Otherwise that growth could reach the base first and close a loop.
		if last := len(m.emptied) - 1; last >= 0 {
			nested := m.emptied[last]
			m.emptied = m.emptied[:last]
			m.expand(nested)
		} else {
			m.handle(m.urgent[i])
			i++
		}
	}
	m.mark(&set, false)
	m.opened, m.urgent, m.emptied = false, m.urgent[:0], m.emptied[:0]
}

// regrow enters an expanded set by via, and offers again the arcs into it,
// which led nowhere new while it was inner.
func (m *Matcher) regrow(tree int32, via arc, set *oddSet) {
	m.growIn(tree, via)
	for v := range m.list(set.first, set.size) {
		m.offerArcsInto(v)
	}
}

func (m *Matcher) offerArcsInto(v uint32) {
	arcs := m.ws.At(v)
	m.work += int64(len(arcs))
	for _, back := range arcs {
		if tail := m.vertices[back.To].node; tail == m.vertices[v].node || *m.labelSlot(tail) == unlabelled {
			continue
		}
		for _, add := range [2]bool{true, false} {
			if a := (arc{back.Edge, back.To, v, add}); m.canLeave(a) && m.room(a) > 0 {
				m.offer(a)
			}
		}
	}
}
