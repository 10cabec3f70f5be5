package workset

import (
	"context"
	"math"

	"github.com/bmstream/bmstream/passes/internal/demand"
	"github.com/bmstream/bmstream/passes/internal/exact"
	"github.com/bmstream/bmstream/passes/internal/incumbent"
	"github.com/bmstream/bmstream/passes/internal/rounding"
	"github.com/bmstream/bmstream/passes/internal/scan"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/round"
	"github.com/bmstream/bmstream/state"
)

// Whether the demands can be met is a matching problem with weights of 0, and it too is
// solved by price and repair. If the working set falls short, its prices say which edges
// would help. A scan finds some, or proves that there are none.

// While more than this share of the demands is unmet, and each pass halves that, the
// ordinary scans go on. They bring edges that are cheap as well as needed.
const mostUnmetShare = 0.01

// A scan for help takes a long chain of displacements only a few links further. So after
// narrowScans of them, each doubles the working set, with any edges that it lacks.
const narrowScans = 2

// A reach is how near the whole source, or so far the working set, comes to some demands.
type reach struct {
	round.Solution
	unmet uint64
	final bool // no other edge can help
}

// meetDemands looks for a first matching that meets the constraints. It reports whether
// the working set or its demands have changed.
func (p *pass) meetDemands(ctx context.Context) (changed bool, err error) {
	scans := p.Best.Passes
	var found reach
	if p.Problem.Min != nil || !p.Problem.FillMost {
		if found, err = p.reach(ctx, p.minimums(), 0); found.final && found.unmet > 0 {
			p.refute(found.Prices)
		}
		if !found.final || found.unmet > 0 {
			return p.Best.Passes > scans, err
		}
		// It has no weight yet, but must not be evicted.
		p.Best.Matching = p.set.Matching(found.Counts)
	}
	if p.Problem.FillMost {
		if found, err = p.reachMost(ctx); !found.final {
			return p.Best.Passes > scans, err
		}
	}
	if p.offer(p.avoidProhibitive(ctx, found.Counts)); !p.HasMatching() && math.IsInf(p.set.Weight(p.counts), 0) {
		// The next scans may bring cheaper edges.
		if p.progress.Stalls++; p.keptAll || p.progress.Stalls >= maxStalls {
			return false, incumbent.ErrOverflow
		}
	}
	return p.Best.Passes > scans || p.set.Demands.SlackPrice != [2]float64{}, nil
}

// reachMost finds and proves the most uses. The minimum loads never lower them.
func (p *pass) reachMost(ctx context.Context) (reach, error) {
	total, perUse := p.sides.Total[p.sides.Scarce()], p.sides.UnitsPerUse()
	full := p.filled(&subgraph.Demands{Min: make([]uint32, len(p.set.B)), FirstDst: p.sides.FirstDst})
	found, err := p.reach(ctx, full, total%perUse)
	if !found.final {
		return found, err
	}
	if found.unmet <= total%perUse {
		found.Prices = state.Prices{Vertex: make([]float64, len(p.set.B))}
	}
	p.Best.Certificate.Most = p.sides.Most(p.certify(full, found.Prices), len(p.required))
	p.progress.Uses = (total - found.unmet) / perUse
	p.resetSlackPrice()
	if loads, _ := p.set.Unmet(found.Counts); loads > 0 {
		found.Solution = rounding.Reach(ctx, p.under(p.demands(1)), p.amounts)
	}
	return found, nil
}

func (s *solver) under(demands *subgraph.Demands) *subgraph.Graph {
	g := *s.set
	g.Demands = demands
	return &g
}

