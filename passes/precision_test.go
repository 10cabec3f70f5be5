package passes_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bmstream/bmstream/passes"
	"github.com/bmstream/bmstream/passes/internal/incumbent"
	"github.com/bmstream/bmstream/state"
)

// assignment returns all pairs of two sides of n vertices, to be matched at least cost.
func assignment(n int, cost func(u, v uint32) float64) constrained {
	c := constrained{sources: n, problem: state.Problem{B: slices.Repeat([]uint32{1}, 2*n), Minimize: true}}
	for u := range uint32(n) {
		for v := range uint32(n) {
			if w := cost(u, v); !math.IsInf(w, 0) {
				c.add(u, uint32(n)+v, w, 1)
			}
		}
	}
	return c
}

func TestProhibitiveCostsGiveTheAnswerOfMissingPairs(t *testing.T) {
	// The larger does not fit in the working set.
	for _, n := range []int{60, 1100} {
		with := func(prohibitive float64) constrained {
			rng := rand.New(rand.NewPCG(1, 2))
			return assignment(n, func(_, _ uint32) float64 {
				if cost := rng.Float64(); rng.IntN(3) > 0 {
					return cost
				}
				return prohibitive
			})
		}
		missing := with(math.Inf(1))
		optimum := solveConstrained(t, missing.source(t), missing.problem, passes.Options{Exact: true}).Weight
		for _, prohibitive := range []float64{1e6, 1e100, math.MaxFloat64} {
			c := with(prohibitive)
			for _, c.sources = range []int{n, 0} {
				c.optimum = optimum
				t.Run(fmt.Sprint(n, prohibitive, c.sources), c.checkEveryWay)
			}
		}
	}
}

func TestACostThatOverflowsIsAnError(t *testing.T) {
	c := assignment(5, func(u, v uint32) float64 {
		if u < 2 {
			return math.MaxFloat64
		}
		return float64(u * v)
	})
	if _, err := passes.Solve(t.Context(), c.source(t), c.problem, passes.Options{}); !errors.Is(err, incumbent.ErrOverflow) {
		t.Fatal(err)
	}
}

func TestCostsOfThirtyDecadesAreSolvedExactly(t *testing.T) {
	for seed := range uint64(seeds) {
		rng := rand.New(rand.NewPCG(seed, 3))
		c := randomConstrained(seed, 3+int(seed%6), 0.7)
		for e := range c.rows.Weight {
			c.rows.Weight[e] = math.Pow(10, 30*rng.Float64()-15)
		}
		c.problem.Minimize = true
		result := solveConstrained(t, c.source(t), c.problem, passes.Options{Exact: true})
		if optimum := c.bruteForce(); result.NoMatching != math.IsNaN(optimum) || math.Abs(result.Weight-optimum) > 1e-12*optimum {
			t.Fatalf("seed %d: cost %v, but the optimum is %v", seed, result.Weight, optimum)
		}
	}
}
