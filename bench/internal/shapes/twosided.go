package shapes

import "math"

// strata has cases and controls in 20,000 small strata.
func strata(r random, scale float64) Job {
	j := Job{Rules: cheapestMost}
	var firstCase, firstControl int
	for range scaled(20_000, scale) {
		cases, controls := points(r.between(1, 12), 2, r.NormFloat64), points(r.between(5, 45), 2, r.NormFloat64)
		for u, p := range cases {
			for v, q := range controls {
				j.add(firstCase+u, firstControl+v, 1e4*p.distance(q))
			}
		}
		firstCase, firstControl = firstCase+len(cases), firstControl+len(controls)
	}
	j.b = [][]int{same(firstCase, 2), same(firstControl, 1)}
	return j
}

// caliper lets each case see the 60 controls around its propensity score.
func caliper(r random, scale float64) Job {
	cases := sorted(scaled(50_000, scale), func() float64 { return r.beta(3, 4) })
	controls := sorted(scaled(150_000, scale), func() float64 { return r.beta(2, 5) })
	j := Job{Rules: cheapestMost, b: [][]int{same(len(cases), 1), same(len(controls), 1)}}
	for u, score := range cases {
		at := rank(controls, score)
		for v := max(at-30, 0); v < min(at+30, len(controls)); v++ {
			j.add(u, v, 1e9*math.Abs(score-controls[v]))
		}
	}
	return j
}

// trips lets a vehicle's trip follow one that ended a little earlier.
func trips(r random, scale float64) Job {
	n := scaled(100_000, scale)
	starts := sorted(n, func() float64 { return float64(n) * r.Float64() })
	origins, destinations := points(n, 2, r.Float64), points(n, 2, r.Float64)
	j := Job{Rules: cheapestMost, b: [][]int{same(n, 1), same(n, 1)}}
	for u, start := range starts {
		end := start + 20 + 180*r.Float64()
		for v := rank(starts, end); v < n && starts[v] < end+30; v++ {
			j.add(u, v, 1000*destinations[u].distance(origins[v])+10*(starts[v]-end))
		}
	}
	return j
}

// taxis has as many riders as cars, and each rider sees the 20 nearest.
func taxis(r random, scale float64) Job {
	n := scaled(150_000, scale)
	j := Job{Rules: cheapestMost, b: [][]int{same(n, 1), same(n, 1)}}
	j.addNearest(points(n, 2, r.Float64), points(n, 2, r.Float64), 20)
	return j
}

// depots has customers order amounts from their 30 nearest depots, which hold 5% more than is needed.
func depots(r random, scale float64) Job {
	n, m := scaled(100_000, scale), scaled(1000, scale)
	orders, total := make([]int, n), 0
	for u := range orders {
		orders[u] = r.between(1, 1000)
		total += orders[u]
	}
	stock := int(1.05 * float64(total) / float64(m))
	j := Job{Rules: Rules{Fill: FillMost, Minimize: true, Unlimited: true}, b: [][]int{orders, same(m, stock)}}
	customers := points(n, 2, func() float64 { return math.Pow(r.Float64(), 1.2) })
	j.addNearest(customers, points(m, 2, r.Float64), 30)
	return j
}

// fallback has ten real options each, too few seats, and one costly option that takes everyone.
func fallback(r random, scale float64) Job {
	n, m := scaled(300_000, scale), scaled(3000, scale)
	j := Job{Rules: Rules{Fill: FillSrc, Minimize: true}, b: [][]int{same(n, 1), append(same(m, 70), n)}}
	r.picks(n, m, 10, func(u, v int) { j.add(u, v, float64(r.between(1, 1000))) })
	for u := range n {
		j.add(u, m, 100_000)
	}
	return j
}

// bids are 1, 2 or 3, and everyone is filled.
func bids(r random, scale float64) Job {
	m := scaled(10_000, scale)
	n := 10 * m
	appeal := draws(m, func() float64 { return r.beta(1, 6) })
	j := Job{Rules: Rules{Fill: FillAll}, b: [][]int{same(n, 3), same(m, 30)}}
	r.picks(n, m, 30, func(u, v int) {
		bid := 1.0
		for range 2 {
			if r.Float64() < appeal[v] {
				bid++
			}
		}
		j.add(u, v, bid)
	})
	return j
}

// qualities weighs a pair by one side's quality times the other's.
func qualities(r random, scale float64) Job {
	n, m := scaled(100_000, scale), scaled(20_000, scale)
	quality := func() float64 { return math.Exp(0.5 * r.NormFloat64()) }
	src, dst := draws(n, quality), draws(m, quality)
	j := Job{b: [][]int{same(n, 1), same(m, 4)}}
	r.picks(n, m, 30, func(u, v int) { j.add(u, v, 1000*src[u]*dst[v]) })
	return j
}
