package blossom

import "github.com/bmstream/bmstream/state"

// A search spends most of its time waiting for memory, one load after another.
// The loads here have no branch between them, so they overlap.

// prefetch loads the edges of some arcs, and their heads if most will be offered.
func (m *Matcher) prefetch(arcs []state.Arc, heads bool) {
	var sum uint32
	for _, next := range arcs {
		sum += m.edges[next.Edge].count
	}
	if heads {
		for _, next := range arcs {
			sum += m.vertices[next.To].slack + m.ws.First[next.To]
		}
	}
	m.loaded += sum
}

// prefetchAhead loads what the next few events that are due will read.
func (m *Matcher) prefetchAhead() {
	const fewest, most, longest = 3, 16, 24
	q := &m.events
	if q.loaded > q.taken || len(q.due)-q.taken < fewest {
		return
	}
	q.loaded = min(q.taken+most, len(q.due))
	var lists [most][]state.Arc
	events := q.due[q.taken:q.loaded]
	for i := range events {
		arcs := m.ws.At(events[i].to)
		lists[i] = arcs[:min(len(arcs), longest)]
	}
	for _, arcs := range lists[:len(events)] {
		if len(arcs) > 0 {
			m.loaded += arcs[0].To + arcs[len(arcs)-1].To
		}
	}
	for i, arcs := range lists[:len(events)] {
		m.prefetch(arcs, !events[i].add)
	}
}
