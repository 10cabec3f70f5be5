package blossom

// A forest is the trees that are growing. A tree has the number of its root.
type forest struct {
	places  []place
	roots   []uint32
	growing int
	allowed int // arcs that a tree may read in this round

	// Each tree lists the leaders that it has had. Some have since left it or joined a set.
	entries    []entry
	spareEntry uint32
}

// A place is where a leader is in its tree.
type place struct {
	via    step // that reached it; along no edge at the root
	tree   uint32
	newest uint32 // at a root, the last entry of its tree
	work   int    // at a root, the arcs that its tree has read
}

type entry struct{ leader, older uint32 }

// needsTree reports whether v is short at a price above its floor.
func (m *matcher) needsTree(v uint32) bool {
	return m.vertices[v].Slack > 0 && m.price(v) > m.vertices[v].Floor
}

// restartClock drops the events of trees that have all been felled.
func (m *matcher) restartClock() {
	for event := range m.events.Drain {
		if event.Item != none {
			m.nodes[event.Item].due = never
		}
	}
	m.now = 0
}

// plant starts a tree at each root whose price has the parity of the clock.
func (m *matcher) plant() {
	for _, v := range m.roots {
		if m.needsTree(v) && (m.price(v)+m.now)%2 == 0 && m.nodes[m.nodes[v].leader].rate == 0 {
			m.places[v].newest, m.places[v].work = none, 0
			m.growing++
			m.label(v, step{none, none, v, false})
		}
	}
}

// charge counts the arcs of v against its tree, if it has one, and fells a tree that has read too many.
func (m *matcher) charge(v uint32) {
	if m.nodes[m.nodes[v].leader].rate == 0 {
		return
	}
	tree := m.placeOf(v).tree
	m.places[tree].work += len(m.arcsOf(v))
	if m.places[tree].work > m.allowed {
		m.fell(tree)
	}
}

// label adds the node at the head of a step to a tree.
func (m *matcher) label(tree uint32, via step) {
	leader := m.nodes[via.to].leader
	n, rate := &m.nodes[leader], int8(inner)
	if n.set == none && !via.add || n.set != none && m.sets[n.set].base.sameChange(via) {
		rate = outer
	}
	before := n.rate
	m.setRate(n, rate)
	m.enter(leader, tree, via)
	switch {
	case n.set == none:
		m.wake(leader)
	case rate == inner:
		m.wake(m.sets[n.set].base.from)
	case before != outer:
		m.wakeRim(leader)
	}
	m.watchLimit(leader)
}

func (m *matcher) enter(leader, tree uint32, via step) {
	m.places[leader].via, m.places[leader].tree = via, tree
	at := m.spareEntry
	if at == none {
		at, m.entries = uint32(len(m.entries)), append(m.entries, entry{})
	} else {
		m.spareEntry = m.entries[at].older
	}
	m.entries[at] = entry{leader, m.places[tree].newest}
	m.places[tree].newest = at
}

func (m *matcher) placeOf(v uint32) *place { return &m.places[m.nodes[v].leader] }

// follow takes a tight step out of a tree.
func (m *matcher) follow(s step) {
	tree, head := m.placeOf(s.from).tree, &m.nodes[m.nodes[s.to].leader]
	switch {
	case head.rate == 0:
		m.label(tree, s)
		if head.set == none && s.add && m.vertices[s.to].Slack > 0 {
			m.endAt(step{none, s.to, none, false})
		} else if head.set == none && m.vertices[s.to].Slack > 0 {
			m.endAt(step{none, s.to, none, true})
		} else if head.set != none && head.baseEdge == none {
			m.endAt(m.sets[head.set].base)
		}
	case m.placeOf(s.to).tree == tree:
		m.shrink(s)
	default:
		other := m.placeOf(s.to).tree
		m.augment(s)
		m.augment(s.reversed())
		m.take(s)
		m.fell(tree)
		m.fell(other)
	}
}

// endAt ends a path at a vertex that gains or loses a unit of slack.
func (m *matcher) endAt(exit step) {
	tree := m.placeOf(exit.from).tree
	m.augment(exit)
	if exit.add {
		m.vertices[exit.from].Slack++
	} else {
		m.vertices[exit.from].Slack--
	}
	m.fell(tree)
}

// augment takes the path from a root up to a step that leaves its tree.
func (m *matcher) augment(exit step) {
	for {
		leader := m.nodes[exit.from].leader
		via := m.places[leader].via
		if n := &m.nodes[leader]; n.set != none {
			m.sets[n.set].pass(via.reversed(), exit)
			m.noteBase(n)
		}
		if via.edge == none {
			m.vertices[via.to].Slack--
			return
		}
		m.take(via)
		exit = via
	}
}

func (m *matcher) take(s step) {
	if s.add {
		m.edges[s.edge].Count++
	} else {
		m.edges[s.edge].Count--
	}
}

// fell takes the labels off a tree.
func (m *matcher) fell(tree uint32) {
	m.growing--
	for at := m.places[tree].newest; at != none; {
		e := m.entries[at]
		m.entries[at].older, m.spareEntry, at = m.spareEntry, at, e.older
		if n := &m.nodes[e.leader]; n.leader == e.leader && n.rate != 0 && m.places[e.leader].tree == tree {
			m.release(e.leader)
		}
	}
}

// release takes the label off a node. A set without a price need not be full, so it is opened.
func (m *matcher) release(leader uint32) {
	m.freed = append(m.freed[:0], leader)
	for len(m.freed) > 0 {
		leader := m.freed[len(m.freed)-1]
		m.freed = m.freed[:len(m.freed)-1]
		n := &m.nodes[leader]
		if n.set != none && m.halfPrice(leader) == 0 {
			for _, link := range m.open(leader) {
				m.freed = append(m.freed, link.child.leader)
			}
			continue
		}
		before := n.rate
		m.setRate(n, 0)
		switch {
		case m.growing == 0:
		case n.set == none:
			m.wake(leader)
		case before == inner:
			m.wakeRim(leader)
		}
	}
}