// reach scans for edges until at most allowed units of some demands are unmet, no edge can
// help, or an ordinary pass should come first.
func (p *pass) reach(ctx context.Context, demands *subgraph.Demands, allowed uint64) (found reach, err error) {
	var demanded uint64
	for _, least := range demands.Min {
		demanded += uint64(least)
	}
	// putOff notes what is unmet, and reports whether an ordinary pass should come next.
	var before uint64
	putOff := func(unmet uint64) bool {
		before, p.progress.Unmet = p.progress.Unmet, unmet
		return !p.keptAll && (before == 0 || unmet <= before/2) && float64(unmet) > mostUnmetShare*float64(demanded)
	}
	if putOff(p.under(demands).Lacking()) {
		return found, nil
	}
	p.progress.Unmet = before
	for scans := 0; ; scans++ {
		stop := timeInto(&p.Current.Round)
		p.collect()
		found.Solution = rounding.Reach(ctx, p.under(demands), p.amounts)
		p.counts = found.Counts
		found.unmet, _ = p.under(demands).Unmet(found.Counts)
		found.final = found.unmet <= allowed
		if stop(); ctx.Err() != nil {
			return reach{}, ctx.Err()
		}
		if found.final || putOff(found.unmet) {
			return found, nil
		}
		found.Prices = rounding.Blame(p.under(demands), found.Solution)
		if p.counts, found.final = found.Counts, p.keptAll; found.final {
			return found, nil
		}
		if scans >= narrowScans {
			p.progress.Growth = min(p.progress.Growth+1, maxEffort)
		}
		if p.improved = before == 0 || found.unmet < before; p.makesRoom() {
			p.evictUnneeded(&found)
		}
		if p.progress.Stalls >= maxStalls {
			return found, ErrOutOfMemory
		}
		if found.final, err = p.scanForHelp(ctx, found, scans >= narrowScans); found.final || err != nil {
			return found, err
		}
	}
}

// evictUnneeded keeps the matching, and first of the rest the edges that hold up its prices.
func (p *pass) evictUnneeded(found *reach) {
	prices, matching := found.Prices.Spread(), p.set.Matching(found.Counts)
	for e, edge := range p.set.Edges {
		// The edges of one kind get various ranks, so that a part of them can stay.
		if p.amounts[e] = 2 - float32(e*37%256)/256; prices[edge.U]+prices[edge.V] > 0 {
			p.amounts[e] /= 4
		} else if prices[edge.U] == 0 {
			p.amounts[e] /= 2
		}
	}
	p.cutBack(found.Prices.Sets)
	found.Counts = p.set.Counts(matching)
}

// scanForHelp adds edges that some prices for weights of 0 do not cover, the heavier
// first, and reports whether there are none. A wide scan fills the room with others.
func (p *pass) scanForHelp(ctx context.Context, found reach, wide bool) (covered bool, err error) {
	// The prices come in halves, so at this multiple no weight can decide the test.
	above := 1 / p.scale
	if p.Largest() > above && !p.clamps {
		return false, incumbent.ErrOverflow
	}
	const multiple = 8
	prices := exact.MapPrices(found.Prices, func(price float64) float64 { return multiple * above * price })
	for v := range prices.Vertex {
		prices.Vertex[v] += above / 2
	}
	request := p.baseRequest()
	request.Prices, request.Known, request.Exact, request.Noise = prices, p.set.Edges, true, 0
	wanted := pricedWants(p.progress)
	if wide {
		wanted = wants{best: 1, spare: float64(p.budget.room(p.progress))}
	} else {
		request.Cutoffs = make([]float32, len(p.set.B))
	}
	if request.Quotas, err = p.budget.quotas(wanted, p.held(), p.progress); err != nil {
		return false, err
	}
	var scanner *scan.Scanner
	if scanner, err = p.read(ctx, "scan", request); err != nil {
		return false, err
	}
	p.progress.Scans++
	matching := p.set.Matching(found.Counts)
	if p.Current.WorkingEdges, covered = len(p.set.Edges), !scanner.Uncovered(); !covered {
		if wide && scanner.KeptAll() {
			p.floors = make([]float64, len(p.set.B))
			p.noteAllKept()
		}
		p.merge(scanner)
	}
	p.counts = p.set.Counts(matching)
	p.amounts = rounding.Amounts(p.counts)
	return covered, nil
}

// certify completes prices for weights of 0.
func (s *solver) certify(demands *subgraph.Demands, prices state.Prices) *state.Certificate {
	proof, _ := exact.Prove(s.under(demands).Weightless(), exact.Grid{PerOne: 1}, prices, nil, 0)
	proof.Certificate.Bound = math.Round(2*proof.Certificate.Bound) / 2
	return proof.Certificate
}

func (s *solver) refute(prices state.Prices) {
	demands := s.minimums()
	certificate := s.certify(demands, prices)
	reason := demand.Explain(s.Source.Vertices(), s.under(demands), certificate)
	if len(s.required) > 0 {
		reason = "besides the required pairs, " + reason
	}
	s.Refute(certificate, reason)
}
