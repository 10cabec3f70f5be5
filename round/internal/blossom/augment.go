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

// augment takes the path that was found, and ends the one or two trees that it runs through.
func (m *Matcher) augment() {
	m.path = m.path[:0]
	m.trace(m.exit)
	from := m.treeAt(m.exit.from)
	if m.exit.edge == noEdge {
		m.takePath(from.root, m.exit.from, m.exit.add)
	} else {
		to := m.treeAt(m.exit.to)
		m.trace(m.exit.reversed())
		m.path = append(m.path, m.exit)
		m.takePath(from.root, to.root, false)
		m.settle(to)
	}
	m.settle(from)
	m.rematchSets()
	m.found = false
}

// trace adds to the path the arcs from a root to an exit, in no order. The path to
// a node the other way round is the path to its bridge, the bridge, and the way back
// up from there to the node.
func (m *Matcher) trace(exit arc) {
	before := len(m.path)
	m.walks = append(m.walks[:0], walk{exit, m.treeAt(exit.from).first})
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
	m.rebase(m.path[before:], exit)
}

// rebase gives each blossom that the path runs through its new base, and lists
// the sets that it runs through for rematching.
func (m *Matcher) rebase(path []arc, exit arc) {
	m.extendFates()
	leave := func(id labelID, a arc) labelID {
		l := &m.labels[id]
		if l.blossom && !l.via.sameChange(a) {
			m.fates[id].base, m.fates[id].rebased = a.undone(), true
		} else if !l.blossom && l.node.isSet() && m.leavesOuter(a) {
			m.rematches = append(m.rematches, rematch{set: l.node, exit: a, around: m.shared})
		}
		return l.parent
	}
	for _, a := range path {
		// A blossom is younger than its parts, so the older label is never the common one.
		for tail, head := m.labelAt(a.from), m.labelAt(a.to); tail != head; {
			if head == unlabelled || tail != unlabelled && tail < head {
				tail = leave(tail, a)
			} else {
				head = leave(head, a.reversed())
			}
		}
	}
	for id := m.labelAt(exit.from); id != unlabelled; {
		id = leave(id, exit)
	}
}

// takePath moves as many units along the path as it has room for. Its end
// gains slack or loses it.
func (m *Matcher) takePath(root, end uint32, gains bool) {
	units := m.vertices[root].slack
	switch {
	case len(m.rematches) > 0:
		units = 1
	case !gains && end == root:
		units /= 2
	case !gains:
		units = min(units, m.vertices[end].slack)
	}
	moved := int64(m.move(units))
	m.addSlack(root, -moved)
	if gains {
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
	arcs := m.path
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
