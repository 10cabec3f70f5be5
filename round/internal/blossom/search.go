package blossom

import "math"

// A search is Dijkstra's algorithm over alternating paths. As its clock runs,
// the price of an outer node falls and that of an inner node rises, so the arcs
// of the tree stay tight and the arcs that leave it come closer to tight.
//
// A path reaches a vertex as outer by removing an edge, and goes on by adding
// one; inner is the reverse. It reaches a set as outer through the base, and
// goes on by any other arc; inner is the reverse. A node that can be reached
// both ways joins a blossom, which acts as an outer set.
type search struct {
	now    int64
	labels []label // labels[0] stands for none
	trees  []tree
	events eventQueue
	work   int64 // arcs looked at, over all searches
	forest bool  // many trees grow at once

	found bool
	exit  arc // where the path leaves its tree; it may lead into another
	path  []arc

	// While a set is open, its members are marked inside and the arcs between
	// them go first.
	inside  []bool
	opened  bool
	urgent  []event
	emptied []labelID // inner sets within it that have no price

	// A search that only rematches a set stays inside it, stops the clock, and
	// looks for target. All its edges are paid shared by the sets around them.
	confined bool
	target   arc
	shared   int64
	within   node // the set
	major    node // its child with over half of its members; not a set if it has none

	scratch
}

// scratch is storage that is reused between searches.
type scratch struct {
	loaded    uint32 // keeps early loads from being optimised away
	stamp     int32
	walks     []walk
	rematches []rematch
	joined    []labelID
	ids       []labelID
	fates     []fate // of the labels, as far as they were asked for
	freed     []uint32
	spare     eventQueue
}

// A tree is what a search has reached from one root.
type tree struct {
	first, newest labelID
	root          uint32
	rootPrice     int64 // when it was planted
	work          int64

	// It ends by time horizon, at the latest, by taking last.
	horizon int64
	last    arc
	ended   bool
}

type labelID int32

const (
	unlabelled labelID = 0
	never              = math.MaxInt64
)

// A label is a node of the tree, or a blossom of labels.
type label struct {
	since, until int64 // when it was made, and when it joined a blossom
	via          arc   // the arc that reached it
	bridge       arc   // the arc that made it reachable the other way, pointing at its side
	node         node
	parent       labelID // the blossom that it joined
	group        labelID // union-find link toward the outermost blossom
	older        labelID // the label before it in its tree
	tree         int32
	stamp        int32
	size         int32 // vertices
	outer        bool
	blossom      bool
	expanded     bool // a set that is gone
}

func (m *Matcher) labelSlot(n node) *labelID {
	if n.isSet() {
		return &m.set(n).label
	}
	return &m.vertices[n].label
}

func (m *Matcher) labelAt(v uint32) labelID { return *m.labelSlot(m.vertices[v].node) }

// top returns the outermost blossom around a label, or the label itself.
func (m *Matcher) top(id labelID) labelID {
	for m.labels[id].group != id {
		next := m.labels[id].group
		m.labels[id].group = m.labels[next].group
		id = next
	}
	return id
}

// leavesOuter reports whether a path must reach a's tail as outer to go on by a.
func (m *Matcher) leavesOuter(a arc) bool {
	if n := m.vertices[a.from].node; n.isSet() {
		return !m.set(n).base.sameChange(a)
	}
	return a.add
}

func (m *Matcher) treeOf(id labelID) *tree { return &m.trees[m.labels[id].tree] }

func (m *Matcher) treeAt(v uint32) *tree { return m.treeOf(m.labelAt(v)) }

// restart forgets the labels of trees that have all ended.
func (m *Matcher) restart() {
	m.now, m.found, m.stamp = 0, false, 0
	m.labels, m.trees, m.fates = append(m.labels[:0], label{}), m.trees[:0], m.fates[:0]
	m.events.reset()
}

// plant starts a new tree with the arc that reaches its root.
func (m *Matcher) plant(via arc) {
	m.trees = append(m.trees, tree{first: labelID(len(m.labels)), root: via.to, rootPrice: m.vertices[via.to].price, horizon: never})
	m.growIn(int32(len(m.trees)-1), via)
}

func (m *Matcher) addLabel(l label) labelID {
	id, t := labelID(len(m.labels)), &m.trees[l.tree]
	l.since, l.until, l.group, l.older, t.newest = m.now, never, id, t.newest, id
	m.labels = append(m.labels, l)
	return id
}

// run grows the newest tree until a path is found or work reaches limit.
func (m *Matcher) run(limit int64) {
	for t := &m.trees[len(m.trees)-1]; !m.found; {
		m.prefetchAhead()
		next, ok := m.events.pop(t.horizon)
		switch {
		case ok && m.work >= limit:
			return
		case ok:
			m.now = next.time
			m.handle(next)
		case m.confined:
			return
		default:
			m.now = t.horizon
			if t.last.edge == noEdge {
				m.finish(t.last)
			} else {
				m.follow(t.last)
			}
			return
		}
	}
}

