package scan

import (
	"cmp"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/parallel"
	"github.com/bmstream/bmstream/state"
)

// A skipList knows the pairs that a scan passes over.
type skipList struct {
	known           pairIndex[state.Edge]
	forbidden, only pairIndex[state.Pair]
}

func newSkipList(r *Request) *skipList {
	if len(r.Known)+len(r.Problem.Forbid)+len(r.Only) == 0 {
		return nil
	}
	n := len(r.Problem.B)
	return &skipList{indexPairs(r.Known, n, pairOfEdge), indexPairs(r.Problem.Forbid, n, itself), indexPairs(r.Only, n, itself)}
}

func pairOfEdge(edge state.Edge) state.Pair { return edge.Pair }

func itself(pair state.Pair) state.Pair { return pair }

func (l *skipList) has(u, v uint32) bool {
	u, v = min(u, v), max(u, v)
	byEnd := func(pair state.Pair, v uint32) int { return cmp.Compare(pair.V, v) }
	_, known := slices.BinarySearchFunc(l.known.from(u), v, func(edge state.Edge, v uint32) int { return byEnd(edge.Pair, v) })
	_, forbidden := slices.BinarySearchFunc(l.forbidden.from(u), v, byEnd)
	_, wanted := slices.BinarySearchFunc(l.only.from(u), v, byEnd)
	return known || forbidden || l.only.first != nil && !wanted
}

// A pairIndex finds the items of a lower end in a list that is sorted by pair.
type pairIndex[T state.Edge | state.Pair] struct {
	items []T
	first []uint32
}

func indexPairs[T state.Edge | state.Pair](items []T, vertices int, pair func(T) state.Pair) pairIndex[T] {
	if len(items) == 0 {
		return pairIndex[T]{}
	}
	degrees := make([]uint32, vertices)
	for _, item := range items {
		degrees[pair(item).U]++
	}
	return pairIndex[T]{items, parallel.Offsets([][]uint32{degrees})}
}

func (x *pairIndex[T]) from(u uint32) []T {
	if x.first == nil {
		return nil
	}
	return x.items[x.first[u]:x.first[u+1]]
}
