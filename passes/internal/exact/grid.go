// Package exact turns optimal prices into a certificate that proves the optimum.
//
// If all weights are multiples of one unit, the optimal prices are multiples of half
// of it, and a bound that is less than a unit above the weight is a proof. The sums
// are then taken in integers. Otherwise the bound must come within 10^-12 of the weight.
//
// A proof takes a sweep of the working set and its odd sets.
package exact

import (
	"math"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/parallel"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/state"
)

// A Grid is the steps in which weights and prices come.
type Grid struct {
	PerOne float64 // how many units make a weight of 1, or 0 if the weights have no unit

	// margin is the share by which a certificate's prices are raised, so that sums in
	// any order cover the weights. Whole and half numbers need none.
	margin float64
}

const (
	mostWhole = 1 << 53

	// A decimal price is no float64, and has to be rounded up. Up to mostUnits, a
	// verifier can tell which price was meant.
	mostUnits = 1 << 45

	mostPlaces = 22 // the last power of ten that is a float64
)

// The margins of a grid of decimals and of none. The second absorbs near ties, and
// shrinks as far as leastMargin where negative prices make it count for more.
const (
	decimalMargin = 0x1p-48
	freeMargin    = 0x1p-42
	leastMargin   = 0x1p-50
)

// placesOf returns the decimal places that a weight needs, if those are at least some.
func placesOf(weight float64, least int) int {
	for perOne := math.Pow10(least); least <= mostPlaces && math.RoundToEven(weight*perOne)/perOne != weight; perOne *= 10 {
		least++
	}
	return least
}

// GridOf returns the coarsest grid of the weights of a graph and of the required edges,
// and an edge that needs it, if there is any edge. heaviest is the source's largest weight
// without its sign.
func GridOf(g *subgraph.Graph, required []state.Match, heaviest float64) (grid Grid, finest int) {
	type need struct{ places, edge int }
	places := 0
	for _, part := range parallel.Collect(g.Threads, len(g.Edges), func(lo, hi int) (most need) {
		for e := lo; e < hi; e++ {
			if places := placesOf(g.Edges[e].Weight, most.places); places > most.places {
				most = need{places, e}
			}
		}
		return most
	}) {
		if part.places > places {
			places, finest = part.places, part.edge
		}
	}
	for _, match := range required {
		places = placesOf(match.Weight, places)
	}
	switch perOne := math.Pow10(places); {
	case places == 0 && heaviest <= mostWhole:
		return Grid{PerOne: 1}, finest
	case places <= mostPlaces && heaviest*perOne <= mostUnits:
		return Grid{perOne, decimalMargin}, finest
	}
	return Free(), finest
}

// Free returns the grid of weights that have no unit.
func Free() Grid { return Grid{margin: freeMargin} }

// For returns the grid with a margin that suits some prices, if their bound is about weight.
func (grid Grid) For(b []uint32, prices []float64, weight float64) Grid {
	if grid.PerOne > 0 || !slices.ContainsFunc(prices, func(price float64) bool { return price < 0 }) {
		return grid
	}
	sizes := 0.0
	for v, price := range prices {
		sizes += float64(float64(b[v]) * math.Abs(price))
	}
	// The sets and the slack prices come to as much again.
	if grid.margin *= math.Abs(weight) / (2 * sizes); !(grid.margin > leastMargin) {
		grid.margin = leastMargin
	}
	grid.margin = min(grid.margin, freeMargin)
	return grid
}

// Above returns the least weight on the grid that is at least x.
func (grid Grid) Above(x float64) float64 {
	if grid.PerOne == 0 {
		return x
	}
	return math.Ceil(x*grid.PerOne*(1-decimalMargin)) / grid.PerOne
}

// units returns a weight or a price in units. Without a grid it stays as it is.
func (grid Grid) units(x float64) float64 {
	if grid.PerOne <= 1 {
		return x
	}
	return math.RoundToEven(2*grid.PerOne*x) / 2
}

// price turns units back into a price, raised by some margins.
func (grid Grid) price(units, margins float64) float64 {
	// Slack prices are powers of two, and many vertices are at minus theirs. A margin on
	// those would add up to far more than the weight's.
	if fraction, _ := math.Frexp(units); grid.margin < freeMargin && grid.PerOne == 0 && math.Abs(fraction) == 0.5 {
		return units
	}
	return units / max(grid.PerOne, 1) * (1 + math.Copysign(margins*grid.margin, units))
}

// MapPrices returns a copy of some prices, each changed by to.
func MapPrices(prices state.Prices, to func(float64) float64) state.Prices {
	mapped := state.Prices{Vertex: slices.Clone(prices.Vertex), Sets: slices.Clone(prices.Sets)}
	for v, price := range mapped.Vertex {
		mapped.Vertex[v] = to(price)
	}
	for i := range mapped.Sets {
		mapped.Sets[i].Price = to(mapped.Sets[i].Price)
	}
	return mapped
}

// ForScan returns the prices for a scan to test. They have half the margin, so the
// certificate covers every edge that they do.
func (grid Grid) ForScan(optimal state.Prices) state.Prices {
	return MapPrices(optimal, func(price float64) float64 { return grid.price(grid.units(price), 0.5) })
}
