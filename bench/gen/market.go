package gen

import (
	"cmp"
	"math"
	"slices"
)

func marketSides(spec Spec) sides {
	const usersPerItem = 50
	return newSides(spec, spec.Vertices/(usersPerItem+1))
}

// offersSides has just the items that it takes for every user to score them all.
func offersSides(spec Spec) sides { return newSides(spec, 1) }

// liking is the user's generosity plus the item's quality plus how well their
// tastes agree. Each of the three explains a like part of it, quality the most.
func liking(seed, u, v uint64) float64 {
	const (
		generosity = 0.7
		tastes     = 8
		perTaste   = 0.3
	)
	user, item := vertexRandom(seed, u), vertexRandom(seed, v)
	sum := generosity*user.normal() + item.normal()
	for range tastes {
		sum += perTaste * user.normal() * item.normal()
	}
	return sum
}

// clicks weighs a pair by the chance of a click, in millionths.
func clicks(seed uint64) func(u, v uint64) float64 {
	const evenOdds = 2 // the liking at which half click, so that most chances are low
	return func(u, v uint64) float64 { return million / (1 + math.Exp(evenOdds-liking(seed, u, v))) }
}

// market has users score some of the items, the popular ones most often.
func market(spec Spec) rowFunc { return marketSides(spec).rows(steep, clicks(spec.Seed)) }

// stars is market in whole stars, so that nearly everything ties.
func stars(spec Spec) rowFunc {
	const typical, most = 3.3, 5
	return marketSides(spec).rows(steep, func(u, v uint64) float64 { return min(typical+liking(spec.Seed, u, v), most) })
}

// offers has every user score all of a few items.
func offers(spec Spec) rowFunc { return offersSides(spec).rows(even, clicks(spec.Seed)) }

func marketB(spec Spec) []uint32 { return marketSides(spec).evenCapacities(2, 1) }

// offersB has an offer for every other user.
func offersB(spec Spec) []uint32 { return offersSides(spec).evenCapacities(1, 0.5) }

// quotasB gives users 1 to 3, and items a power law that roughly follows their
// popularity. It runs from a tenth of the users down to 2, and adds up to about
// what the users want.
func quotasB(spec Spec) []uint32 {
	const (
		mostPerUser  = 3
		largestShare = 0.1
		largeItems   = 8 // about so many have a b near the largest
		smallest     = 2
	)
	s := marketSides(spec)
	return s.capacities(func(user uint64) float64 {
		r := capacityRandom(spec.Seed, user)
		return float64(r.capacity(mostPerUser))
	}, func(item uint64) float64 {
		r := capacityRandom(spec.Seed, s.id(item))
		x := 1 + float64(item)*math.Exp(r.normal())/largeItems
		return max(smallest, largestShare*float64(s.users)/(x*math.Sqrt(x)))
	})
}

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

func ranksSides(spec Spec) sides {
	const studentsPerSchool = 400
	return newSides(spec, spec.Vertices/(studentsPerSchool+1))
}

// ranks has each student list schools, best first. The last choice of the
// longest list weighs 1, and each place above it one more.
func ranks(spec Spec) lists {
	const fame = 0.7 // of the log of popularity, which then counts as much as taste
	s := ranksSides(spec)
	appeal := make([]float64, s.items)
	for school := range appeal {
		appeal[school] = -fame * math.Log1p(float64(school))
	}
	lengths := make([]uint32, s.users)
	for student := range s.users {
		lengths[student] = uint32(s.listed(student))
	}
	list := func(rows []row, student uint32) []row {
		r, count := vertexRandom(spec.Seed, uint64(student)), uint64(lengths[student])
		for k := range count {
			school := r.distinct(k, count, s.items, mild)
			rows = append(rows, row{weight: appeal[school] + r.normal(), u: student, v: uint32(s.id(school))})
		}
		slices.SortFunc(rows, func(a, b row) int { return cmp.Compare(b.weight, a.weight) })
		for place := range rows {
			rows[place].weight = float64(lengths[0] - uint32(place))
		}
		return rows
	}
	return lists{lengths, func() lister { return list }}
}

// ranksB has schools of half to one and a half times the mean size, and too few seats.
func ranksB(spec Spec) []uint32 {
	const seatsPerStudent = 0.7
	s := ranksSides(spec)
	return s.capacities(func(uint64) float64 { return 1 }, func(school uint64) float64 {
		r := capacityRandom(spec.Seed, s.id(school))
		return (0.5 + r.unit()) * seatsPerStudent * float64(s.users) / float64(s.items)
	})
}
