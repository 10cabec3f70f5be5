package gen

import (
	"cmp"
	"math"
	"slices"
)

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

// images joins each clustered point to its k nearest neighbours, with k as the
// rows demand. The weight is a Gaussian kernel, so it is high where points are dense.
func images(spec Spec) lists {
	const sharpness = 2
	return nearest(spec, func(squared float64) float64 { return math.Exp(-sharpness * squared) })
}

// neighbours is images with the distance as a cost.
func neighbours(spec Spec) lists { return nearest(spec, math.Sqrt) }

func nearest(spec Spec, weight func(squared float64) float64) lists {
	const pairsPerNeighbour = 0.72 // not 1, since some neighbours are mutual
	points := clusteredPoints(spec)
	k := float64(spec.Edges) / float64(spec.Vertices) / pairsPerNeighbour
	return enough(spec, func() lists {
		count := int(min(k+1, float64(len(points)-1)))
		f := newForest(points, count, spec.Seed)
		reach := f.reaches(count)
		list := func(rows []row, u uint32) []row {
			f.near(u, u+1, func(v uint32, squared float32) {
				if squared <= max(reach[u], reach[v]) {
					rows = append(rows, row{weight: whole(million * weight(float64(squared))), u: u, v: v})
				}
			})
			slices.SortFunc(rows, func(a, b row) int { return cmp.Compare(a.v, b.v) })
			return rows
		}
		return measure(spec.Vertices, func() lister { return list })
	}, func(shortfall float64) { k = (k + 1) * shortfall })
}
