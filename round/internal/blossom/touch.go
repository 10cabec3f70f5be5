package blossom

import "github.com/bmstream/bmstream/state"

// A search spends most of its time waiting for memory, one load after another.
// The loads here have no branch between them, so they overlap.

// touch loads the edges of some arcs, and their heads if most will be offered.
func (m *Matcher) touch(arcs []state.Arc, heads bool) {
	var sum uint32
	for _, next := range arcs {
		sum += m.edges[next.Edge].count
	}
	if heads {
		for _, next := range arcs {
			sum += m.vertices[next.To].slack + m.ws.First[next.To]
		}
	}
	m.touched += sum
}

// touchAhead loads what the next few events that are due will read.
func (m *Matcher) touchAhead() {
	const fewest, most, longest = 3, 16, 24
	q := &m.events
	if q.touched > q.taken || len(q.due)-q.taken < fewest {
		return
	}
	q.touched = min(q.taken+most, len(q.due))
	var lists [most][]state.Arc
	events := q.due[q.taken:q.touched]
	for i := range events {
		arcs := m.ws.At(events[i].to)
		lists[i] = arcs[:min(len(arcs), longest)]
	}
	for _, arcs := range lists[:len(events)] {
		if len(arcs) > 0 {
			m.touched += arcs[0].To + arcs[len(arcs)-1].To
		}
	}
	for i, arcs := range lists[:len(events)] {
		m.touch(arcs, !events[i].add)
	}
}
