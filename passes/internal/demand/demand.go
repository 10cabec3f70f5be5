// Package demand reasons about constraints without reading any edge: what contradicts
// itself, what required pairs leave, and what a proof of infeasibility means in words.
//
// It calls a problem infeasible only for a reason that it can name. Its cost follows the
// vertices, the lists of pairs and the certificate.
package demand

import (
	"fmt"
	"slices"
	"sort"

	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// Conflict says why no rows could meet a resolved problem's constraints, or is empty.
func Conflict(vertices *stream.Vertices, problem state.Problem) string {
	if count := len(problem.Absent); count > 1 {
		return fmt.Sprintf("%s (and %d more like it)", problem.Absent[0], count-1)
	} else if count == 1 {
		return problem.Absent[0]
	}
	for v, least := range problem.Min {
		if least > problem.B[v] {
			return fmt.Sprintf("%s has a minimum of %d, but a b of %d", vertexName(vertices, uint32(v)), least, problem.B[v])
		}
	}
	for _, pair := range problem.Require {
		if _, forbidden := slices.BinarySearchFunc(problem.Forbid, pair, subgraph.Compare); forbidden {
			return fmt.Sprintf("the pair %s is both required and forbidden", pairName(vertices, pair))
		} else if pair.U == pair.V {
			return NoEdge(vertices, pair)
		}
	}
	for v, degree := range Degrees(problem.Require, len(problem.B)) {
		if degree > problem.B[v] {
			return fmt.Sprintf("%s is in %d required pairs, but has a b of %d", vertexName(vertices, uint32(v)), degree, problem.B[v])
		}
	}
	return ""
}

// NoEdge says that a required pair is not an edge.
func NoEdge(vertices *stream.Vertices, pair state.Pair) string {
	return fmt.Sprintf("the required pair %s is not an edge", pairName(vertices, pair))
}

// Degrees counts the pairs at each vertex. It is nil if there are none.
func Degrees(pairs []state.Pair, vertices int) (degrees []uint32) {
	for _, pair := range pairs {
		if degrees == nil {
			degrees = make([]uint32, vertices)
		}
		degrees[pair.U]++
		degrees[pair.V]++
	}
	return degrees
}

// Rest returns the problem that is left once each required pair is used. The count of
// each is its capacity, and one that is used up becomes forbidden.
func Rest(problem state.Problem, required []state.Match) state.Problem {
	problem.B, problem.Min, problem.Forbid = slices.Clone(problem.B), slices.Clone(problem.Min), slices.Clone(problem.Forbid)
	for v, degree := range Degrees(problem.Require, len(problem.B)) {
		if problem.B[v] -= degree; problem.Min != nil {
			problem.Min[v] -= min(degree, problem.Min[v])
		}
	}
	for _, match := range required {
		if match.Count == 1 {
			problem.Forbid = append(problem.Forbid, match.Pair)
		}
	}
	slices.SortFunc(problem.Forbid, subgraph.Compare)
	return problem
}

// Sides tells the two sides apart, and adds up their capacities.
type Sides struct {
	FirstDst uint32
	TwoSided bool
	Total    [2]uint64
}

// SidesOf returns the sides of vertices with capacities b.
func SidesOf(vertices *stream.Vertices, b []uint32) Sides {
	first := sort.Search(len(b), func(v int) bool { return vertices.Side(uint32(v)) == stream.Dst })
	return Sides{uint32(first), vertices.TwoSided(), [2]uint64{sum(b[:first]), sum(b[first:])}}
}

func sum(values []uint32) (total uint64) {
	for _, value := range values {
		total += uint64(value)
	}
	return total
}

// Scarce is the side whose capacity limits the number of uses.
func (s Sides) Scarce() int {
	if s.TwoSided && s.Total[1] < s.Total[0] {
		return 1
	}
	return 0
}

// UnitsPerUse is how much of the scarce side's capacity one use of an edge takes.
func (s Sides) UnitsPerUse() uint64 {
	if s.TwoSided {
		return 1
	}
	return 2
}

// Of returns the part of a list, with an item for each vertex, that is about one side.
func Of[T uint32 | float64](s Sides, side int, items []T) []T {
	if side == 0 {
		return items[:s.FirstDst]
	}
	return items[s.FirstDst:]
}

// Evident returns prices for weights of 0 that cover any edges and yet give a bound below
// 0, if the totals alone show that the minimum loads cannot be met.
func (s Sides) Evident(b, least []uint32) (prices state.Prices, found bool) {
	fill := func(items []float64, price float64) {
		for i := range items {
			items[i] = price
		}
	}
	prices.Vertex = make([]float64, len(b))
	if !s.TwoSided {
		if s.Total[0]%2 == 0 || !slices.Equal(b, least) {
			return prices, false
		}
		all := make([]uint32, len(b))
		for v := range all {
			all[v] = uint32(v)
		}
		fill(prices.Vertex, -1)
		return state.Prices{Vertex: prices.Vertex, Sets: []state.OddSet{{Members: all, Price: 2}}}, true
	}
	for side := range 2 {
		if sum(Of(s, side, least)) > s.Total[1-side] {
			fill(Of(s, side, prices.Vertex), -1)
			fill(Of(s, 1-side, prices.Vertex), 1)
			return prices, true
		}
	}
	return prices, false
}

// Most turns a certificate for weights of 0, under which the scarce side must be full,
// into one for weights of 1, which bounds the number of uses.
func (s Sides) Most(c *state.Certificate, required int) *state.Certificate {
	share := 1 / float64(s.UnitsPerUse())
	scarce := Of(s, s.Scarce(), c.VertexPrice)
	for v := range scarce {
		scarce[v] = (scarce[v] + 1) * share
	}
	for e := range c.EdgePrices {
		c.EdgePrices[e].Price *= share
	}
	for i := range c.OddSets {
		c.OddSets[i].Price *= share
	}
	c.Bound = float64((c.Bound+float64(s.Total[s.Scarce()]))*share) + float64(required)
	return c
}

// Direction returns how each vertex's price moves as the slack price rises by 1, given
// what Most returned.
func (s Sides) Direction(most *state.Certificate) []float64 {
	direction := most.Spread()
	scarce := Of(s, s.Scarce(), direction)
	for v := range scarce {
		scarce[v] = float64(scarce[v]*float64(s.UnitsPerUse())) - 1
	}
	return direction
}
