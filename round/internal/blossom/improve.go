package blossom

import (
	"context"
)

// A Goal says when to stop improving.
type Goal struct {
	Gap    float64 // stop at this gap,
	Weight float64 // or at this weight,
	Work   int64   // or after looking at this many arcs
}

// firstSearchWork is how many arcs a search may look at in the first sweep.
const firstSearchWork = 256

// Improve searches from the vertices that have both slack and a price, cheap
// searches first. It reports whether it ran out of such vertices, in which case
// only less perturbing and larger sets can narrow the gap. The matching and the
// prices are valid whenever it returns, also when ctx has ended.
func (m *Matcher) Improve(ctx context.Context, goal Goal) (exhausted bool) {
	enough := m.scaled(goal.Weight)
	roots := m.roots()
	for allowed := int64(firstSearchWork); len(roots) > 0; allowed *= 4 {
		// Roots below this share of the gap cannot add up to much.
		negligible := goal.Gap * m.weight / float64(8*len(roots))
		unfinished := roots[:0]
		for _, root := range roots {
			for m.vertices[root].open() > negligible {
				if m.weight >= enough || m.Gap() <= goal.Gap || m.work >= goal.Work || ctx.Err() != nil {
					return false
				}
				// More searches cannot make up for the perturbing.
				if m.open < m.perturbed/4 && m.perturbed > goal.Gap*m.weight {
					return true
				}
				slack := m.vertices[root].slack
				if !m.searchFrom(root, allowed) {
					unfinished = append(unfinished, root)
				}
				if m.vertices[root].slack == slack {
					break
				}
			}
		}
		roots = unfinished
	}
	return m.Gap() > goal.Gap && m.weight < enough
}

func (m *Matcher) roots() []uint32 {
	roots := make([]uint32, 0, len(m.vertices)/8)
	for v := range m.vertices {
		if m.vertices[v].open() > 0 {
			roots = append(roots, uint32(v))
		}
	}
	return roots
}

// searchFrom grows a tree from root until it finds a path or has looked at
// allowed arcs, then moves the prices and takes the path.
func (m *Matcher) searchFrom(root uint32, allowed int64) (found bool) {
	m.restart()
	m.plant(arc{edge: noEdge, to: root})
	m.run(m.work + allowed)
	if found = m.found; found {
		m.augment()
	} else {
		m.settle(&m.trees[0])
	}
	return found
}
