package workset

import (
	"context"
	"math"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/arith"
	"github.com/bmstream/bmstream/passes/internal/demand"
	"github.com/bmstream/bmstream/passes/internal/scan"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/round"
	"github.com/bmstream/bmstream/state"
)

// takeRequired finds the rows of the required pairs, in a pass of their own, and leaves
// the rest of the problem.
func (s *solver) takeRequired(ctx context.Context) error {
	pairs := s.Problem.Require
	if len(pairs) == 0 {
		return nil
	}
	if s.Resume != nil {
		s.required = s.Resume.Required
		if !slices.EqualFunc(s.required, pairs, func(match state.Match, pair state.Pair) bool { return match.Pair == pair && match.Count > 0 }) {
			return ErrForeignCheckpoint
		}
	} else if err := s.findRequired(ctx); err != nil || s.Refuted() {
		return err
	}
	s.Problem = demand.Rest(s.Problem, s.required)
	s.Require(s.required)
	return nil
}

func (s *solver) findRequired(ctx context.Context) error {
	request := scan.Request{Problem: s.Problem, Only: s.Problem.Require, Quotas: make([]scan.Quota, len(s.Problem.B)), Signed: true, Scale: s.scale}
	for v, degree := range demand.Degrees(request.Only, len(request.Quotas)) {
		request.Quotas[v].Best = degree
	}
	scanner, err := s.read(ctx, "require", request)
	if err != nil {
		return err
	}
	found := scanner.Merge(&subgraph.Graph{B: s.Problem.B, Threads: s.Threads})
	for e, pair := range request.Only {
		if e == len(found.Edges) || found.Edges[e].Pair != pair {
			s.Refute(nil, demand.NoEdge(s.Source.Vertices(), pair))
			return nil
		}
		s.required = append(s.required, state.Match{Pair: pair, Weight: found.Edges[e].Weight, Count: found.Units(e)})
	}
	return nil
}

// limitRequired takes the first use of each required pair off its capacity.
func (s *solver) limitRequired() {
	g := s.set
	for _, match := range s.required {
		if e, found := g.Find(match.Pair); found && match.Count-1 < min(g.B[match.U], g.B[match.V]) {
			if g.Limits == nil {
				g.Limits = slices.Repeat([]uint32{state.Unlimited}, len(g.Edges))
			}
			g.Limits[e] = match.Count - 1
		}
	}
}

// minimums returns the demands that the minimum loads make.
func (s *solver) minimums() *subgraph.Demands {
	d := &subgraph.Demands{Min: s.Problem.Min, FirstDst: s.sides.FirstDst}
	if d.Min == nil {
		d.Min = make([]uint32, len(s.Problem.B))
	}
	return d
}

// filled adds to some demands that the scarce side be full.
func (s *solver) filled(d *subgraph.Demands) *subgraph.Demands {
	d.Min = slices.Clone(d.Min)
	copy(demand.Of(s.sides, s.sides.Scarce(), d.Min), demand.Of(s.sides, s.sides.Scarce(), s.Problem.B))
	return d
}

// demands returns those of the problem. Until the most uses are known, they are taken to
// fill the scarce side, as they usually do.
func (s *solver) demands(slackPrice float64) *subgraph.Demands {
	if !s.Signed {
		return nil
	}
	d, scarce := s.minimums(), s.sides.Scarce()
	slack := s.sides.Total[scarce] - s.progress.Uses*s.sides.UnitsPerUse()
	switch {
	case !s.Problem.FillMost:
	case !s.knowsUses() || slack == 0:
		return s.filled(d)
	default:
		d.Slack[scarce], d.SlackPrice[scarce] = slack, slackPrice
	}
	return d
}

// knowsUses reports whether prices for the demands give a true bound.
func (s *solver) knowsUses() bool { return !s.Problem.FillMost || s.Best.Certificate.Most != nil }

func (s *solver) setSlackPrice(price float64) {
	s.progress.SlackPrice = price
	s.set.Demands = s.demands(price)
}

// The slack price starts at slackPerSize times the size of the weights in use, and rises by
// slackRise until the best matching has the most uses. A higher one would cost precision.
const (
	slackPerSize = 4
	slackRise    = 4
)

func (s *solver) resetSlackPrice() {
	_, exponent := math.Frexp(slackPerSize * s.size())
	s.setSlackPrice(math.Ldexp(1, min(exponent, 1000)))
}

// raiseSlackPrice follows a solution that leaves too much capacity unused, and reports
// whether that can help.
func (p *pass) raiseSlackPrice(solution round.Solution) bool {
	old := p.progress.SlackPrice
	if _, uses := p.set.Unmet(solution.Counts); uses == 0 || solution.Gap == 1 || old > 2*float64(len(p.set.B))/arith.Scale(p.Largest()) || old > math.MaxFloat64/16 {
		return false
	}
	p.setSlackPrice(slackRise * old)
	p.prices = state.Prices{Vertex: solution.Prices.Spread()}
	for v, direction := range p.sides.Direction(p.Best.Certificate.Most) {
		p.prices.Vertex[v] += float64((slackRise - 1) * old * direction)
	}
	for e, count := range solution.Counts {
		p.amounts[e] = max(float32(count), min(p.amounts[e], p.leastUseful()))
	}
	return true
}

// priceFullSide completes the certificate where the most uses fill the scarce side. No
// capacity is left there, so any slack price costs nothing.
func (s *solver) priceFullSide() {
	scarce := s.sides.Scarce()
	if !s.Problem.FillMost || !s.HasMatching() || s.set.Demands.Slack[scarce] > 0 {
		return
	}
	for _, price := range demand.Of(s.sides, scarce, s.Best.Certificate.VertexPrice) {
		s.Best.Certificate.SlackPrice[scarce] = max(s.Best.Certificate.SlackPrice[scarce], 0-price)
	}
}

// centrePrices brings the mean prices of two sides that will both be full together. Any
// amount may move from one side to the other, and a large one costs precision.
func (s *solver) centrePrices() {
	d, b, prices := s.set.Demands, s.Problem.B, s.prices.Vertex
	isFilled := func(side int) bool { return slices.Equal(demand.Of(s.sides, side, d.Min), demand.Of(s.sides, side, b)) }
	if s.sides.Total[0] != s.sides.Total[1] || s.sides.Total[0] == 0 || !isFilled(0) && !isFilled(1) {
		return
	}
	var means [2]float64
	room := [2]float64{math.Inf(1), math.Inf(1)} // for each side's prices to fall
	for v, price := range prices {
		side := d.Side(v)
		if means[side] += float64(price * (float64(b[v]) / float64(s.sides.Total[side]))); d.Min[v] < b[v] {
			room[side] = min(room[side], max(price-d.Threshold(v), 0))
		}
	}
	moved := min(max(means[1]/2-means[0]/2, -room[0]), room[1])
	for v := range prices {
		prices[v] += float64(moved * float64(1-2*d.Side(v)))
	}
}

// magnitude is about how far the optimum is from 0, and positive.
func (p *pass) magnitude() float64 {
	// Weights that cancel, or are 0, would leave no tolerance at all.
	const leastShare = 0x1p-10
	units := float64(p.sides.Total[p.sides.Scarce()] / p.sides.UnitsPerUse())
	return min(max(math.Abs(max(p.value, p.Best.Weight)+p.Offset), leastShare*p.size()*max(units, 1)), math.MaxFloat64)
}

// size is that of the weights in use, without their signs, or a small stand-in.
func (s *solver) size() float64 {
	if s.progress.Size > 0 {
		return s.progress.Size
	}
	return max(0x1p-30/s.scale, math.SmallestNonzeroFloat64)
}
