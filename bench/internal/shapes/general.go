package shapes

import "math"

// pairs pairs off one population in the plane among its 15 nearest neighbours.
func pairs(r random, scale float64) Job {
	people := points(2*scaled(100_000, scale), 2, r.NormFloat64)
	j := Job{Rules: cheapestPerfect, b: [][]int{same(len(people), 1)}}
	j.addNearest(people, people, 15)
	return j
}

// regular asks for a graph of degree 5 from the 30 nearest neighbours in 5 dimensions.
func regular(r random, scale float64) Job {
	samples := points(2*scaled(40_000, scale), 5, r.NormFloat64)
	j := Job{Rules: cheapestPerfect, b: [][]int{same(len(samples), 5)}}
	j.addNearest(samples, samples, 30)
	return j
}

// ratings pairs off one population by a single score, within 15 ranks.
func ratings(r random, scale float64) Job {
	n := 2 * scaled(100_000, scale)
	scores := sorted(n, func() float64 { return 1500 + 300*r.NormFloat64() })
	j := Job{Rules: cheapestPerfect, b: [][]int{same(n, 1)}}
	for u := range n {
		for v := u + 1; v < min(u+16, n); v++ {
			j.add(u, v, 1000*(scores[v]-scores[u])+float64(r.IntN(20)))
		}
	}
	return j
}

// grid asks for the shortest perfect matching of a road grid with some diagonals.
func grid(r random, scale float64) Job {
	k := 2 * int(450*math.Sqrt(scale))
	j := Job{Rules: cheapestPerfect, b: [][]int{same(k*k, 1)}}
	roads := func(down, right int, share float64) {
		for y := range k - down {
			for x := range k - right {
				if r.Float64() < share {
					j.add(y*k+x, (y+down)*k+x+right, float64(r.between(50, 500)))
				}
			}
		}
	}
	roads(0, 1, 1)
	roads(1, 0, 1)
	roads(1, 1, 0.3)
	return j
}

// hubs has one population whose degrees and b follow a power law. Pairs may repeat.
func hubs(r random, scale float64) Job {
	n := scaled(200_000, scale)
	b, ends, total := make([]int, n), make([]float64, n), 0.0
	for v := range n {
		size := min(math.Exp(r.ExpFloat64()/1.3), float64(n)/20)
		total += size
		b[v], ends[v] = int(math.RoundToEven(size)), total
	}
	j := Job{b: [][]int{b}}
	for range scaled(3_000_000, scale) {
		j.add(rank(ends, total*r.Float64()), rank(ends, total*r.Float64()), float64(r.between(1, 10_000)))
	}
	return j
}
