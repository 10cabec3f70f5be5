package gen

import (
	"cmp"
	"math"
	"slices"
)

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
