package workset

import (
	"github.com/bmstream/bmstream/passes/internal/forecast"
	"github.com/bmstream/bmstream/passes/internal/parallel"
)

const (
	// An edge below this share of its ends' floors can only have been sampled. That
	// leaves ties out.
	clearlyWorse = 0.9

	// Smoothing sets in once such edges carry this share of the weight, and is
	// complete at twice as much.
	leastSampled = 1.0 / 3

	// A vertex with a lower scaled floor kept all its edges, or none.
	leastStrength = 0x1p-100
)

// smooth evens out the first prices, as far as they rest on sampled edges. The floors
// of a scan without prices are half of each vertex's best weights.
func (p *pass) smooth() {
	if p.floors == nil {
		return
	}
	defer timeInto(&p.Current.Update)()
	var sampled, all float64
	for _, part := range parallel.Collect(p.Threads, len(p.amounts), func(lo, hi int) (sums [2]float64) {
		for e := lo; e < hi; e++ {
			edge := &p.set.Edges[e]
			weight := float64(edge.Weight * p.scale * float64(p.amounts[e]))
			if sums[1] += weight; edge.Weight < clearlyWorse*(p.floors[edge.U]+p.floors[edge.V]) {
				sums[0] += weight
			}
		}
		return sums
	}) {
		sampled, all = sampled+part[0], all+part[1]
	}
	if share := min(sampled/all/leastSampled-1, 1); share > 0 {
		forecast.Smooth(p.prices.Vertex, func(v int) float32 {
			if floor := p.floors[v] * p.scale; floor > leastStrength {
				return float32(floor)
			}
			return 0
		}, share, p.Source.Vertices(), p.Problem.B)
	}
}
