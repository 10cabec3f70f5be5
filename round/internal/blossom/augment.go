package blossom

import (
	"cmp"
	"slices"
)

// A walk goes back along the tree from the tail of an arc until it meets stop,
// or the root.
type walk struct {
	from arc
	stop labelID
}

// trace collects the arcs of the path from the root to the exit, in no order,
// and then the exit. The path to a node the other way round is the path to its
// bridge, the bridge, and the way back up from there to the node.
func (m *Matcher) trace() {
	m.walks = append(m.walks[:0], walk{m.exit, rootLabel})
	for len(m.walks) > 0 {
		w := m.walks[len(m.walks)-1]
		m.walks = m.walks[:len(m.walks)-1]
		for a := w.from; ; m.path = append(m.path, a) {
			id := m.labelAt(a.from)
			l := &m.labels[id]
			if m.leavesOuter(a) != l.outer {
				m.walks = append(m.walks, walk{l.bridge.reversed(), id})
				a = l.bridge
			} else if id != w.stop {
				a = l.via
			} else {
				break
			}
		}
	}
	m.path = append(m.path, m.exit)
}

// inner returns the path without its exit.
func (m *Matcher) inner() []arc { return m.path[:len(m.path)-1] }

// rebase gives each blossom that the path runs through its new base, and lists
// the sets that it runs through for rematching.
func (m *Matcher) rebase() {
	m.fates = slices.Grow(m.fates[:0], len(m.labels))[:len(m.labels)]
	clear(m.fates)
	leave := func(id labelID, a arc) labelID {
		l := &m.labels[id]
		if l.blossom && !l.via.sameChange(a) {
			m.fates[id].base, m.fates[id].rebased = a.undone(), true
		} else if !l.blossom && l.node.isSet() && m.leavesOuter(a) {
			m.rematches = append(m.rematches, rematch{set: l.node, exit: a, around: m.shared})
		}
		return l.parent
	}
	for _, a := range m.inner() {
		// A blossom is younger than its parts, so the older label is never the common one.
		for tail, head := m.labelAt(a.from), m.labelAt(a.to); tail != head; {
			if head == unlabelled || tail != unlabelled && tail < head {
				tail = leave(tail, a)
			} else {
				head = leave(head, a.reversed())
			}
		}
	}
	for id := m.labelAt(m.exit.from); id != unlabelled; {
		id = leave(id, m.exit)
	}
}

// takePath moves as many units along the path as it has room for.
func (m *Matcher) takePath(root uint32) {
	end := m.exit.from
	units := m.vertices[root].slack
	switch {
	case len(m.rematches) > 0:
		units = 1
	case !m.exit.add && end == root:
		units /= 2
	case !m.exit.add:
		units = min(units, m.vertices[end].slack)
	}
	moved := int64(m.move(units))
	m.addSlack(root, -moved)
	if m.exit.add {
		m.addSlack(end, moved)
	} else {
		m.addSlack(end, -moved)
	}
}

func (m *Matcher) addSlack(v uint32, units int64) {
	vertex := &m.vertices[v]
	vertex.slack = uint32(int64(vertex.slack) + units)
	m.open += float64(units) * float64(vertex.price)
}

// move applies the path's arcs up to units times, and returns how many. An
// edge can be on the path twice.
func (m *Matcher) move(units uint32) uint32 {
	arcs := m.inner()
	if units > 1 {
		slices.SortFunc(arcs, func(a, b arc) int { return cmp.Compare(a.edge, b.edge) })
		for i, a := range arcs {
			uses := uint32(1)
			for j := i + 1; j < len(arcs) && arcs[j].edge == a.edge; j++ {
				if arcs[j].add == a.add {
					uses++
				}
			}
			units = min(units, m.room(a)/uses)
		}
	}
	for _, a := range arcs {
		if edge := &m.edges[a.edge]; a.add {
			m.change(a.edge, edge.count+units, edge.weight)
		} else {
			m.change(a.edge, edge.count-units, edge.weight)
		}
	}
	return units
}
