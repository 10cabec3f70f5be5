package workset

import (
	"context"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/demand"
	"github.com/bmstream/bmstream/passes/internal/reduce"
	"github.com/bmstream/bmstream/passes/internal/scan"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/passes/internal/tactic"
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

// most is what the solvers need to know of the proof of the most uses, if those leave capacity unused.
func (s *solver) most() *reduce.Most {
	scarce, proof := s.sides.Scarce(), s.Best.Certificate.Most
	if proof == nil || s.set.Demands.Slack[scarce] == 0 {
		return nil
	}
	tight := len(proof.OddSets) == 0 && proof.Bound == float64(s.progress.Uses)+float64(len(s.required))
	return &reduce.Most{
		Scarce: scarce, Direction: s.sides.Direction(proof),
		Tight: tight && tactic.Decompose.On(), Frugal: s.wantsExact() && s.grid().PerOne == 0,
	}
}

// under returns the working set under other demands.
func (s *solver) under(demands *subgraph.Demands) *subgraph.Graph {
	g := *s.set
	g.Demands = demands
	return &g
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
