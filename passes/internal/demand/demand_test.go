package demand

import (
	"slices"
	"testing"

	"github.com/bmstream/bmstream/state"
)

func TestRequiredPairsComeOffTheLoads(t *testing.T) {
	once, twice := state.Pair{U: 0, V: 1}, state.Pair{U: 1, V: 2}
	problem := state.Problem{B: []uint32{2, 3, 2}, Min: []uint32{2, 1, 0}, Require: []state.Pair{once, twice}}
	rest := Rest(problem, []state.Match{{Pair: once, Count: 1}, {Pair: twice, Count: 2}})
	if !slices.Equal(rest.B, []uint32{1, 1, 1}) || !slices.Equal(rest.Min, []uint32{1, 0, 0}) || !slices.Equal(rest.Forbid, []state.Pair{once}) || problem.B[1] != 3 {
		t.Errorf("%+v is left of %+v", rest, problem)
	}
}

func TestTotalsShowSomeShortages(t *testing.T) {
	b, two, one := []uint32{2, 2, 3}, Sides{2, true, [2]uint64{4, 3}}, Sides{3, false, [2]uint64{7, 0}}
	if prices, found := two.Evident(b, []uint32{2, 2, 0}); !found || !slices.Equal(prices.Vertex, []float64{-1, -1, 1}) {
		t.Errorf("a side that needs more than the other has: %v, %v", prices, found)
	}
	if _, found := two.Evident(b, []uint32{2, 1, 3}); found {
		t.Error("equal needs were called a shortage")
	}
	if prices, found := one.Evident(b, b); !found || len(prices.Sets) != 1 {
		t.Errorf("an odd total: %v, %v", prices, found)
	}
}
