// Package exact turns optimal prices into a certificate that proves the optimum.
//
// If all weights are multiples of one unit, the optimal prices are multiples of half
// of it, and a bound that is less than a unit above the weight is a proof. The sums
// are then taken in integers. Otherwise the bound must come within 10^-12 of the weight.
package exact

import (
	"math"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/parallel"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/state"
)

// A Grid is how many units make a weight of 1, or 0 if the weights have no unit.
type Grid float64

const (
	mostWhole = 1 << 53

	// A decimal price is no float64, and has to be rounded up. Up to mostUnits, a
	// verifier can tell which price was meant.
	mostUnits = 1 << 45

	mostPlaces = 22 // the last power of ten that is a float64
)

// GridOf returns the coarsest grid of a graph's weights, and an edge that needs it,
// if there is any edge. heaviest is the largest weight of the source.
func GridOf(g *subgraph.Graph, heaviest float64) (grid Grid, finest int) {
	type need struct{ places, edge int }
	places := 0
	for _, part := range parallel.Collect(g.Threads, len(g.Edges), func(lo, hi int) (most need) {
		for e := lo; e < hi; e++ {
			weight := g.Edges[e].Weight
			for perOne := math.Pow10(most.places); most.places <= mostPlaces && math.RoundToEven(weight*perOne)/perOne != weight; perOne *= 10 {
				most = need{most.places + 1, e}
			}
		}
		return most
	}) {
		if part.places > places {
			places, finest = part.places, part.edge
		}
	}
	if perOne := math.Pow10(places); places == 0 && heaviest <= mostWhole || places <= mostPlaces && heaviest*perOne <= mostUnits {
		return Grid(perOne), finest
	}
	return 0, finest
}

// margin is the share by which a certificate's prices are raised, so that sums in
// any order cover the weights. Whole and half numbers need none.
func (grid Grid) margin() float64 {
	switch grid {
	case 0:
		return 0x1p-42
	case 1:
		return 0
	}
	return 0x1p-48
}

// units returns a weight or a price in units. Without a grid it stays as it is.
func (grid Grid) units(x float64) float64 {
	if grid <= 1 {
		return x
	}
	return math.RoundToEven(2*float64(grid)*x) / 2
}

// price turns units back into a price, raised by some margins.
func (grid Grid) price(units, margins float64) float64 {
	return units / float64(max(grid, 1)) * (1 + float64(margins*grid.margin()))
}

func mapPrices(prices state.Prices, to func(float64) float64) state.Prices {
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
	return mapPrices(optimal, func(price float64) float64 { return grid.price(grid.units(price), 0.5) })
}
