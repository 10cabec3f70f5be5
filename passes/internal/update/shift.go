package update

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/arith"
	"github.com/bmstream/bmstream/passes/internal/pages"
	"github.com/bmstream/bmstream/passes/internal/parallel"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/state"
)

// The rounds need positive weights and prices. So where those have either sign, each
// vertex's price is shifted to a positive size, and its edges' weights by as much. That
// size sets both how far the price can fall and how finely edges are told apart, so rough
// prices get several stages, each with a smaller one.
const (
	stageStep   = 4
	stageRounds = 8
	mostSpread  = 1 << 10
)

// A vertex is astray if its load is off by a factor of astrayLoad, and its size then doubles.
// The last stage is repeated while that is so of astrayShare of the demand, and the share falls
// to astrayFall of itself. It does not if the edges cannot meet the demands, and prices then run away.
const (
	astrayLoad  = 1.4
	astrayShare = 0.02
	astrayFall  = 0.7
)

type shifter struct {
	Request
	shifted *subgraph.Graph
	sizes   []float64 // of each vertex's best edge, without its sign
	size    float64   // their mean
	reach   []float64 // each vertex's size in the last stage, and then its least in the next
}

func runShifted(ctx context.Context, request Request) Result {
	g := request.Graph
	s := shifter{Request: request, sizes: pages.Make[float64](len(g.B)), reach: pages.Make[float64](len(g.B))}
	s.shifted = &subgraph.Graph{B: g.B, Edges: pages.Make[state.Edge](len(g.Edges)), Limits: g.Limits, Threads: g.Threads}
	if s.Prices == nil {
		s.Prices = pages.Make[float64](len(g.B))
		for v, weight := range s.measure() {
			s.Prices[v] = weight / 2
		}
		s.Spread = max(s.meanWeight(s.leastOrdinary())/s.size, 1)
	}
	// On a crowded side, all prices but a few would have to rise together, which takes the
	// rounds very long. So rough ones are found as if it had to be full, and moved afterwards.
	if lo, hi, spare := g.Crowded(); lo < hi && s.Spread > 0 {
		full, demands := *g, *g.Demands
		demands.Min = slices.Concat(demands.Min[:lo], g.B[lo:hi], demands.Min[hi:])
		full.Demands, s.Graph = &demands, &full
		s.stages(ctx, Effort{Rounds: stageRounds, Trust: 1, Spread: s.Spread})
		s.Graph, request.Spread = g, 0
		s.level(lo, hi, spare)
		return s.stages(ctx, request.Effort)
	}
	return s.stages(ctx, s.Effort)
}

func (s *shifter) stages(ctx context.Context, effort Effort) Result {
	for spread := min(effort.Spread, mostSpread); spread >= 2 && ctx.Err() == nil; spread /= stageStep {
		s.findAstray(s.stage(ctx, spread, Effort{Rounds: stageRounds, Trust: 1}).Amounts)
	}
	for before := math.Inf(1); ; {
		result := s.stage(ctx, 1, effort)
		astray := s.findAstray(result.Amounts)
		if ctx.Err() != nil || !(astrayShare < astray && astray < astrayFall*before) {
			return result
		}
		before, effort.Trust = astray, max(effort.Trust/2, 1)
	}
}

// level moves the prices of the vertices from lo up to hi one way and the rest the other,
// until those with the spare capacity are at 0 or below.
func (s *shifter) level(lo, hi int, spare uint64) {
	g, byPrice := s.Graph, make([]uint32, 0, hi-lo)
	for v := lo; v < hi; v++ {
		if g.B[v] > g.Demands.Min[v] {
			byPrice = append(byPrice, uint32(v))
		}
	}
	slices.SortStableFunc(byPrice, func(u, v uint32) int { return cmp.Compare(s.Prices[u], s.Prices[v]) })
	var lowest float64
	for at, unused := 0, uint64(0); at < len(byPrice) && unused <= spare; at++ {
		v := byPrice[at]
		lowest, unused = s.Prices[v], unused+uint64(g.B[v]-g.Demands.Min[v])
	}
	for v := range s.Prices {
		if lo <= v && v < hi {
			s.Prices[v] -= lowest
		} else {
			s.Prices[v] += lowest
		}
	}
}

// findAstray sets the reach of the next stage, and returns the share of the demand that is astray.
func (s *shifter) findAstray(amounts []float32) float64 {
	g := s.Graph
	loads, most := pages.Make[float32](len(g.B)), pages.Make[float32](len(g.B))
	for e, edge := range g.Edges {
		units := float32(g.Units(e))
		loads[edge.U], most[edge.U] = loads[edge.U]+amounts[e], most[edge.U]+units
		loads[edge.V], most[edge.V] = loads[edge.V]+amounts[e], most[edge.V]+units
	}
	var astray, all float64
	farthest := 1 / s.Scale / 4 // of the largest weight
	for v, load := range loads {
		// No price gets a vertex more than its edges can bring.
		needed := min(float32(g.Demands.Min[v]), most[v]/astrayLoad)
		if all += float64(needed); needed > 0 && (astrayLoad*load < needed || load > astrayLoad*float32(g.B[v])) {
			astray, s.reach[v] = astray+float64(needed), min(2*s.reach[v], farthest)
		} else {
			s.reach[v] = 0
		}
	}
	return astray / all
}

