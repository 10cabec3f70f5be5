package workset

import (
	"context"
	"math"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/forecast"
	"github.com/bmstream/bmstream/passes/internal/pages"
	"github.com/bmstream/bmstream/passes/internal/parallel"
	"github.com/bmstream/bmstream/passes/internal/scan"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/passes/internal/update"
)

// Where items have a large b, many edges of a few users price them better than a
// few edges of all, and at less cost. So the first scan takes only a sample.
const (
	// With this many users for the median item, the luck of the draw moves its price little.
	sampledPerItem = 25

	// A sampled user keeps this many times the edges that it otherwise would.
	sampledMultiple = 3

	// The sample is all that the first prices rest on, so it is solved well.
	sampleRounds = 16
)

var sampleWants = wants{best: 1, spare: 2, sampled: 0.3, extra: 1.7}

// sampleShare returns the share of the users for the first scan, or 0 to take all.
func (s *solver) sampleShare() float64 {
	b := &s.budget
	// The only scan of a run has to match everyone, unless it is to be resumed.
	onlyScan := s.progress.Scans == 0 && s.MaxPasses == s.Best.Passes+1 && s.OnCheckpoint == nil
	if b.isUser == nil || b.firstSlots > b.maxEdges || onlyScan {
		return 0
	}
	var itemB []uint32
	for v, capacity := range b.b {
		if capacity > 0 && !b.isUser(v) {
			itemB = append(itemB, capacity)
		}
	}
	if len(itemB) == 0 {
		return 0
	}
	slices.Sort(itemB)
	// No sample is smaller than the working set of a small graph.
	share := max(sampledPerItem/b.filling(itemB[len(itemB)/2]), 2*spareSlots/float64(sampledMultiple*b.firstSlots))
	if share > mostSampled {
		return 0
	}
	return share
}

// Past mostSampled, a sample would cost more than a scan of all that it saves.
const mostSampled = 0.5

// inSample takes evenly from neighbouring ids, as they may be alike.
func inSample(v int, share float64) bool { return int(float64(v+1)*share) > int(float64(v)*share) }

func (b *budget) sampleQuotas(share float64) []scan.Quota {
	quotas := pages.Make[scan.Quota](len(b.b))
	multiple := min(sampledMultiple, 1/share)
	parallel.For(b.threads, len(quotas), func(lo, hi int) {
		for v := lo; v < hi; v++ {
			if inSample(v, share) && b.isUser(v) {
				quotas[v] = b.quota(v, sampleWants, multiple, 0)
			}
		}
	})
	return quotas
}

// priceItems solves the sample, in which each item has its share of its b. The
// users get their prices from the next scan.
func (p *pass) priceItems(ctx context.Context) {
	defer timeInto(&p.Current.Update)()
	g := &subgraph.Graph{B: p.shareOf(p.Problem.B), Edges: p.set.Edges, Limits: p.set.Limits, Threads: p.Threads}
	if p.Signed {
		g.Demands = &subgraph.Demands{Min: p.shareOf(p.set.Demands.Min), FirstDst: p.sides.FirstDst}
	}
	result := update.Run(ctx, update.Request{Graph: g, Effort: update.Effort{Rounds: sampleRounds, Trust: 1}, Scale: p.scale})
	for v := range result.Prices {
		if p.budget.isUser(v) {
			result.Prices[v] = 0
		}
	}
	p.amounts, p.prices.Vertex, p.value = result.Amounts, result.Prices, result.Value/p.sample
	p.progress.Size = result.Size
}

// shareOf scales some loads down to the sample.
func (p *pass) shareOf(loads []uint32) []uint32 {
	loads = slices.Clone(loads)
	for v, load := range loads {
		if !p.budget.isUser(v) && load > 0 {
			loads[v] = uint32(max(math.Round(float64(load)*p.sample), 1))
		} else if !inSample(v, p.sample) {
			loads[v] = 0
		}
	}
	return loads
}

// followsSample reports whether the users have no prices yet, and 0 may be far above them.
func (s *solver) followsSample() bool {
	return s.Signed && s.progress.Scans == 1 && s.WarmStart == nil && s.sampleShare() > 0
}

// priceUsers puts each user's price between its best gain and its floor.
func (p *pass) priceUsers() {
	prices, best := p.prices.Vertex, slices.Repeat([]float64{math.Inf(-1)}, len(p.floors))
	for _, edge := range p.set.Edges {
		gain := edge.Weight - prices[edge.U] - prices[edge.V]
		best[edge.U], best[edge.V] = max(best[edge.U], gain), max(best[edge.V], gain)
	}
	for v, gain := range best {
		if p.budget.isUser(v) && !math.IsInf(gain, 0) {
			if prices[v] += gain; p.floors[v] < prices[v] && !math.IsInf(p.floors[v], 0) {
				prices[v] = prices[v]/2 + p.floors[v]/2
			}
		}
	}
}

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
