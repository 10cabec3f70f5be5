package workset

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/arith"
	"github.com/bmstream/bmstream/passes/internal/forecast"
	"github.com/bmstream/bmstream/passes/internal/pages"
	"github.com/bmstream/bmstream/passes/internal/parallel"
	"github.com/bmstream/bmstream/passes/internal/scan"
	"github.com/bmstream/bmstream/passes/internal/tactic"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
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

	// Optimal prices on a grid move by whole units, so the margin is at least this many.
	unitMargin = 1.5

	// Below this gap few edges are uncovered, and none need be drawn at random.
	leastDrawingGap = 0.001

	// Scaled to a cost above clampedCost, others of up to ordinaryCost would soon be 0 in float32.
	clampedCost  = 0x1p100
	ordinaryCost = 0x1p40
)

// scan starts a pass, and adds the edges that it finds to the working set.
func (s *solver) scan(ctx context.Context, plan plan) (*pass, error) {
	s.reclaim()
	s.rescale()
	request, err := s.request(plan.search)
	if err != nil {
		return nil, err
	}
	scanner, err := s.read(ctx, "scan", request)
	if err != nil {
		return nil, err
	}
	defer timeInto(&s.Current.Scan)()
	p := &pass{solver: s, plan: plan, keptAll: request.All || plan.search != sampled && scanner.KeptAll()}
	p.covered = request.Exact && !scanner.Uncovered()
	switch {
	case p.keptAll && s.Signed:
		p.floors = slices.Repeat([]float64{math.Inf(-1)}, len(s.set.B))
	case p.keptAll:
		p.floors = make([]float64, len(s.set.B))
	case plan.search != sampled && plan.search != helping:
		p.floors = scanner.Floors(s.Threads)
	}
	s.set = scanner.Merge(s.set)
	s.limitRequired()
	s.Current.WorkingEdges = len(s.set.Edges)
	s.progress.Scans++
	s.rounded = false
	return p, nil
}

// read makes one pass, here or elsewhere, and returns the settled scanner.
func (s *solver) read(ctx context.Context, kind string, request scan.Request) (scanner *scan.Scanner, err error) {
	scanner = scan.New(request, 0, len(s.Problem.B), s.Threads)
	if s.Distribute == nil {
		err = s.Scan(ctx, kind, s.Threads, scanner.Visit)
	} else {
		err = s.Pass(kind, func() error {
			return s.Distribute(ctx, request, func(block *stream.Block) { scanner.Visit(0, block) })
		})
	}
	if err != nil {
		return nil, err
	}
	defer timeInto(&s.Current.Scan)()
	scanner.Settle(s.Threads)
	s.reclaim()
	return scanner, nil
}

// rescale fits the scale to the ordinary costs, for as long as the prices are of their size.
func (s *solver) rescale() {
	isLarge := func(x float64) bool { return !(math.Abs(x) < ordinaryCost/4) }
	s.clamps = s.Lightest < -clampedCost && !isLarge(s.Heaviest) && !slices.ContainsFunc(s.prices.Vertex, isLarge) &&
		!slices.ContainsFunc(s.prices.Sets, func(set state.OddSet) bool { return isLarge(set.Price) })
	s.scale = arith.Scale(s.Largest())
	if s.clamps {
		s.scale = arith.Scale(ordinaryCost)
	}
}

// request describes a scan.
func (s *solver) request(search search) (r scan.Request, err error) {
	r = scan.Request{
		Problem: s.Problem, Prices: s.prices, Scale: s.scale, Clamp: s.clamps, Signed: s.Signed,
		Noise: min(math.Ldexp(noisePerDelta*s.delta(), -s.progress.Effort/2), mostNoise),
		Seed:  rand.New(rand.NewPCG(s.Seed, uint64(s.progress.Scans))).Uint32(),
	}
	if s.Signed {
		r.Tie = tiePerSize * s.size()
	}
	if s.prices.Vertex == nil {
		r.Noise = min(r.Noise, tieNoise)
	}
	switch search {
	case everything:
		r.All, r.Prices = true, state.Prices{}
	case blind:
		r.Degrees, r.DrawAll = s.budget.degrees, s.Signed
		r.Quotas, err = s.budget.quotas(s.blindWants(), s.held(), s.progress)
	case sampled:
		r.Degrees, r.DrawAll = s.budget.degrees, s.Signed
		r.Quotas = s.budget.sampleQuotas(s.sampleShare())
	case forecasted:
		err = s.askForecast(&r)
	case priced:
		err = s.askPriced(&r)
	case helping:
		err = s.askHelp(&r)
	case uncovered:
		err = s.askUncovered(&r)
	}
	return r, err
}

