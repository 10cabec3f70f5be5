package paper

import (
	"slices"

	"github.com/bmstream/bmstream/passes/internal/greedy"
	"github.com/bmstream/bmstream/state"
)

// A use is an amount of an edge.
type use struct {
	state.Edge
	capacity uint32 // state.Unlimited if the capacity of an end implies it
	amount   float64
}

func (u use) limited() bool { return u.capacity != state.Unlimited }

// A solution is a vector y, sorted by pair. It respects the capacities of the
// edges but may exceed those of the vertices. It is never changed in place.
type solution []use

// blend returns p·a + q·b.
func blend(p float64, a solution, q float64, b solution) solution {
	sum := make(solution, 0, len(a)+len(b))
	for len(a) > 0 || len(b) > 0 {
		var next use
		switch {
		case len(a) > 0 && len(b) > 0 && a[0].Pair == b[0].Pair:
			next = a[0]
			next.amount = p*a[0].amount + q*b[0].amount
			a, b = a[1:], b[1:]
		case len(b) == 0 || len(a) > 0 && greedy.ComparePairs(a[0].Pair, b[0].Pair) < 0:
			next, a = a[0], a[1:]
			next.amount *= p
		default:
			next, b = b[0], b[1:]
			next.amount *= q
		}
		sum = append(sum, next)
	}
	return sum
}

func (y solution) scaled(factor float64) solution { return blend(factor, y, 0, nil) }

func (y solution) weight() (total float64) {
	for _, use := range y {
		total += use.Weight * use.amount
	}
	return total
}

// amounts returns y/scale as a vector over its support.
func (y solution) amounts(scale float64) []float64 {
	amounts := make([]float64, len(y))
	for e, use := range y {
		amounts[e] = use.amount / scale
	}
	return amounts
}

// with returns the edges of y with other amounts.
func (y solution) with(amounts []float64) solution {
	y = slices.Clone(y)
	for e := range y {
		y[e].amount = amounts[e]
	}
	return y
}

// support indexes the edges of y.
func (y solution) support(b []uint32) *state.WorkingSet {
	edges, capacities := make([]state.Edge, len(y)), make([]uint32, len(y))
	for e, use := range y {
		edges[e], capacities[e] = use.Edge, use.capacity
	}
	return state.NewWorkingSet(b, edges, capacities)
}

// fullness returns the greatest share of its capacity that a vertex or an edge
// uses.
func (y solution) fullness(b []uint32) (most float64) {
	load := make([]float64, len(b))
	for _, use := range y {
		load[use.U] += use.amount
		load[use.V] += use.amount
		most = max(most, load[use.U]/float64(b[use.U]), load[use.V]/float64(b[use.V]), use.amount/float64(use.capacity))
	}
	return most
}
