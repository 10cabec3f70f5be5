package gen

import "math"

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
