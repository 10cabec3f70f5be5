package blossom

import "context"

// One tree must grow until it meets another root, which takes most of the graph when
// few are left, and it then closes blossoms thousands deep. Trees that grow at once
// meet halfway, while they are still small.

const (
	// A search of up to this many arcs is cheaper alone, as it stays in the cache.
	loneSearchWork = 1 << 12

	// A tree that has read firstTreeWork arcs waits for the next round, which allows
	// four times as many. So none takes in the whole graph while a small one still grows.
	firstTreeWork = 4 * loneSearchWork

	// The labels of ended trees are cleared away once they outnumber the others and
	// this, which spreads the cost of planting all trees again.
	leastEndedLabels = 1 << 16

	// The context is asked once in this many arcs. One event may read a whole set.
	arcsPerCheck = 1 << 14
)

// Finish searches until no vertex has both slack and a price. It returns false if it
// has looked at more arcs than work, a tree needs more than treeWork, or ctx has ended.
func (m *Matcher) Finish(ctx context.Context, work, treeWork int64) bool {
	for allowed := int64(firstSearchWork); allowed <= loneSearchWork; allowed *= 4 {
		for _, root := range m.roots() {
			for m.vertices[root].open() > 0 && m.work < work && ctx.Err() == nil && m.searchFrom(root, allowed) {
			}
		}
	}
	return m.finishInForest(ctx, work, treeWork)
}

func (m *Matcher) finishInForest(ctx context.Context, work, treeWork int64) bool {
	for roots, allowed := m.roots(), int64(firstTreeWork); len(roots) > 0; roots = m.roots() {
		if m.work >= work || allowed > treeWork || ctx.Err() != nil {
			return false
		}
		if m.growForest(ctx, roots, allowed, work) {
			allowed *= 4
		}
	}
	m.open = 0
	return true
}

// growForest grows trees from all roots, and takes the paths that they find, until
// it is time to stop or to start again. It reports whether the trees need more room.
func (m *Matcher) growForest(ctx context.Context, roots []uint32, allowed, work int64) (cramped bool) {
	m.restart()
	m.forest = true
	for _, root := range roots {
		m.events.push(event{0, arc{edge: planting, to: root}}, 0)
	}
	least := max(leastEndedLabels, len(m.vertices)/8)
	augmented, abandoned := 0, 0 // in labels
	for checked := m.work; m.work < work && augmented+abandoned < max(least, len(m.labels)/2); {
		if m.work-checked > arcsPerCheck {
			if checked = m.work; ctx.Err() != nil {
				break
			}
		}
		m.prefetchAhead()
		next, ok := m.events.pop(never)
		if cramped = !ok; cramped {
			break
		}
		m.now = next.time
		labels, before := len(m.labels), m.work
		if m.handle(next); m.found {
			augmented += m.augmentInForest()
		} else if len(m.labels) > labels {
			t := m.treeOf(labelID(labels))
			if t.work += m.work - before; t.work > allowed {
				abandoned += m.abandon(t)
			}
		}
	}
	for i := range m.trees {
		if !m.trees[i].ended {
			m.settle(&m.trees[i])
		}
	}
	m.forest = false
	return cramped || abandoned > augmented
}

// plantRoot starts a tree at v if it needs one. All roots must have prices of the
// same parity, so that the distance between two trees can be halved.
func (m *Matcher) plantRoot(v uint32) {
	switch vertex := &m.vertices[v]; {
	case vertex.open() == 0 || m.labelAt(v) != unlabelled:
	case (vertex.price+m.now)%2 != 0:
		m.events.push(event{m.now + 1, arc{edge: planting, to: v}}, m.now)
	default:
		m.plant(arc{edge: noEdge, to: v})
	}
}

// augmentInForest takes the path, and lets the other trees into the place of those
// that end. It returns how many labels those had.
func (m *Matcher) augmentInForest() (ended int) {
	m.freed = m.freed[:0]
	if ended = m.listFreed(m.treeAt(m.exit.from)); m.exit.edge != noEdge {
		ended += m.listFreed(m.treeAt(m.exit.to))
	}
	m.augment()
	for _, v := range m.freed {
		if m.offerArcsInto(v); m.vertices[v].open() > 0 {
			m.events.push(event{m.now, arc{edge: planting, to: v}}, m.now)
		}
	}
	return ended
}

// abandon ends a tree without a path, and returns how many labels it had.
func (m *Matcher) abandon(t *tree) (ended int) {
	m.freed = m.freed[:0]
	ended = m.listFreed(t)
	m.settle(t)
	for _, v := range m.freed {
		m.offerArcsInto(v)
	}
	return ended
}

func (m *Matcher) listFreed(t *tree) (labels int) {
	for id := t.newest; id != unlabelled; id = m.labels[id].older {
		if l := &m.labels[id]; !l.blossom && !l.expanded {
			for v := range m.members(l.node) {
				m.freed = append(m.freed, v)
			}
		}
		labels++
	}
	return labels
}
