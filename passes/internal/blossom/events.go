package blossom

import (
	"github.com/bmstream/bmstream/passes/internal/prefetch"
	"github.com/bmstream/bmstream/passes/internal/radix"
)

// An event names a vertex, and in its note one of its arcs or one of these. Events may
// come early or twice, as each is tested when it is due, but none may come late. So
// whenever steps start to close faster, the vertex at one of their ends is looked at.
const (
	anyArc  = none     // the first of the vertex's arcs may be tight
	ownDual = none - 1 // the node's dual may be at its limit
)

// A vertex with more than fewArcs has an event for each, so that it need not read them all
// each time that one gets tight.
const fewArcs = 48

func (m *matcher) handle(event radix.Entry) {
	switch v := event.Item; {
	case v == none:
		m.plant()
	case event.Note == ownDual:
		m.testLimit(v)
	case event.Note != anyArc:
		m.watchArc(v, event.Note)
	case m.nodes[v].due == event.Key:
		m.look(v)
		m.charge(v)
	}
}

// wake has v looked at before the clock moves on.
func (m *matcher) wake(v uint32) {
	if m.nodes[v].due != m.now {
		prefetch.Items(m.arcsOf(v))
		m.nodes[v].due = m.now
		m.events.Push(radix.Entry{Key: m.now, Item: v, Note: anyArc})
	}
}

// look takes the tight steps at v, and waits for the next.
func (m *matcher) look(v uint32) {
	m.nodes[v].due = never
	from, to := m.first[v], m.first[v+1]
	if to-from > fewArcs {
		for a := from; a < to; a++ {
			m.watchArc(v, a)
		}
		return
	}
	// These loads overlap, where those of tryArc would each wait for the last.
	var sum uint32
	for _, a := range m.arcs[from:to] {
		sum += m.nodes[a.to].leader + m.edges[a.edge].Count
	}
	m.loaded += sum
	soonest := int64(never)
	for a := from; a < to; a++ {
		soonest = min(soonest, m.tryArc(v, m.arcs[a]))
	}
	if soonest < m.nodes[v].due {
		m.nodes[v].due = soonest
		m.events.Push(radix.Entry{Key: soonest, Item: v, Note: anyArc})
	}
}

func (m *matcher) watchArc(v, a uint32) {
	if time := m.tryArc(v, m.arcs[a]); time != never {
		m.events.Push(radix.Entry{Key: time, Item: v, Note: a})
	}
}

// tryArc takes the steps along an arc that are tight and lead somewhere new. Otherwise it
// returns when one will be, at today's rates.
func (m *matcher) tryArc(v uint32, a arc) int64 {
	for {
		here, there := &m.nodes[v], &m.nodes[a.to]
		if here.leader == there.leader {
			return never
		}
		tail, head := &m.nodes[here.leader], &m.nodes[there.leader]
		if tail.rate|head.rate == 0 {
			return never
		}
		edge, s := &m.edges[a.edge], step{a.edge, v, a.to, true}
		room := edge.Limit - edge.Count
		out, in := tail.speed(s, room), head.speed(s, room)
		if room == 0 || out+in <= 0 {
			s.add, room = false, edge.Count
			out, in = tail.speed(s, room), head.speed(s, room)
			if room == 0 || out+in <= 0 {
				return never
			}
		}
		if distance := m.distance(s); distance > 0 {
			return m.now + distance>>uint8(out+in-1)
		}
		if out <= 0 {
			s = s.reversed()
		}
		m.follow(s)
	}
}

// speed is how fast a node brings a step at its edge nearer to tight. A path leaves an
// outer vertex by adding and an inner one by removing. It leaves an inner set by its base,
// and an outer set by any other step, or by a base that has room to be taken twice.
func (n *node) speed(s step, room uint32) int8 {
	if n.set == none && !s.add || n.baseEdge == s.edge && n.baseAdds == s.add && room == 1 {
		return -n.rate
	}
	return n.rate
}

// distance returns how far a step between two nodes is from tight.
func (m *matcher) distance(s step) int64 {
	edge := &m.edges[s.edge]
	full := edge.Count == edge.Limit
	overpaid := m.paid(s.from, s.edge, full) + m.paid(s.to, s.edge, full) - edge.Weight
	if s.add {
		return overpaid
	}
	return -overpaid
}

// paid is what a vertex and its sets pay toward an edge that leaves them. The sets pay for
// the edges that are full, or that their base would fill.
func (m *matcher) paid(v, e uint32, full bool) int64 {
	vertex := &m.nodes[v]
	leader := &m.nodes[vertex.leader]
	if leader.baseEdge == e {
		full = leader.baseAdds
	}
	if full && leader.set != none {
		return vertex.high + m.dualOf(leader)
	}
	return vertex.low - m.dualOf(leader)
}

// limit returns how long a node can go on at its rate: until the vertex that it names is at
// its floor, or until an inner set has no price.
func (m *matcher) limit(leader uint32) (wait int64, v uint32) {
	n := &m.nodes[leader]
	switch {
	case n.rate == outer:
		v = m.nearestFloor(leader)
		return m.price(v) - m.vertices[v].Floor, v
	case n.rate == inner && n.set != none:
		return m.halfPrice(leader), none
	}
	return never, none
}

func (m *matcher) watchLimit(leader uint32) {
	if wait, _ := m.limit(leader); wait <= MostPrice {
		m.events.Push(radix.Entry{Key: m.now + wait, Item: leader, Note: ownDual})
	}
}

func (m *matcher) testLimit(leader uint32) {
	if m.nodes[leader].leader != leader {
		return
	}
	switch wait, v := m.limit(leader); {
	case wait > 0:
	case v == none:
		m.expand(leader)
	default:
		m.endAt(step{none, v, none, true})
	}
}
