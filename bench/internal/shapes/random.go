package shapes

import (
	"math"
	"math/rand/v2"
	"slices"
)

type random struct{ *rand.Rand }

// between draws from low up to, but without, high.
func (r random) between(low, high int) int { return low + r.IntN(high-low) }

// beta draws from Beta(a, b), which is the law of the a-th least of a+b-1 uniform numbers.
func (r random) beta(a, b int) float64 { return sorted(a+b-1, r.Float64)[a-1] }

// picks has each of n choose k distinct ones of m, by random steps around a ring.
func (r random) picks(n, m, k int, visit func(u, v int)) {
	for u := range n {
		at := r.IntN(m)
		for range k {
			at += r.between(1, m/k+1)
			visit(u, at%m)
		}
	}
}

func draws(n int, draw func() float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = draw()
	}
	return values
}

func sorted(n int, draw func() float64) []float64 {
	values := draws(n, draw)
	slices.Sort(values)
	return values
}

// rank counts the sorted values that are below x.
func rank(values []float64, x float64) int {
	at, _ := slices.BinarySearch(values, x)
	return at
}

type point []float64

func points(n, dimensions int, draw func() float64) []point {
	all := make([]point, n)
	for i := range all {
		all[i] = draws(dimensions, draw)
	}
	return all
}

func (p point) distance(q point) float64 {
	var squared float64
	for axis, x := range p {
		squared += (x - q[axis]) * (x - q[axis])
	}
	return math.Sqrt(squared)
}
