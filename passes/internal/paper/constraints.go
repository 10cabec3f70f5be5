package paper

import (
	"math"
	"slices"

	"github.com/bmstream/bmstream/oddsets"
	"github.com/bmstream/bmstream/state"
)

// constraints are the rows of the perturbed system Ay ≤ b̃ that are known: every
// vertex, then the odd sets found so far. Vectors over them are in that order.
type constraints struct {
	b     []uint32
	delta float64   // of the perturbation, or 0 where no odd set can be violated
	limit []float64 // b̃
	sets  []oddSet

	around   [][]int32              // for each vertex, the rows of its sets, ascending
	boundary map[state.Pair][]int32 // the rows of the sets that have the edge in F
}

type oddSet struct {
	state.OddSet
	size uint64
}

func newConstraints(b []uint32, delta float64) *constraints {
	c := &constraints{b: b, delta: delta, limit: make([]float64, len(b)), around: make([][]int32, len(b)), boundary: map[state.Pair][]int32{}}
	for v := range b {
		// No edge is ever used at an excluded vertex, so any positive limit will do.
		c.limit[v] = (1 - 4*delta) * float64(max(b[v], 1))
	}
	return c
}

// add makes a row of set, unless it has one or is too large to need one. Its
// boundary must be in support.
func (c *constraints) add(support *state.WorkingSet, set state.OddSet) {
	for _, row := range c.around[set.Members[0]] {
		if known := c.sets[int(row)-len(c.b)]; slices.Equal(known.Members, set.Members) && slices.Equal(known.Boundary, set.Boundary) {
			return
		}
	}
	if _, size := oddsets.Edges(support, set); float64(size)*c.delta <= 1 {
		c.index(oddSet{set, size})
	}
}

func (c *constraints) index(set oddSet) {
	row := int32(len(c.limit))
	c.sets, c.limit = append(c.sets, set), append(c.limit, oddsets.PerturbedLimit(set.size, c.delta))
	for _, v := range set.Members {
		c.around[v] = append(c.around[v], row)
	}
	for _, pair := range set.Boundary {
		c.boundary[pair] = append(c.boundary[pair], row)
	}
}

// dropIdle forgets the odd sets that have no weight.
func (c *constraints) dropIdle(weights []float64) {
	old, vertices := c.sets, len(c.b)
	c.sets, c.limit = nil, c.limit[:vertices]
	clear(c.around)
	clear(c.boundary)
	for i, set := range old {
		if weights[vertices+i] > 0 {
			c.index(set)
		}
	}
}

// setsOver yields the rows of the odd sets that an edge counts towards. An edge
// of G stands for three of Long(G), and this is their sum as Short sees it.
func (c *constraints) setsOver(pair state.Pair, yield func(row int32)) {
	left, right := c.around[pair.U], c.around[pair.V]
	if len(c.boundary) > 0 && len(left)+len(right) > 0 {
		for _, row := range c.boundary[pair] {
			yield(row)
		}
	}
	for len(left) > 0 && len(right) > 0 {
		switch {
		case left[0] < right[0]:
			left = left[1:]
		case left[0] > right[0]:
			right = right[1:]
		default:
			yield(left[0])
			left, right = left[1:], right[1:]
		}
	}
}

// setPrice returns what the odd sets charge for one unit of an edge.
func (c *constraints) setPrice(pair state.Pair, prices []float64) (total float64) {
	c.setsOver(pair, func(row int32) { total += prices[row] })
	return total
}

// cost returns prices·Ay.
func (c *constraints) cost(y solution, prices []float64) (total float64) {
	for _, use := range y {
		total += use.amount * (prices[use.U] + prices[use.V] + c.setPrice(use.Pair, prices))
	}
	return total
}

// ratios returns load over limit, the paper's λ, for each row.
func (c *constraints) ratios(y solution) []float64 {
	ratios := make([]float64, len(c.limit))
	for _, use := range y {
		ratios[use.U] += use.amount
		ratios[use.V] += use.amount
		c.setsOver(use.Pair, func(row int32) { ratios[row] += use.amount })
	}
	for row, limit := range c.limit {
		ratios[row] /= limit
	}
	return ratios
}

// weights returns the multiplicative weights u, scaled so that u·b̃, the paper's
// γ, is 1. Rows so far below the worst that together they could add only delta
// to the cost of an answer get 0.
func (c *constraints) weights(ratios []float64, alpha, delta float64) []float64 {
	worst := slices.Max(ratios)
	threshold := math.Log(float64(len(ratios)) * width / delta)
	weights, total := make([]float64, len(ratios)), 0.0
	for row, ratio := range ratios {
		if below := alpha * (worst - ratio); below <= threshold && (row >= len(c.b) || c.b[row] > 0) {
			weights[row] = math.Exp(-below)
			total += weights[row]
		}
	}
	for row, limit := range c.limit {
		weights[row] /= total * limit
	}
	return weights
}

// dual returns a vector of prices in the form that a certificate takes.
func (c *constraints) dual(prices []float64) state.Prices {
	dual := state.Prices{Vertex: prices[:len(c.b)]}
	for i, set := range c.sets {
		if set.Price = prices[len(c.b)+i]; set.Price > 0 {
			dual.Sets = append(dual.Sets, set.OddSet)
		}
	}
	return dual
}
