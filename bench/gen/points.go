package gen

import "math"

const dimensions = 16

type point [dimensions]float32

// squaredDistance keeps four sums, so that no addition waits for the one before.
func squaredDistance(p, q *point) float32 {
	var s0, s1, s2, s3 float32
	for i := 0; i < dimensions; i += 4 {
		d0, d1, d2, d3 := p[i]-q[i], p[i+1]-q[i+1], p[i+2]-q[i+2], p[i+3]-q[i+3]
		s0, s1, s2, s3 = s0+d0*d0, s1+d1*d1, s2+d2*d2, s3+d3*d3
	}
	return s0 + s1 + s2 + s3
}

// clusteredPoints imitates embeddings of images: overlapping clusters of unequal
// size and spread, whose variance falls from one axis to the next. Each point has
// a scale of its own too, and those that it puts near a centre become hubs. The
// distances are close to those of Fashion-MNIST pooled to 7 by 7.
func clusteredPoints(spec Spec) []point {
	const (
		clusters         = 10
		centreSpread     = 0.7
		leastSpread      = 0.3
		mostSpread       = 0.6
		scaleVariability = 0.25 // deviation of the log of a point's own scale
	)
	var axis [dimensions]float64
	for d := range axis {
		axis[d] = math.Pow(float64(d+1), -0.6)
	}
	points := make([]point, spec.Vertices)
	for v := range points {
		r := vertexRandom(spec.Seed, uint64(v))
		cluster := newRandom(^spec.Seed, uint64(clusters*mild(r.unit())))
		spread := (leastSpread + (mostSpread-leastSpread)*cluster.unit()) * math.Exp(scaleVariability*r.normal())
		for d, length := range axis {
			points[v][d] = float32(length * (centreSpread*cluster.normal() + spread*r.normal()))
		}
	}
	return points
}
