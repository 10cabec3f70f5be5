package blossom

import (
	"iter"
	"slices"
)

// An oddSet is a blossom that outlives its search.
type oddSet struct {
	price       int64 // z, always even
	base        arc   // the arc out of the set that takes back its one odd unit
	children    []node
	parent      node // not a set if it has none
	first, last uint32
	size        int32 // vertices; 0 for a free entry
	label       labelID
}

func (m *Matcher) set(n node) *oddSet { return &m.sets[^n] }

func (m *Matcher) size(n node) int32 {
	if n.isSet() {
		return m.set(n).size
	}
	return 1
}

func (m *Matcher) list(first uint32, size int32) iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for v, left := first, size; left > 0 && yield(v); left-- {
			v = m.vertices[v].next
		}
	}
}

// ends returns the first and last member of a node.
func (m *Matcher) ends(n node) (first, last uint32) {
	if n.isSet() {
		return m.set(n).first, m.set(n).last
	}
	return uint32(n), uint32(n)
}

func (m *Matcher) members(n node) iter.Seq[uint32] {
	first, _ := m.ends(n)
	return m.list(first, m.size(n))
}

func (m *Matcher) newSet(price int64, base arc) node {
	if len(m.unused) == 0 {
		m.sets = append(m.sets, oddSet{})
		m.unused = append(m.unused, ^node(len(m.sets)-1))
	}
	n := m.unused[len(m.unused)-1]
	m.unused = m.unused[:len(m.unused)-1]
	*m.set(n) = oddSet{price: price, base: base}
	return n
}

func (m *Matcher) freeSet(n node) {
	*m.set(n) = oddSet{}
	m.unused = append(m.unused, n)
}

// adopt makes a complete node a child of a set.
func (m *Matcher) adopt(parent, child node) {
	set := m.set(parent)
	first, last := m.ends(child)
	if set.size == 0 {
		set.first = first
	} else {
		m.vertices[set.last].next = first
	}
	set.last = last
	set.size += m.size(child)
	set.children = append(set.children, child)
	if child.isSet() {
		m.set(child).parent = parent
	}
}

// openSet makes the children of a set the nodes of its members.
func (m *Matcher) openSet(n node) {
	for _, child := range m.set(n).children {
		m.assign(child, child)
	}
}

// assign makes to the node of the members of n.
func (m *Matcher) assign(n, to node) {
	for v := range m.members(n) {
		m.vertices[v].node = to
	}
}

func (m *Matcher) mark(set *oddSet, inside bool) {
	if m.inside == nil {
		m.inside = make([]bool, len(m.vertices))
	}
	for v := range m.list(set.first, set.size) {
		m.inside[v] = inside
	}
}

// A fate is what becomes of a blossom, and so of all within it, after a search.
type fate struct {
	base      arc
	rebased   bool
	own       node  // the set that it becomes, if any
	innermost node  // of the sets that it and the blossoms around it become
	outermost node  // likewise
	cover     int64 // the total price of those sets
}

// settle moves the prices by the time that a tree has grown, and keeps as sets
// the blossoms that have earned a price and are not too large.
func (m *Matcher) settle(t *tree) {
	m.extendFates()
	m.ids = m.ids[:0]
	for id := t.newest; id != unlabelled; id = m.labels[id].older {
		if m.ids = append(m.ids, id); m.labels[id].blossom {
			m.decideFate(id)
		}
	}
	for _, id := range slices.Backward(m.ids) {
		l := &m.labels[id]
		n := l.node
		if l.blossom {
			n = m.fates[id].own
		} else if !l.expanded {
			m.reprice(l)
		}
		if around := m.fates[l.parent].innermost; around.isSet() && (n.isSet() || !l.blossom) {
			m.adopt(around, n)
		}
	}
	m.end(t)
}

func (m *Matcher) extendFates() {
	m.fates = append(m.fates, make([]fate, len(m.labels)-len(m.fates))...)
}

func (m *Matcher) decideFate(id labelID) {
	l, f := &m.labels[id], &m.fates[id]
	around := m.fates[l.parent]
	f.innermost, f.outermost, f.cover = around.innermost, around.outermost, around.cover
	if !f.rebased {
		f.base = l.via.reversed()
	}
	half := min(m.now, l.until) - l.since
	switch {
	case half == 0:
	case float64(l.size) <= m.leeway.SetSize:
		f.own = m.newSet(2*half, f.base)
		f.innermost, f.cover = f.own, f.cover+2*half
		if !f.outermost.isSet() {
			f.outermost = f.own
		}
	case f.base.edge != noEdge:
		// The members get the price back, which only the base cannot bear.
		if f.base.add {
			half = -half
		}
		edge := &m.edges[f.base.edge]
		m.change(f.base.edge, edge.count, edge.weight+half)
	}
}

// reprice moves the prices of a node and of its members.
func (m *Matcher) reprice(l *label) {
	own, _ := l.shifts(m.now)
	around := &m.fates[l.parent]
	shift, cover := own-around.cover/2, around.cover
	if l.node.isSet() {
		m.set(l.node).price -= 2 * own
		cover -= 2 * own
	}
	if own == 0 && around.cover == 0 {
		return
	}
	for v := range m.members(l.node) {
		vertex := &m.vertices[v]
		vertex.price += shift
		vertex.cover += cover
		m.open += float64(shift) * float64(vertex.slack)
		if around.outermost.isSet() {
			vertex.node = around.outermost
		}
	}
}

// end takes the labels of a tree off their nodes.
func (m *Matcher) end(t *tree) {
	t.ended = true
	for id := t.newest; id != unlabelled; id = m.labels[id].older {
		if l := &m.labels[id]; !l.blossom && !l.expanded {
			*m.labelSlot(l.node) = unlabelled
		}
	}
}
