package workset

import (
	"context"
	"math"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/pages"
	"github.com/bmstream/bmstream/passes/internal/parallel"
	"github.com/bmstream/bmstream/passes/internal/reduce"
	"github.com/bmstream/bmstream/passes/internal/scan"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/passes/internal/update"
	"github.com/bmstream/bmstream/state"
)

// Where items have a large b, many edges of a few users price them better than a
// few edges of all, and at less cost. So the first scan takes only a sample.
const (
	// With this many users for the median item, the luck of the draw moves its price little.
	sampledPerItem = 25

	// A sampled user keeps this many times the edges that it otherwise would.
	sampledMultiple = 3

	// Past mostSampled, a sample would cost more than a scan of all that it saves.
	mostSampled = 0.5

	// The sample is all that the first prices rest on, so it is solved well.
	sampleRounds = 16
	sampleGap    = 0.02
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
	share := p.sampleShare()
	g := &subgraph.Graph{B: p.shareOf(p.Problem.B, share), Edges: p.set.Edges, Limits: p.set.Limits, Threads: p.Threads}
	if p.Signed {
		p.solveSample(ctx, g, p.shareOf(p.set.Demands.Min, share))
	} else {
		result := update.Run(ctx, update.Request{Graph: g, Effort: update.Effort{Rounds: sampleRounds, Trust: 1}, Scale: p.scale})
		p.amounts, p.prices.Vertex, p.value = result.Amounts, result.Prices, result.Value/share
		p.roundQuickly()
	}
	for v := range p.prices.Vertex {
		if p.budget.isUser(v) {
			p.prices.Vertex[v] = 0
		}
	}
}

// solveSample prices a sample under as much of some minimum loads as it can meet.
func (p *pass) solveSample(ctx context.Context, g *subgraph.Graph, least []uint32) {
	g.Demands = &subgraph.Demands{Min: least, FirstDst: p.sides.FirstDst}
	reached := reduce.Reach(ctx, reduce.Task{Graph: g, Counts: make([]uint32, len(g.Edges)), Reclaim: p.reclaim})
	for v, load := range g.Loads(reached.Counts) {
		least[v] = min(least[v], load)
	}
	p.progress.Size = g.TypicalWeight()
	answer := reduce.Solve(ctx, reduce.Task{Graph: g, Gap: sampleGap, Reclaim: p.reclaim})
	if answer.Status == reduce.Solved {
		p.counts, p.prices = answer.Counts, state.Prices{Vertex: answer.Prices.Spread()}
	}
}

// shareOf scales some loads down to the sample.
func (p *pass) shareOf(loads []uint32, share float64) []uint32 {
	loads = slices.Clone(loads)
	for v, load := range loads {
		if !p.budget.isUser(v) && load > 0 {
			loads[v] = uint32(max(math.Round(float64(load)*share), 1))
		} else if !inSample(v, share) {
			loads[v] = 0
		}
	}
	return loads
}
