package baseline

import (
	"math"
	"slices"
	"sync/atomic"
)

// A Mode says how far ahead a vertex orders its edges. It does not change the result.
type Mode uint8

const (
	// Unsorted searches all of a vertex's edges for just those that it needs.
	Unsorted Mode = iota
	// Sorted keeps a sorted run of the best, and doubles it when it is used up.
	Sorted
)

// runPerUnit sizes the first sorted run, since not every proposal is accepted.
const runPerUnit = 3

// A threshold is what a proposal to a vertex must beat. It only rises. The vertex
// is stored first and loaded last, so a reader never rejects too much.
type threshold struct {
	weight atomic.Uint64 // its bits, which order as positive weights do
	vertex atomic.Uint32
}

func (t *threshold) raise(p proposal) {
	t.vertex.Store(p.vertex)
	t.weight.Store(math.Float64bits(p.weight))
}

func (t *threshold) close() { t.raise(proposal{weight: math.Inf(1)}) }

func (t *threshold) admits(weight float64, from uint32) bool {
	own, least := math.Float64bits(weight), t.weight.Load()
	return own > least || own == least && from > t.vertex.Load()
}

// choices yield each vertex's edges from the best down, and skip those that the
// other end would refuse. They reorder the adjacency.
type choices struct {
	graph      adjacency
	mode       Mode
	thresholds []threshold
	cursors    []cursor
}

// A vertex's arcs before next are used, and those from there to sorted are in order.
type cursor struct{ next, sorted uint32 }

func newChoices(graph adjacency, b []uint32, mode Mode) choices {
	c := choices{graph, mode, make([]threshold, len(b)), make([]cursor, len(b))}
	for v := range b {
		if b[v] == 0 {
			c.thresholds[v].close()
		}
	}
	return c
}

// A chooser is one goroutine's use of the choices.
type chooser struct {
	*choices
	best heap
	arcs []uint32
}

// peek returns the best edge left to u, which needs so many more.
func (c *chooser) peek(u uint32, needed int) (p proposal, found bool) {
	to, weights := c.graph.at(u)
	at := &c.cursors[u]
	for ; int(at.next) < len(to); at.next++ {
		if at.next == at.sorted {
			if c.mode == Sorted {
				needed = max(runPerUnit*needed, int(at.sorted))
			}
			count := c.bringForward(u, to[at.next:], weights[at.next:], needed)
			if count == 0 {
				at.next = uint32(len(to))
				break
			}
			at.sorted += uint32(count)
		}
		if v, weight := to[at.next], weights[at.next]; c.thresholds[v].admits(weight, u) {
			return proposal{weight: weight, vertex: v}, true
		}
	}
	return proposal{}, false
}

// bringForward moves up to wanted of the best arcs to the front, in order.
func (c *chooser) bringForward(u uint32, to []uint32, weights []float64, wanted int) (count int) {
	wanted = min(wanted, len(to))
	c.best = slices.Grow(c.best[:0], wanted)[:wanted]
	best := c.best
	clear(best)
	worst := math.SmallestNonzeroFloat64
	// In a sorted file the winners of ties come last, and should be met first.
	for i, weight := range slices.Backward(weights) {
		if weight < worst {
			continue
		}
		switch p := (proposal{weight, to[i], uint32(i)}); {
		case !p.beats(best[0]):
		case c.thresholds[p.vertex].admits(weight, u):
			best.replaceWorst(p)
			worst = max(worst, best[0].weight)
		default:
			weights[i] = 0 // Refused for good, so no later search pays that cache miss.
		}
	}
	chosen := best.sort()

	// The arcs at the front that were not chosen take the places of those that were.
	c.arcs = c.arcs[:0]
	for _, p := range chosen {
		if weights[p.arc] = 0; int(p.arc) >= len(chosen) {
			c.arcs = append(c.arcs, p.arc)
		}
	}
	free := c.arcs
	for i, p := range chosen {
		if weights[i] > 0 {
			to[free[0]], weights[free[0]], free = to[i], weights[i], free[1:]
		}
		to[i], weights[i] = p.vertex, p.weight
	}
	return len(chosen)
}
