// Package nesting finds which odd sets of a certificate lie inside which, so
// that deeply nested sets can be stored and searched in linear space.
package nesting

import (
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/state/internal/laminar"
)

// A Forest arranges sets by inclusion. A set is named by its index.
type Forest struct {
	Root      int32   // the number of sets; stands for the whole graph
	Nested    []int32 // a laminar family, each set after its parent
	Crossing  []int32 // the others, each of which crosses a nested set
	Parent    []int32 // of each nested set
	Innermost []int32 // the last nested set that holds each vertex, or Root
}

// Of arranges sets, whose members must be distinct and below vertices. It takes time
// in proportion to the sum of their sizes, or to their storage if they share it.
func Of(sets []state.OddSet, vertices int) Forest {
	return Forest(laminar.Arrange(membersOf(sets), vertices))
}

// Pack copies the members of any sets into one list, in which set s begins at
// starts[s]. Sets that share their storage do so there too.
func Pack(sets []state.OddSet, vertices int) (members []uint32, starts []int) {
	return laminar.Pack(membersOf(sets), vertices)
}

func membersOf(sets []state.OddSet) [][]uint32 {
	members := make([][]uint32, len(sets))
	for s := range sets {
		members[s] = sets[s].Members
	}
	return members
}
