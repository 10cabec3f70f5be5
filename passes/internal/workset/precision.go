package workset

import (
	"context"
	"math"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/arith"
	"github.com/bmstream/bmstream/passes/internal/exact"
	"github.com/bmstream/bmstream/passes/internal/rounding"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/round"
	"github.com/bmstream/bmstream/state"
)

// Costs that the answer does not use must not set the precision for those that it does. They
// may be far greater: users mark a pair that is not allowed with 10^9, or the largest float64.

const (
	// A cost is prohibitive at this many times those in use.
	prohibitiveMultiple = 1 << 16

	// Scaled to a cost above clampedCost, others of up to ordinaryCost would soon be 0 in float32.
	clampedCost  = 0x1p100
	ordinaryCost = 0x1p40
)

// rescale fits the scale to the ordinary costs, for as long as the prices are of their size.
func (s *solver) rescale() {
	isLarge := func(x float64) bool { return !(math.Abs(x) < ordinaryCost/4) }
	s.clamps = s.Lightest < -clampedCost && !isLarge(s.Heaviest) && !slices.ContainsFunc(s.prices.Vertex, isLarge) &&
		!slices.ContainsFunc(s.prices.Sets, func(set state.OddSet) bool { return isLarge(set.Price) })
	if s.scale = arith.Scale(s.Largest()); s.clamps {
		s.scale = arith.Scale(ordinaryCost)
	}
}

// avoidProhibitive turns a matching that meets the demands into one that does so with the
// fewest uses of prohibitive edges.
func (p *pass) avoidProhibitive(ctx context.Context, counts []uint32) []uint32 {
	least := -prohibitiveMultiple * p.size()
	if len(p.set.Select(func(e int) bool { return counts[e] > 0 && p.set.Edges[e].Weight < least })) == 0 {
		return counts
	}
	defer timeInto(&p.Current.Round)()
	// No path passes as many prohibitive edges as there are vertices.
	vertices := float64(len(p.set.B))
	g := p.under(p.demands(vertices)).Weightless()
	for e, edge := range p.set.Edges {
		if edge.Weight < least {
			g.Edges[e].Weight = -1
		}
	}
	goal := round.Goal{Exact: true, Scale: 1, Magnitude: vertices}
	solution := rounding.Solve(ctx, subgraph.Task{Graph: g, Amounts: rounding.Amounts(counts), Prices: make([]float64, len(g.B)), Goal: goal})
	if p.meets(solution.Counts) && p.set.Weight(solution.Counts) > p.set.Weight(counts) {
		return solution.Counts
	}
	return counts
}

// solverMagnitude is the magnitude, unless the working set may have no answer without a
// prohibitive edge. Prices would then have too far to go in steps so fine.
func (p *pass) solverMagnitude() float64 {
	if magnitude := p.magnitude(); !p.HasMatching() || -p.Best.Weight/prohibitiveMultiple < magnitude {
		return magnitude
	}
	return -p.Best.Weight
}

// regainPrecision solves again, from prices of the size of the best matching's weights, for
// as long as those of a solution are too large to prove it and that size falls.
func (p *pass) regainPrecision(ctx context.Context, goal round.Goal, solution round.Solution) round.Solution {
	for size := math.Inf(1); ctx.Err() == nil && (solution.Gap == 0 || goal.Work == 0) && !p.isProven(solution); {
		p.offer(solution.Counts)
		var sum, units float64
		for _, match := range p.Best.Matching {
			sum, units = sum+float64(math.Abs(match.Weight)*float64(match.Count)), units+float64(match.Count)
		}
		if !(0 < sum && sum/units < size/2) {
			break
		}
		size = sum / units
		p.value, p.progress.Size, p.amounts = p.Best.Weight, size, rounding.Amounts(p.set.Counts(p.Best.Matching))
		p.prices = state.Prices{Vertex: make([]float64, len(p.set.B))}
		if p.progress.SlackPrice > 0 {
			p.resetSlackPrice()
		}
		solution = p.solveSet(ctx, goal, 0)
	}
	return solution
}

// isProven reports whether a solution's prices prove it on the working set, with no unit.
func (p *pass) isProven(solution round.Solution) bool {
	if solution.Gap > 0 || !p.meets(solution.Counts) {
		return false
	}
	grid := exact.Free().For(p.Problem.B, solution.Prices.Vertex, solution.Weight+p.Offset)
	_, ok := exact.Prove(p.set, grid, solution.Prices, p.set.Matching(solution.Counts), p.Offset)
	return ok
}
