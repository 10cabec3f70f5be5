package gen

import (
	"cmp"
	"math"
	"slices"
)

// images joins each clustered point to its k nearest neighbours, with k as the
// rows demand. The weight is a Gaussian kernel, so it is high where points are dense.
func images(spec Spec) lists {
	const (
		pairsPerNeighbour = 0.72 // not 1, since some neighbours are mutual
		sharpness         = 2
	)
	points := clusteredPoints(spec)
	k := float64(spec.Edges) / float64(spec.Vertices) / pairsPerNeighbour
	return enough(spec, func() lists {
		neighbours := int(min(k+1, float64(len(points)-1)))
		f := newForest(points, neighbours, spec.Seed)
		reach := f.reaches(neighbours)
		list := func(rows []row, u uint32) []row {
			f.near(u, u+1, func(v uint32, squared float32) {
				if squared <= max(reach[u], reach[v]) {
					rows = append(rows, row{weight: whole(million * math.Exp(-sharpness*float64(squared))), u: u, v: v})
				}
			})
			slices.SortFunc(rows, func(a, b row) int { return cmp.Compare(a.v, b.v) })
			return rows
		}
		return measure(spec.Vertices, func() lister { return list })
	}, func(shortfall float64) { k = (k + 1) * shortfall })
}