// measure finds the sizes, and returns the weight of each vertex's best edge.
func (s *shifter) measure() (weights []float64) {
	g := s.Graph
	weights, gains := pages.Make[float64](len(g.B)), slices.Repeat([]float64{math.Inf(-1)}, len(g.B))
	for _, edge := range g.Edges {
		gain := edge.Weight - s.Prices[edge.U] - s.Prices[edge.V]
		if gain > gains[edge.U] {
			gains[edge.U], weights[edge.U] = gain, edge.Weight
		}
		if gain > gains[edge.V] {
			gains[edge.V], weights[edge.V] = gain, edge.Weight
		}
	}
	var sum, units float64
	for v, weight := range weights {
		if s.sizes[v] = math.Abs(weight); !math.IsInf(gains[v], 0) {
			sum, units = sum+float64(s.sizes[v]*s.Scale*float64(g.B[v])), units+float64(g.B[v])
		}
	}
	if s.size = sum / units / s.Scale; !(s.size > 0) {
		s.size = s.meanWeight(math.Inf(-1))
	}
	return weights
}

// leastOrdinary is above a cost that is far beyond those of the best edges. That usually
// marks pairs that are not allowed, and says nothing of how far prices have to move.
func (s *shifter) leastOrdinary() float64 {
	lightest := 0.0
	for _, edge := range s.Graph.Edges {
		lightest = min(lightest, edge.Weight)
	}
	return min(lightest/2, -mostSpread*s.size)
}

// meanWeight is that of all edges without their signs, or a positive stand-in. Those
// below least count as 0.
func (s *shifter) meanWeight(least float64) float64 {
	g := s.Graph
	mean := parallel.Sum(g.Threads, len(g.Edges), func(lo, hi int) (sum float64) {
		for _, edge := range g.Edges[lo:hi] {
			if edge.Weight >= least {
				sum += float64(math.Abs(edge.Weight) * s.Scale)
			}
		}
		return sum
	}) / float64(len(g.Edges)) / s.Scale
	if !(mean > 0) {
		return 0.5 / s.Scale
	}
	return mean
}

func (s *shifter) stage(ctx context.Context, spread float64, effort Effort) Result {
	g, d, n := s.Graph, s.Graph.Demands, len(s.Graph.B)
	s.measure()
	shifts, request := s.sizes, Request{Graph: s.shifted, Prices: pages.Make[float64](n), Effort: effort}
	between := false
	for v, least := range d.Min {
		size := (s.sizes[v] + float64(spread*s.size)) / 2
		if least > 0 {
			// An edge has two ends to make up its size.
			size = max(size/2, s.reach[v])
			s.reach[v] = size
		} else {
			s.Prices[v] = max(s.Prices[v], d.Threshold(v))
			size = min(size, s.Prices[v]-d.Threshold(v))
		}
		request.Prices[v], shifts[v] = size, size-s.Prices[v]
		between = between || 0 < least && least < g.B[v]
	}
	parallel.For(g.Threads, len(g.Edges), func(lo, hi int) {
		for e, edge := range g.Edges[lo:hi] {
			s.shifted.Edges[lo+e] = state.Edge{Pair: edge.Pair, Weight: min(max(edge.Weight+shifts[edge.U]+shifts[edge.V], 0), math.MaxFloat64)}
		}
	})
	if request.Scale = arith.Scale(max(s.shifted.Heaviest(), s.size)); between {
		request.threshold, request.rootMin = pages.Make[float32](n), pages.Make[float32](n)
		for v, least := range d.Min {
			if 0 < least && least < g.B[v] {
				request.threshold[v] = float32(min(max((d.Threshold(v)+shifts[v])*request.Scale, 0), mostPrice))
				request.rootMin[v] = float32(math.Sqrt(float64(least)))
			}
		}
	}

	result := Run(ctx, request)
	result.Value += float64(d.SlackPrice[0]*float64(d.Slack[0])) + float64(d.SlackPrice[1]*float64(d.Slack[1]))
	for v, price := range result.Prices {
		s.Prices[v], result.Value = price-shifts[v], result.Value-float64(price*float64(g.B[v]))
	}
	g.PayVertices(0, n, func(v int) float64 { return s.Prices[v] }, d.SlackPrice, nil, func(times uint64, price float64) {
		result.Value += float64(float64(times) * price)
	})
	result.Prices, result.Size = s.Prices, s.size
	return result
}
