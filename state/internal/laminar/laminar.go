// Package laminar arranges sets of vertices by inclusion. Odd sets can nest as deep
// as the graph is large, and then share their storage. Where they do, the time here
// is linear in that storage, and otherwise in the sum of their sizes.
package laminar

import (
	"cmp"
	"slices"
)

// A Forest is described at nesting.Forest.
type Forest struct {
	Root                                int32
	Nested, Crossing, Parent, Innermost []int32
}

func largestFirst(sets [][]uint32) []int32 {
	order := make([]int32, len(sets))
	for s := range order {
		order[s] = int32(s)
	}
	slices.SortFunc(order, func(s, t int32) int { return cmp.Or(len(sets[t])-len(sets[s]), cmp.Compare(s, t)) })
	return order
}

// Pack copies the sets into one list, in which set s begins at starts[s]. A set that
// is stored as a part of another is not copied again. Any members will do.
func Pack(sets [][]uint32, vertices int) (members []uint32, starts []int) {
	if len(sets) == 0 {
		return nil, nil
	}
	// The last set that was copied with each vertex in it, from 1, and its place there.
	type place struct{ set, at int32 }
	places, starts := make([]place, vertices), make([]int, len(sets))
	for _, s := range largestFirst(sets) {
		set := sets[s]
		if len(set) > 0 && int64(set[0]) < int64(vertices) && places[set[0]].set > 0 {
			p := places[set[0]]
			if rest := sets[p.set-1][p.at:]; &rest[0] == &set[0] && len(rest) >= len(set) {
				starts[s] = starts[p.set-1] + int(p.at)
				continue
			}
		}
		starts[s], members = len(members), append(members, set...)
		for at, v := range set {
			if int64(v) < int64(vertices) {
				places[v] = place{s + 1, int32(at)}
			}
		}
	}
	return members, starts
}

// Arrange takes sets whose members are distinct and below vertices.
func Arrange(sets [][]uint32, vertices int) Forest {
	f := Forest{Root: int32(len(sets)), Parent: make([]int32, len(sets))}
	order := largestFirst(sets)
	if f.Innermost = slices.Repeat([]int32{f.Root}, vertices); f.arrangeRuns(sets, slices.Clone(order)) {
		f.Nested = order
		return f
	}
	f.Innermost = slices.Repeat([]int32{f.Root}, vertices)
	for _, s := range order {
		members, parent := sets[s], f.Root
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

// arrangeRuns sweeps the packed list with a stack of the sets that are open. It
// returns false if a vertex comes twice or two runs cross.
func (f *Forest) arrangeRuns(sets [][]uint32, order []int32) bool {
	members, starts := Pack(sets, len(f.Innermost))
	end := func(s int32) int { return starts[s] + len(sets[s]) }
	slices.SortStableFunc(order, func(s, t int32) int { return starts[s] - starts[t] })
	open := f.Root
	for at, v := range members {
		for open != f.Root && end(open) <= at {
			open = f.Parent[open]
		}
		for ; len(order) > 0 && starts[order[0]] == at; order = order[1:] {
			if open != f.Root && end(order[0]) > end(open) {
				return false
			}
			f.Parent[order[0]], open = open, order[0]
		}
		if f.Innermost[v] != f.Root {
			return false
		}
		f.Innermost[v] = open
	}
	return len(order) == 0
}
