package blossom

import (
	"cmp"
	"slices"

	"github.com/bmstream/bmstream/state"
)

// Prices returns the vertex prices and a laminar family of odd sets. To keep
// the family small, it hands the prices of the sets that save least for their
// size to their members, which raises the bound by at most the share waste.
func (m *Matcher) Prices(waste float64) state.Prices {
	kept := m.worthKeeping(waste * m.magnitude())
	prices := state.Prices{Vertex: make([]float64, len(m.vertices))}
	for v := range m.vertices {
		prices.Vertex[v] = m.price(node(v), 0)
	}
	if len(m.sets) == len(m.unused) {
		return prices
	}

	type visit struct {
		node   node
		within int   // the innermost listed set around it, or -1
		handed int64 // what each member gets from the other sets around it
	}
	var stack []visit
	covered := 0
	for i := range m.sets {
		if set := &m.sets[i]; set.size > 0 && !set.parent.isSet() {
			stack = append(stack, visit{^node(i), -1, 0})
			covered += int(set.size)
		}
	}
	// In depth-first order each set's members are consecutive.
	members := make([]uint32, 0, covered)
	family := listing{innermost: slices.Repeat([]int32{-1}, len(m.vertices))}
	for len(stack) > 0 {
		at := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if !at.node.isSet() {
			members = append(members, uint32(at.node))
			family.innermost[at.node] = int32(at.within)
			prices.Vertex[at.node] = m.price(at.node, at.handed)
			continue
		}
		set := m.set(at.node)
		if kept[^at.node] {
			end := len(members) + int(set.size)
			prices.Sets = append(prices.Sets, state.OddSet{Members: members[len(members):end:end], Price: m.unscaled(float64(set.price))})
			family.parents, family.bases = append(family.parents, int32(at.within)), append(family.bases, set.base)
			at.within = len(prices.Sets) - 1
		} else {
			at.handed += set.price / 2
		}
		for _, child := range set.children {
			stack = append(stack, visit{child, at.within, at.handed})
		}
	}
	if m.ws.Limits != nil {
		m.listBoundaries(family, prices.Sets)
	}
	return prices
}

func (m *Matcher) price(v node, handed int64) float64 {
	if m.offsets != nil {
		handed -= m.offsets[v]
	}
	return m.unscaled(float64(m.vertices[v].price + handed))
}

// worthKeeping drops sets, least saving per member first, while the savings
// lost stay within allowance. A set saves half its price.
func (m *Matcher) worthKeeping(allowance float64) []bool {
	var order []int
	for i := range m.sets {
		if m.sets[i].price > 0 {
			order = append(order, i)
		}
	}
	perMember := func(i int) float64 { return float64(m.sets[i].price) / float64(m.sets[i].size) }
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(perMember(i), perMember(j)) })
	kept := make([]bool, len(m.sets))
	for _, i := range order {
		allowance -= float64(m.sets[i].price / 2)
		kept[i] = allowance < 0
	}
	return kept
}

// A listing is the nesting of the listed sets. A set comes after those around it.
type listing struct {
	innermost []int32 // of each vertex, or -1
	parents   []int32
	bases     []arc
}

// listBoundaries counts first, as those of a deep nest can outweigh the working set.
func (m *Matcher) listBoundaries(family listing, sets []state.OddSet) {
	sizes := make([]int, len(sets))
	m.eachInBoundary(family, func(set int32, _ state.Pair) { sizes[set]++ })
	for i, size := range sizes {
		sets[i].Boundary = slices.Grow(sets[i].Boundary, size)
	}
	m.eachInBoundary(family, func(set int32, pair state.Pair) { sets[set].Boundary = append(sets[set].Boundary, pair) })
}

func (m *Matcher) eachInBoundary(family listing, visit func(set int32, pair state.Pair)) {
	for e, edge := range m.ws.Edges {
		if m.edges[e].limit-m.edges[e].count > 1 {
			continue
		}
		for a, b := family.innermost[edge.U], family.innermost[edge.V]; a != b; {
			if a < b {
				a, b = b, a
			}
			if m.inBoundary(uint32(e), family.bases[a]) {
				visit(a, edge.Pair)
			}
			a = family.parents[a]
		}
	}
}
