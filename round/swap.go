package round

import "github.com/bmstream/bmstream/state"

const (
	// leastWanted keeps the paths to the support, where any edge is a good one.
	leastWanted = 0.001

	// Each phase allows twice as many matched edges on each side of a path.
	deepestSwap = 4

	// Vertices are visited in batches, whose arcs are loaded together.
	swapBatch = 128
)

// What a path may do with an edge. A byte for each stays in the cache.
const (
	mayAdd = 1 << iota
	mayRemove
)

// A treeNode is a vertex in a tree of alternating paths.
type treeNode struct {
	vertex uint32
	edge   uint32 // by which it was reached
	parent int32  // the root has none
	root   int32
}

// A forest grows from all the vertices that are short of edges at once. Its
// trees share no vertex, so a phase takes linear time and needs no blossoms.
type forest struct {
	ws           *state.WorkingSet
	counts, left []uint32
	moves        []uint8
	gained       float64

	nodes  []treeNode // the roots, and then level by level
	spent  []bool     // of each root
	place  []int32    // of each vertex: 1 + its treeNode, negated if reached by adding; or 0
	loaded uint32     // keeps early loads from being optimised away
}

// Swap augments a matching along short paths in the support of amounts, until it
// has gained the weight wanted or finds no more. It serves many of the vertices that
// Greedy leaves short of what the amounts give them, in linear time.
func Swap[Amount float32 | float64](ws *state.WorkingSet, amounts []Amount, counts []uint32, wanted float64) {
	left := unused(ws, counts)
	roots := shortOfAmounts(ws, amounts, left)
	if len(roots) == 0 {
		return
	}
	f := forest{ws: ws, counts: counts, left: left, moves: make([]uint8, len(counts)), place: make([]int32, len(left))}
	for e, amount := range amounts {
		f.moves[e] = uint8(min(counts[e], 1)) * mayRemove
		if amount > leastWanted {
			f.moves[e] |= uint8(min(ws.Limit(uint32(e))-counts[e], 1)) * mayAdd
		}
	}
	for depth := 1; depth <= deepestSwap; depth *= 2 {
		f.plant(roots)
		for level, from := 0, 0; level <= 2*depth; level++ {
			to := len(f.nodes)
			for ; from < to; from = min(from+swapBatch, to) {
				if f.gained >= wanted {
					return
				}
				f.visit(from, min(from+swapBatch, to), level%2 == 0, level == 2*depth)
			}
		}
		clear(f.place)
	}
}

// shortOfAmounts lists the vertices that use less of their capacity than the
// amounts do, by half a unit or more.
func shortOfAmounts[Amount float32 | float64](ws *state.WorkingSet, amounts []Amount, left []uint32) (short []uint32) {
	for v, room := range left {
		if room == 0 {
			continue
		}
		var load Amount
		for _, arc := range ws.At(uint32(v)) {
			load += amounts[arc.Edge]
		}
		if load > Amount(ws.B[v]-room)+0.5 {
			short = append(short, uint32(v))
		}
	}
	return short
}

func (f *forest) plant(roots []uint32) {
	f.nodes, f.spent = f.nodes[:0], f.spent[:0]
	for _, v := range roots {
		if f.left[v] > 0 {
			f.nodes, f.spent = append(f.nodes, treeNode{vertex: v, parent: -1, root: int32(len(f.nodes))}), append(f.spent, false)
			f.place[v] = int32(len(f.nodes))
		}
	}
}

// visit goes on from some nodes of one level, by adding edges or by removing them.
func (f *forest) visit(from, to int, adding, last bool) {
	var arcs [swapBatch][]state.Arc
	for i, t := range f.nodes[from:to] {
		if !f.spent[t.root] {
			arcs[i] = f.ws.At(t.vertex)
		}
	}
	for i := range to - from {
		if len(arcs[i]) > 0 {
			f.loaded += arcs[i][0].To + arcs[i][len(arcs[i])-1].To
		}
	}
	for i := range to - from {
		for _, arc := range arcs[i] {
			f.loaded += uint32(f.moves[arc.Edge]) + uint32(f.place[arc.To])
		}
	}
	for i := range to - from {
		at, root := int32(from+i), f.nodes[from+i].root
		for _, arc := range arcs[i] {
			if f.spent[root] {
				break
			}
			switch place, moves := f.place[arc.To], f.moves[arc.Edge]; {
			case !adding:
				if place == 0 && moves&mayRemove != 0 {
					f.nodes = append(f.nodes, treeNode{arc.To, arc.Edge, at, root})
					f.place[arc.To] = int32(len(f.nodes))
				}
			case moves&mayAdd == 0 || place < 0:
			case place > 0:
				if other := f.nodes[place-1].root; other != root && !f.spent[other] {
					f.join(arc.Edge, at, place-1)
				}
			case f.left[arc.To] > 0:
				f.nodes = append(f.nodes, treeNode{vertex: arc.To, parent: -1, root: root})
				f.join(arc.Edge, at, int32(len(f.nodes)-1))
				f.nodes = f.nodes[:len(f.nodes)-1]
			case !last:
				f.nodes = append(f.nodes, treeNode{arc.To, arc.Edge, at, root})
				f.place[arc.To] = -int32(len(f.nodes))
			}
		}
	}
}

// join takes the path through an edge between two nodes, if it gains weight.
func (f *forest) join(edge uint32, a, b int32) {
	gain := f.ws.Edges[edge].Weight
	for _, at := range [2]int32{a, b} {
		for ; f.nodes[at].parent >= 0; at = f.nodes[f.nodes[at].parent].parent {
			gain += f.ws.Edges[f.nodes[f.nodes[at].parent].edge].Weight - f.ws.Edges[f.nodes[at].edge].Weight
		}
	}
	if gain <= 0 {
		return
	}
	f.gained += gain
	f.count(edge, f.counts[edge]+1)
	for _, at := range [2]int32{a, b} {
		f.spent[f.nodes[at].root] = true
		for ; f.nodes[at].parent >= 0; at = f.nodes[f.nodes[at].parent].parent {
			removed, added := f.nodes[at].edge, f.nodes[f.nodes[at].parent].edge
			f.count(removed, f.counts[removed]-1)
			f.count(added, f.counts[added]+1)
		}
		f.left[f.nodes[at].vertex]--
	}
}

func (f *forest) count(e, count uint32) {
	f.counts[e] = count
	f.moves[e] = uint8(min(count, 1))*mayRemove | uint8(min(f.ws.Limit(e)-count, 1))*mayAdd
}
