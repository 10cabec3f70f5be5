// Package nesting finds which odd sets of a certificate lie inside which, so
// that deeply nested sets can be stored and searched in linear space.
package nesting

import (
	"cmp"
	"slices"

	"github.com/bmstream/bmstream/state"
)

// A Forest arranges sets by inclusion. A set is named by its index.
type Forest struct {
	Root      int32   // the number of sets; stands for the whole graph
	Nested    []int32 // a laminar family, each set after its parent
	Crossing  []int32 // the others, each of which crosses a nested set
	Parent    []int32 // of each nested set
	Innermost []int32 // the last nested set that holds each vertex, or Root
}

// Of arranges sets, whose members must be distinct and below vertices. It
// takes time in proportion to the sum of their sizes.
func Of(sets []state.OddSet, vertices int) Forest {
	f := Forest{Root: int32(len(sets)), Parent: make([]int32, len(sets))}
	f.Innermost = slices.Repeat([]int32{f.Root}, vertices)
	largestFirst := make([]int32, len(sets))
	for s := range largestFirst {
		largestFirst[s] = int32(s)
	}
	slices.SortFunc(largestFirst, func(s, t int32) int {
		return cmp.Or(len(sets[t].Members)-len(sets[s].Members), cmp.Compare(s, t))
	})
	for _, s := range largestFirst {
		members, parent := sets[s].Members, f.Root
		if len(members) > 0 {
			parent = f.Innermost[members[0]]
		}
		if slices.ContainsFunc(members, func(v uint32) bool { return f.Innermost[v] != parent }) {
			f.Crossing = append(f.Crossing, s)
			continue
		}
		f.Nested, f.Parent[s] = append(f.Nested, s), parent
		for _, v := range members {
			f.Innermost[v] = s
		}
	}
	return f
}
