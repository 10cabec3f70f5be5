package workset

import (
	"math"

	"github.com/bmstream/bmstream/passes/internal/forecast"
	"github.com/bmstream/bmstream/passes/internal/scan"
)

// leastRowsToForesee spares the forecast where a whole pass costs little more.
const leastRowsToForesee = 1 << 18

// foresee gives the first scan prices and cutoffs, if they can be forecast. The
// prices spread the vertices' choices, so the samples' slots go to the best edges.
func (s *solver) foresee(request *scan.Request) {
	if s.budget.rows < leastRowsToForesee {
		return
	}
	quota := request.Quota
	quota.Least, quota.Samples = quota.Best(1)+quota.Sampled(1), 0
	f, ok := forecast.Make(forecast.Request{
		Vertices: s.Source.Vertices(), Census: s.Source.Census(), B: s.Problem.B, Scale: s.scale,
		Edges: func(b uint32) (needed, wanted float64) {
			// With two standard deviations to spare, few vertices fall short of their quota.
			kept := float64(quota.Best(b))
			return max(1, float64(b)*s.budget.edgesPerUnit), kept + 2*math.Sqrt(kept)
		},
	})
	if ok {
		request.Quota, request.Prices.Vertex, request.Cutoffs = quota, f.Prices, f.Cutoffs
	}
}
