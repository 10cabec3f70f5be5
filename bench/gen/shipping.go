package gen

import "math"

// shippingSides has three shops to two depots.
func shippingSides(spec Spec) sides { return newSides(spec, spec.Vertices*2/5) }

// shipping weighs the profit on one unit sent between two points of a unit square.
func shipping(spec Spec) rowFunc {
	const (
		margin      = 200_000 // leaves nearly every route a profit
		perDistance = 100_000
		local       = 15_000 // deviation of a shop's price and of a depot's cost
	)
	return shippingSides(spec).rows(even, func(u, v uint64) float64 {
		shop, depot := vertexRandom(spec.Seed, u), vertexRandom(spec.Seed, v)
		dx, dy := shop.unit()-depot.unit(), shop.unit()-depot.unit()
		return margin - perDistance*math.Sqrt(dx*dx+dy*dy) + local*(shop.normal()-depot.normal())
	})
}

// shippingB gives the depots about a tenth more than the shops want.
func shippingB(spec Spec) []uint32 {
	const least, mostWanted, mostStocked = 1000, 5000, 9000
	s := shippingSides(spec)
	draw := func(v uint64, most float64) float64 {
		r := capacityRandom(spec.Seed, v)
		return least + (most-least)*r.unit()
	}
	return s.capacities(
		func(shop uint64) float64 { return draw(shop, mostWanted) },
		func(depot uint64) float64 { return draw(s.id(depot), mostStocked) })
}