func (s *solver) blindWants() wants {
	if s.hasCosts() {
		return costWants
	}
	return blindWants
}

// hasCosts reports whether some weights are below 0, so that the best edges of a vertex
// may be the least in size.
func (s *solver) hasCosts() bool { return s.Signed && s.Lightest <= 0 }

// size is that of the weights in use, without their signs, or a small stand-in.
func (s *solver) size() float64 {
	if s.progress.Size > 0 {
		return s.progress.Size
	}
	return max(0x1p-30/s.scale, math.SmallestNonzeroFloat64)
}

func (s *solver) askForecast(r *scan.Request) (err error) {
	if r.Quotas, err = s.budget.quotas(forecastWants, 0, s.progress); err != nil {
		return err
	}
	r.Prices.Vertex, r.Cutoffs = forecast.Make(forecast.Request{
		Vertices: s.Source.Vertices(), Census: s.Source.Census(), B: s.Problem.B, Scale: s.scale,
		Needed: s.budget.filling,
		Wanted: func(v int) float64 {
			// With two standard deviations to spare, few vertices fall short of their quota.
			kept := float64(max(r.Quotas[v].Best, 1))
			return kept + 2*math.Sqrt(kept)
		},
	})
	return nil
}

func (s *solver) askPriced(r *scan.Request) (err error) {
	if s.budget.binds(s.progress) {
		r.Known = s.set.Edges
	}
	if r.Quotas, err = s.budget.quotas(pricedWants(s.progress), s.held(), s.progress); err != nil {
		return err
	}
	// After a sample the users have no prices, and 0 may be far above them.
	if s.held() > 0 && s.HasMatching() && tactic.Cutoffs.On() {
		r.Cutoffs = s.cutoffs(r.Quotas, margin)
	}
	return nil
}

func (s *solver) askUncovered(r *scan.Request) (err error) {
	grid := s.grid()
	r.Exact, r.Noise, r.Tie = true, 0, tightShare*s.size()
	if grid.PerOne > 0 {
		r.Tie = 0.25 / grid.PerOne
	}
	r.Prices, r.Known = grid.ForScan(s.prices), s.set.Edges
	wanted := exactWants
	if s.progress.Gap < leastDrawingGap {
		wanted.drawn = 0
	}
	if r.Quotas, err = s.budget.quotas(wanted, s.held(), s.progress); err != nil {
		return err
	}
	// Optimal prices are seldom unique. Edges that they nearly fail to cover would hold
	// up the next ones, so they are taken too while there is room.
	switch {
	case s.budget.binds(s.progress) || s.held() > s.budget.room(s.progress):
		r.Cutoffs = make([]float32, len(r.Quotas))
	case s.held() >= smallSet:
		r.Cutoffs = s.cutoffs(r.Quotas, exactMargin)
	default:
		r.Cutoffs = s.cutoffs(r.Quotas, margin)
	}
	for v := 0; v < len(r.Cutoffs) && r.Cutoffs[v] < 0 && grid.PerOne > 0; v++ {
		r.Cutoffs[v] = min(r.Cutoffs[v], float32(-unitMargin/grid.PerOne*s.scale))
	}
	return nil
}

// cutoffs are none for a vertex that can keep all its edges.
func (s *solver) cutoffs(quotas []scan.Quota, margin float32) []float32 {
	heaviest := pages.Make[float32](len(quotas))
	least := float32(0)
	if s.hasCosts() {
		least, margin = float32(s.size()*s.scale), costMargins*margin
		if s.budget.isDense() {
			// So many edges are nearly tight that the margin has to follow the gap.
			margin = min(margin, float32(max(s.progress.Gap, leastDrawingGap)))
		}
	}
	for i := 0; i < len(s.set.Edges) && least == 0; i++ {
		// Positive floats sort like their bits, and so with no branch.
		edge := &s.set.Edges[i]
		weight := math.Float32bits(float32(math.Abs(edge.Weight) * s.scale))
		heaviest[edge.U] = math.Float32frombits(max(math.Float32bits(heaviest[edge.U]), weight))
		heaviest[edge.V] = math.Float32frombits(max(math.Float32bits(heaviest[edge.V]), weight))
	}
	parallel.For(s.Threads, len(quotas), func(lo, hi int) {
		for v := lo; v < hi; v++ {
			heaviest[v] = -margin * max(heaviest[v], least)
			if s.budget.degrees != nil && quotas[v].Best > s.budget.degrees[v] {
				heaviest[v] = -math.MaxFloat32
			}
		}
	})
	return heaviest
}
