package verify

import (
	"slices"

	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/state/nesting"
)

// A setIndex adds up the prices of the odd sets that hold both ends of an
// edge. Nested sets cost the logarithm of their depth, and the others a step
// for each that holds either end.
type setIndex struct {
	sets      []state.OddSet
	innermost []int32
	nodes     []node
	crossing  [][]int32 // for each vertex, in rising order; nil if no sets cross
}

// A node is a nested set. jump leads to an ancestor whose depth depends only on
// the node's own, as in Myers's skew-binary lists.
type node struct {
	parent, jump, depth int32
	price               total // of the set and all its ancestors
}

func newSetIndex(sets []state.OddSet, vertices int) *setIndex {
	forest := nesting.Of(sets, vertices)
	nodes := make([]node, len(sets)+1)
	nodes[forest.Root] = node{parent: forest.Root, jump: forest.Root}
	for _, s := range forest.Nested {
		parent := nodes[forest.Parent[s]]
		nodes[s] = node{forest.Parent[s], forest.Parent[s], parent.depth + 1, parent.price}
		nodes[s].price.add(sets[s].Price)
		if far := nodes[parent.jump]; parent.depth-far.depth == far.depth-nodes[far.jump].depth {
			nodes[s].jump = far.jump
		}
	}
	slices.Sort(forest.Crossing)
	index := &setIndex{sets: sets, innermost: forest.Innermost, nodes: nodes}
	if len(forest.Crossing) > 0 {
		index.crossing = make([][]int32, vertices)
	}
	for _, s := range forest.Crossing {
		for _, v := range sets[s].Members {
			index.crossing[v] = append(index.crossing[v], s)
		}
	}
	return index
}

func (x *setIndex) priceAround(p state.Pair) total {
	price := x.nodes[x.commonAncestor(x.innermost[p.U], x.innermost[p.V])].price
	if x.crossing == nil {
		return price
	}
	for atU, atV := x.crossing[p.U], x.crossing[p.V]; len(atU) > 0 && len(atV) > 0; {
		switch {
		case atU[0] < atV[0]:
			atU = atU[1:]
		case atU[0] > atV[0]:
			atV = atV[1:]
		default:
			price.add(x.sets[atU[0]].Price)
			atU, atV = atU[1:], atV[1:]
		}
	}
	return price
}

func (x *setIndex) commonAncestor(s, t int32) int32 {
	nodes := x.nodes
	if nodes[s].depth < nodes[t].depth {
		s, t = t, s
	}
	for depth := nodes[t].depth; nodes[s].depth > depth; {
		if nodes[nodes[s].jump].depth >= depth {
			s = nodes[s].jump
		} else {
			s = nodes[s].parent
		}
	}
	for s != t {
		if nodes[s].jump != nodes[t].jump {
			s, t = nodes[s].jump, nodes[t].jump
		} else {
			s, t = nodes[s].parent, nodes[t].parent
		}
	}
	return s
}
