package workset

import (
	"math"
	"math/rand/v2"

	"github.com/bmstream/bmstream/passes/internal/forecast"
	"github.com/bmstream/bmstream/passes/internal/pages"
	"github.com/bmstream/bmstream/passes/internal/parallel"
	"github.com/bmstream/bmstream/passes/internal/scan"
)

const (
	// Noise raises the floors by as much, so it gets only a part of delta. Without
	// prices to doubt, it only has to break ties.
	noisePerDelta = 1.0 / 3
	mostNoise     = 0.0075
	tieNoise      = 1.0 / 2048

	// A weight of 0 gets the noise of one that is this share of those in use.
	tiePerSize = 1.0 / 8

	// A vertex keeps no edge that is overpaid by more than this share of its heaviest,
	// which spares most insertions into its list. Odd sets move prices by up to a tenth.
	margin = 0.15

	// Optimal prices move far less from one scan to the next. The wider margin may save a
	// scan, but a large working set would take half as much memory again.
	exactMargin = 0.02

	// Costs are what tells edges apart, not a large part that all share, so the margins
	// are this many times as wide.
	costMargins = 8

	// leastRowsToForecast spares the forecast where a whole pass costs little more.
	leastRowsToForecast = 1 << 18
)

// A plan says what is special about an early scan.
type plan struct {
	forecast bool    // it ran under a forecast's prices
	sample   float64 // the share of the users that it took, or 0 for all

	usersUnpriced bool // it followed such a sample, and prices may be negative
}

func (s *solver) baseRequest() scan.Request {
	request := scan.Request{
		Problem: s.Problem, Prices: s.prices, Scale: s.scale, Clamp: s.clamps, Signed: s.Signed,
		Noise: min(math.Ldexp(noisePerDelta*s.delta, -s.progress.Effort/2), mostNoise),
		Seed:  rand.New(rand.NewPCG(s.Seed, uint64(s.progress.Scans))).Uint32(),
	}
	if s.Signed {
		request.Tie = tiePerSize * s.size()
	}
	return request
}

// hasCosts reports whether some weights are below 0, so that the best edges of a vertex
// may be the least in size.
func (s *solver) hasCosts() bool { return s.Signed && s.Lightest <= 0 }

// request describes the next scan.
func (s *solver) request() (request scan.Request, _ plan, err error) {
	request = s.baseRequest()
	// Where the optimum is wanted, a graph whose edges all fit needs no more scans.
	// Whether they fit is a guess, which must not be repeated for ever.
	if s.progress.ExactSolves <= 1 && (s.needsOptimum() || s.finishes() && (s.Signed || s.prices.Vertex != nil)) {
		if request.Quotas = s.budget.quotasForAll(s.held(), s.progress); request.Quotas != nil {
			return request, plan{}, nil
		}
	}
	if s.progress.ExactSolves > 0 {
		request, err = s.exactRequest(request)
		return request, plan{}, err
	}
	if s.prices.Vertex != nil {
		if s.budget.binds(s.progress) {
			request.Known = s.set.Edges
		}
		if request.Quotas, err = s.budget.quotas(pricedWants(s.progress), s.held(), s.progress); err != nil {
			return request, plan{}, err
		}
		if s.held() > 0 && !s.followsSample() {
			request.Cutoffs = s.cutoffs(request.Quotas, margin)
		}
		s.serveNeedy(&request)
		return request, plan{usersUnpriced: s.followsSample()}, nil
	}
	request.Noise = min(request.Noise, tieNoise)
	if !s.Signed && s.budget.rows >= leastRowsToForecast && forecast.Applies(s.Source.Vertices().Outline(), s.Source.Census()) {
		if request.Quotas, err = s.budget.quotas(forecastWants, 0, s.progress); err == nil {
			s.applyForecast(&request)
		}
		return request, plan{forecast: true}, err
	}
	request.Degrees, request.DrawAll = s.budget.degrees, s.Signed
	if sample := s.sampleShare(); sample > 0 {
		request.Quotas = s.budget.sampleQuotas(sample)
		return request, plan{sample: sample}, nil
	}
	wanted := blindWants
	if s.hasCosts() {
		wanted = costWants
	}
	request.Quotas, err = s.budget.quotas(wanted, 0, s.progress)
	return request, plan{}, err
}

func (s *solver) held() int64 { return int64(len(s.set.Edges)) }

func (s *solver) applyForecast(request *scan.Request) {
	request.Prices.Vertex, request.Cutoffs = forecast.Make(forecast.Request{
		Vertices: s.Source.Vertices(), Census: s.Source.Census(), B: s.Problem.B, Scale: s.scale,
		Needed: s.budget.filling,
		Wanted: func(v int) float64 {
			// With two standard deviations to spare, few vertices fall short of their quota.
			kept := float64(max(request.Quotas[v].Best, 1))
			return kept + 2*math.Sqrt(kept)
		},
	})
}

// cutoffs are none for a vertex that can keep all its edges.
func (s *solver) cutoffs(quotas []scan.Quota, margin float32) []float32 {
	heaviest := pages.Make[float32](len(quotas))
	for _, edge := range s.set.Edges {
		// Positive floats sort like their bits, and so with no branch.
		weight := math.Float32bits(float32(math.Abs(edge.Weight) * s.scale))
		heaviest[edge.U] = math.Float32frombits(max(math.Float32bits(heaviest[edge.U]), weight))
		heaviest[edge.V] = math.Float32frombits(max(math.Float32bits(heaviest[edge.V]), weight))
	}
	least := float32(0)
	if s.hasCosts() {
		least, margin = float32(s.size()*s.scale), costMargins*margin
	}
	parallel.For(s.Threads, len(quotas), func(lo, hi int) {
		for v := lo; v < hi; v++ {
			if heaviest[v] = -margin * max(heaviest[v], least); s.budget.degrees != nil && quotas[v].Best > s.budget.degrees[v] {
				heaviest[v] = -math.MaxFloat32
			}
		}
	})
	return heaviest
}