func (m *Matcher) handle(e event) {
	switch e.edge {
	case expansion:
		m.expand(labelID(e.from))
	case planting:
		m.plantRoot(e.to)
	case noEdge:
		if id := m.labelAt(e.from); id != unlabelled && m.treeOf(id).last == e.arc && m.treeOf(id).horizon == e.time {
			m.finish(e.arc)
		}
	default:
		if m.canLeave(e.arc) && m.room(e.arc) > 0 {
			m.follow(e.arc)
		}
	}
}

func (m *Matcher) finish(exit arc) {
	if !m.found {
		m.found, m.exit = true, exit
	}
}

// canLeave reports whether the tree reaches a's tail in the way that a needs.
func (m *Matcher) canLeave(a arc) bool {
	id := m.labelAt(a.from)
	if id == unlabelled {
		return false
	}
	if top := m.top(id); top != id {
		return !m.labels[top].via.sameChange(a)
	}
	return m.leavesOuter(a) == m.labels[id].outer
}

// closing returns how fast a comes closer to tight: 1 toward a new node, 2 if
// it would close a blossom, and 0 if it leads nowhere new.
func (m *Matcher) closing(a arc) int64 {
	head := m.labelAt(a.to)
	switch {
	case head == unlabelled:
		return 1
	case m.top(head) != m.top(m.labelAt(a.from)) && m.canLeave(a.reversed()):
		return 2
	}
	return 0
}

// distance returns how far a is from tight.
func (m *Matcher) distance(a arc) int64 {
	excess := m.paidAt(a.from, a.edge) + m.paidAt(a.to, a.edge) + m.shared - m.edges[a.edge].weight
	if a.add {
		return excess
	}
	return -excess
}

// paidAt returns what v and its sets now pay toward an edge that leaves them.
func (m *Matcher) paidAt(v, e uint32) int64 {
	vertex := &m.vertices[v]
	price, cover := vertex.price, vertex.cover-m.shared
	base := arc{edge: noEdge}
	if vertex.node.isSet() {
		base = m.set(vertex.node).base
	}
	if id := *m.labelSlot(vertex.node); id != unlabelled {
		l := &m.labels[id]
		own, inBlossoms := l.shifts(m.now)
		price += own - inBlossoms
		cover += 2 * inBlossoms
		if vertex.node.isSet() {
			cover -= 2 * own
		}
		if l.until != never {
			base = m.labels[m.top(id)].via
		}
	}
	if cover != 0 && m.inBoundary(e, base) {
		return price + cover
	}
	return price
}

// inBoundary reports whether an edge that leaves a set with this base is in its F.
func (m *Matcher) inBoundary(e uint32, base arc) bool {
	if base.edge == e {
		return base.add
	}
	return m.edges[e].count == m.edges[e].limit
}

// shifts returns how far a label's vertex prices rose while it stood alone, and
// how far they have fallen since it joined a blossom.
func (l *label) shifts(now int64) (own, inBlossoms int64) {
	own = min(now, l.until) - l.since
	if l.outer {
		own = -own
	}
	return own, max(0, now-l.until)
}

// follow takes an arc whose time has come, unless the tree has changed since.
func (m *Matcher) follow(a arc) {
	speed := m.closing(a)
	if speed == 0 {
		return
	}
	// An odd distance cannot be halved, but one unit is far below float64's precision.
	distance := m.distance(a)
	if distance >= speed && !m.mayPerturb(a, distance) {
		m.offer(a)
		return
	}
	if edge := &m.edges[a.edge]; distance != 0 && a.add {
		m.change(a.edge, edge.count, edge.weight+distance)
	} else if distance != 0 {
		m.change(a.edge, edge.count, edge.weight-distance)
	}
	switch t := m.labels[m.labelAt(a.from)].tree; {
	case speed == 1:
		m.growIn(t, a)
	case t == m.labels[m.labelAt(a.to)].tree:
		m.shrink(a)
	default:
		m.finish(a)
	}
}

// mayPerturb reports whether an arc is near enough to be made tight at once. Without
// that, each search among near ties would cross all of them to tell them apart.
func (m *Matcher) mayPerturb(a arc, distance int64) bool {
	weight := m.edges[a.edge].weight
	if distance > m.tolerance(weight) {
		return false
	}
	truth := m.trueWeight(a.edge)
	if a.add {
		return weight+distance <= truth+m.tolerance(truth)
	}
	return weight-distance >= truth-m.tolerance(truth)
}

func (m *Matcher) tolerance(weight int64) int64 { return int64(m.leeway.Edge * m.sizeOf(weight)) }

