package shapes

import "math"

func denseSide(scale float64) int { return int(5000 * math.Sqrt(scale)) }

func dense(n int, cost func(u, v int) float64) Job {
	j := Job{Rules: cheapestPerfect, rows: make([]row, 0, n*n), b: [][]int{same(n, 1), same(n, 1)}}
	for u := range n {
		for v := range n {
			j.add(u, v, cost(u, v))
		}
	}
	return j
}

func denseDistances(r random, n, dimensions int) Job {
	src, dst := points(n, dimensions, r.Float64), points(n, dimensions, r.Float64)
	return dense(n, func(u, v int) float64 { return 1e6 * src[u].distance(dst[v]) })
}

// denseLine has all pairs of two sets of numbers, at the cost of their difference.
func denseLine(r random, scale float64) Job { return denseDistances(r, denseSide(scale), 1) }

// densePlane is the same for points in a square.
func densePlane(r random, scale float64) Job { return denseDistances(r, denseSide(scale), 2) }

// denseProduct makes row i and column j cost i times j (Machol and Wien).
func denseProduct(_ random, scale float64) Job {
	return dense(denseSide(scale), func(u, v int) float64 { return float64(u+1) * float64(v+1) })
}

// denseRandom has independent costs from 1 to 10^6.
func denseRandom(r random, scale float64) Job {
	return dense(denseSide(scale), func(int, int) float64 { return float64(1 + r.IntN(1e6)) })
}
