package workset

import (
	"math"

	"github.com/bmstream/bmstream/passes/internal/bound"
	"github.com/bmstream/bmstream/passes/internal/parallel"
	"github.com/bmstream/bmstream/state"
)

// offer gives the tracker a matching, if it is the best so far and meets the demands.
func (p *pass) offer(counts []uint32) {
	p.counts = counts
	if p.set.Weight(counts) > p.Best.Weight && p.meets(counts) {
		p.OfferMatching(p.set.Matching(counts))
		p.improved = true
	}
}

func (p *pass) meets(counts []uint32) bool {
	demands, scarce := p.set.Demands, p.sides.Scarce()
	if demands == nil {
		return true
	}
	return p.knowsUses() && p.set.Unmet(counts) == 0 && (!p.Problem.FillMost || p.set.Unused(counts)[scarce] <= demands.Slack[scarce])
}

// boundScan offers the bound that the scan has shown for its prices, and returns prices that
// cover every edge. The floors then hold for prices with other sets too.
func (p *pass) boundScan() state.Prices {
	covering := p.offerBound(p.prices)
	if len(covering.Sets) > 0 {
		p.floors = (&state.Prices{Vertex: p.floors, Sets: covering.Sets}).Spread()
	}
	return covering
}

// offerBound offers the certificate nearest to prices, and returns its own.
func (p *pass) offerBound(prices state.Prices) state.Prices {
	// Descent lowers little but what lies above the floors.
	floored := parallel.Sum(p.Threads, len(p.floors), func(lo, hi int) (sum float64) {
		floored := func(v int) float64 { return max(prices.Vertex[v], p.floors[v]) }
		p.set.PayVertices(lo, hi, floored, [2]float64{}, nil, func(times uint64, price float64) { sum += float64(float64(times) * price) })
		return sum
	})
	b := p.bound(prices, p.floors, p.sweeps(p.gapTo(floored)))
	if b.Value < p.Best.UpperBound && p.floors != nil && p.knowsUses() {
		defer timeInto(&p.Current.Update)()
		p.OfferCertificate(b.Certificate())
		p.improved = true
	}
	return b.Prices
}

func (p *pass) bound(prices state.Prices, floors []float64, sweeps int) *bound.Bound {
	defer timeInto(&p.Current.Update)()
	p.reclaim()
	return bound.New(bound.Request{Graph: p.set, Prices: prices, Floors: floors, Sweeps: sweeps, Scale: p.scale, Size: p.size()})
}

// sweeps is how much descent is worth spending on a bound that is off by about gap.
func (p *pass) sweeps(gap float64) int {
	const sweepsPerRoot, mostSweeps = 0.15, 4
	if gap > 2*p.near() || p.progress.ExactSolves > 0 {
		return 0
	}
	return int(min(max(math.Round(sweepsPerRoot/math.Sqrt(p.aim(0))), 1), mostSweeps))
}
