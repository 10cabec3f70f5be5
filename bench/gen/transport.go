package gen

import "math"

// transportSides has four points on one side to each on the other.
func transportSides(spec Spec) sides { return newSides(spec, spec.Vertices/5) }

// transport joins two samples of the same clusters. Nearer is heavier.
func transport(spec Spec) rowFunc {
	return betweenSamples(spec, func(distance float64) float64 { return million / (1 + distance) })
}

// distances is transport with the distance as a cost.
func distances(spec Spec) rowFunc {
	return betweenSamples(spec, func(distance float64) float64 { return million * distance })
}

func betweenSamples(spec Spec, weight func(distance float64) float64) rowFunc {
	points := clusteredPoints(spec)
	return transportSides(spec).rows(even, func(u, v uint64) float64 {
		return weight(math.Sqrt(float64(squaredDistance(&points[u], &points[v]))))
	})
}

func transportB(spec Spec) []uint32 { return transportSides(spec).evenCapacities(1, 1) }
