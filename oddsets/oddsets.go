// Package oddsets finds the odd-set constraints that a fractional b-matching
// violates. It is exact: Ahn and Guha's Algorithm 3, with weighted flows in
// place of their parallel edges.
//
// An odd set is a set U of vertices and a set F of capacitated edges that leave
// it, whose size b(U) + c(F) is odd. Its load is the sum of y over the edges
// inside U or in F, and in a b-matching that is at most (size - 1)/2. This is
// what an odd set of the paper's Long(G) says about G, so that graph is never
// built.
//
// Throughout, y has an entry for each edge of the working set and respects the
// capacities of vertices and edges. The sets returned have sorted members and
// boundaries, and no price.
package oddsets

import (
	"context"
	"fmt"
	"slices"

	"github.com/bmstream/bmstream/state"
)

// MinDelta is the finest perturbation whose effect float64 still resolves.
const MinDelta = 1.0 / 2048

// Violated returns odd sets whose load exceeds 1 + margin times their limit.
// They share no vertex, and every other such set shares a vertex with one of
// them (the paper's Lemma 19). So none is returned only if
// none exists.
//
// No flow spreads over much more than 1/margin vertices, so for a fixed positive
// margin the time is near linear. With margin 0 it may be cubic.
func Violated(ctx context.Context, ws *state.WorkingSet, y []float64, margin float64) ([]state.OddSet, error) {
	return newFinder(ws, y).maximal(ctx, line{1 + margin, 1 + margin})
}

// PerturbedLimit is the paper's b̃ for an odd set of this size: its limit, less a
// term that grows with the square of the size and makes the worst sets nest.
func PerturbedLimit(size uint64, delta float64) float64 {
	scaled := delta * float64(size)
	return float64(size/2) - scaled*scaled/4
}

// MostViolated is the paper's Theorem 6, for delta from [MinDelta] to 1/16. Among the
// odd sets of size at most 1/delta it returns the greatest ratio of load to
// [PerturbedLimit], and the sets within delta³/10 of that, which are laminar.
// If no ratio exceeds 1 + 3·delta it returns that number and no sets.
//
// With edge capacities, sets of one size may overlap, as when they differ by a
// vertex that F fills. One of those stands for the others.
func MostViolated(ctx context.Context, ws *state.WorkingSet, y []float64, delta float64) (sets []state.OddSet, ratio float64, err error) {
	if !(delta >= MinDelta && delta <= 1.0/16) {
		return nil, 0, fmt.Errorf("delta is %v; it must be from %v to 1/16", delta, MinDelta)
	}
	search := ratioSearch{finder: newFinder(ws, y), delta: delta, ratio: 1 + 3*delta}
	if _, err = search.within(ctx, 0); err == nil && search.ratio > 1+3*delta {
		sets, err = search.within(ctx, delta*delta*delta/10)
	}
	return sets, search.ratio, err
}

type ratioSearch struct {
	*finder
	delta float64
	ratio float64 // the greatest seen
}

// within returns sets whose ratio exceeds s.ratio - window, raising s.ratio as
// it goes. With no window it therefore ends on the greatest ratio, which takes
// the place of the paper's binary search.
//
// The paper tries each size in turn. The perturbed limit is concave in the size,
// so one search under its chord can rule out a whole range of sizes.
func (s *ratioSearch) within(ctx context.Context, window float64) (sets []state.OddSet, err error) {
	type sizes struct{ low, high uint64 } // both odd
	pending := []sizes{{3, (uint64(1/s.delta) - 1) | 1}}
	for len(pending) > 0 {
		next := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		level, curvature := s.ratio-window, s.delta*s.delta/2
		low, high := float64(next.low), float64(next.high)
		found, err := s.maximal(ctx, line{level * (1 - curvature*(low+high)), level * (1 - curvature*low*high)})
		if err != nil {
			return nil, err
		}
		before := s.ratio
		for _, set := range found {
			s.ratio = max(s.ratio, s.ratioOf(set))
		}
		switch {
		case len(found) == 0:
		case s.ratio > before:
			pending = append(pending, next)
		case next.low == next.high:
			sets = append(sets, found...)
		default:
			middle := (next.low+next.high-2)/2 | 1
			pending = append(pending, sizes{middle + 2, next.high}, sizes{next.low, middle})
		}
	}
	return sets, nil
}

func (s *ratioSearch) ratioOf(set state.OddSet) float64 {
	edges, size := Edges(s.ws, set)
	load := 0.0
	for _, e := range edges {
		load += s.y[e]
	}
	return load / PerturbedLimit(size, s.delta)
}

// Edges returns the edges of ws that count towards the load of set, and its
// size. The members must be sorted, and the boundary capacitated edges of ws.
func Edges(ws *state.WorkingSet, set state.OddSet) (edges []uint32, size uint64) {
	for i, v := range set.Members {
		size += uint64(ws.B[v])
		for _, arc := range ws.At(v) {
			if _, inside := slices.BinarySearch(set.Members[:i], arc.To); inside {
				edges = append(edges, arc.Edge)
			}
		}
	}
	for _, pair := range set.Boundary {
		e, _ := ws.Find(pair.U, pair.V)
		edges, size = append(edges, e), size+uint64(ws.Limit(e))
	}
	return edges, size
}