// offer schedules an arc that can leave the tree for when it will be tight.
func (m *Matcher) offer(a arc) {
	if m.confined && !m.isWithin(a.to) {
		return
	}
	speed := m.closing(a)
	if speed == 0 {
		return
	}
	distance := m.distance(a)
	if m.confined && distance != 0 {
		return
	}
	if distance != 0 && m.mayPerturb(a, distance) {
		distance = 0
	}
	time, t := m.now+distance>>(speed-1), m.treeAt(a.from)
	switch {
	case m.opened && distance == 0 && m.inside[a.from] && m.inside[a.to]:
		m.urgent = append(m.urgent, event{time, a})
	case time >= t.horizon:
	case speed == 1 && !m.confined && !m.forest && m.endsInSlack(a):
		t.horizon, t.last = time, a
	default:
		m.events.push(event{time, a}, m.now)
	}
}

// endsInSlack reports whether a path can end with a, which leads to a new node.
func (m *Matcher) endsInSlack(a arc) bool {
	head := &m.vertices[a.to]
	if head.node.isSet() {
		return m.set(head.node).base.edge == noEdge
	}
	return a.add && head.slack > 0
}

// growIn adds the head of a tight arc to a tree.
func (m *Matcher) growIn(tree int32, via arc) {
	n, outer := m.vertices[via.to].node, !m.leavesOuter(via.reversed())
	id := m.addLabel(label{via: via, node: n, tree: tree, size: m.size(n), outer: outer})
	*m.labelSlot(n) = id
	if n.isSet() && !outer && !m.confined {
		m.schedule(event{m.now + m.set(n).price/2, arc{edge: expansion, from: uint32(id)}})
	}
	m.reach(id, outer)
}

// schedule queues the expansion of an inner set.
func (m *Matcher) schedule(e event) {
	if m.opened && e.time == m.now {
		m.emptied = append(m.emptied, labelID(e.from))
	} else {
		m.events.push(e, m.now)
	}
}

// reach offers the arcs that leave a node once a path reaches it as outer or inner.
func (m *Matcher) reach(id labelID, outer bool) {
	n := m.labels[id].node
	if m.confined && m.vertices[m.target.from].node == n && m.leavesOuter(m.target) == outer {
		m.finish(m.target)
	}
	switch {
	case m.found:
	case n.isSet() && outer && m.confined && n == m.major:
		m.offerFromMajor(id)
	case n.isSet() && outer:
		for v := range m.members(n) {
			m.offerEmptying(id, v)
			m.offerArcsOut(id, v)
		}
	case n.isSet():
		if base := m.set(n).base; base.edge != noEdge {
			m.offer(base)
		} else if !m.confined {
			m.finish(base)
		}
	case outer:
		m.offerEmptying(id, uint32(n))
		m.offerArcs(id, uint32(n), true)
	default:
		// The root needs one unit of slack to start the path and another to end it.
		if slack := m.vertices[n].slack; !m.confined && (slack > 1 || slack == 1 && id != m.treeOf(id).first) {
			m.finish(arc{edge: noEdge, from: uint32(n)})
		} else {
			m.offerArcs(id, uint32(n), false)
		}
	}
}

// offerEmptying notes when an outer vertex's price will be 0. From then on it
// can take the root's slack at no cost. If the cost is small, it does so at once.
func (m *Matcher) offerEmptying(id labelID, v uint32) {
	if m.confined {
		return
	}
	l, exit := &m.labels[id], arc{edge: noEdge, from: v, add: true}
	own, inBlossoms := l.shifts(m.now)
	price := m.vertices[v].price + own - inBlossoms
	t := m.treeOf(id)
	if l.via.edge != noEdge && price <= m.tolerance(m.edges[l.via.edge].weight) && price < t.rootPrice/2-(m.now-m.labels[t.first].since) {
		m.finish(exit)
	} else if m.now+price < t.horizon {
		if t.horizon, t.last = m.now+price, exit; m.forest {
			m.events.push(event{t.horizon, exit}, m.now)
		}
	}
}

func (m *Matcher) offerArcs(id labelID, v uint32, add bool) {
	entry := m.labels[m.top(id)].via
	arcs := m.ws.At(v)
	m.work += int64(len(arcs))
	m.prefetch(arcs, add)
	for _, next := range arcs {
		if a := (arc{next.Edge, v, next.To, add}); m.room(a) > 0 && !entry.sameChange(a) {
			m.offer(a)
		}
	}
}

// offerArcsOut is offerArcs both ways for a member of a set. Most of its arcs stay inside.
func (m *Matcher) offerArcsOut(id labelID, v uint32) {
	entry, set := m.labels[m.top(id)].via, m.vertices[v].node
	arcs := m.ws.At(v)
	m.work += int64(len(arcs))
	for _, next := range arcs {
		if m.vertices[next.To].node == set {
			continue
		}
		for _, add := range [2]bool{true, false} {
			if a := (arc{next.Edge, v, next.To, add}); m.room(a) > 0 && !entry.sameChange(a) {
				m.offer(a)
			}
		}
	}
}
