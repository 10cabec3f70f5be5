package workset

import (
	"context"
	"math"

	"github.com/bmstream/bmstream/passes/internal/demand"
	proof "github.com/bmstream/bmstream/passes/internal/exact"
	"github.com/bmstream/bmstream/passes/internal/incumbent"
	"github.com/bmstream/bmstream/passes/internal/reduce"
	"github.com/bmstream/bmstream/passes/internal/scan"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/passes/internal/tactic"
	"github.com/bmstream/bmstream/state"
)

// Whether the demands can be met is a matching problem with weights of 0. If the working set
// falls short, that problem's prices say which edges would help. The next scan finds some, or
// proves that there are none.

// meetDemands settles the minimum loads and then the most uses. If both are met, it goes on
// to the first solve with weights.
func (p *pass) meetDemands(ctx context.Context) error {
	if p.Problem.Min != nil || !p.Problem.FillMost {
		lacking, settled := p.reach(ctx, p.minimums(), 0)
		if settled && lacking > 0 {
			p.refute(p.shortage)
		}
		if lacking > 0 || !settled {
			return nil
		}
	}
	if !p.knowsUses() && !p.findMostUses(ctx) {
		return nil
	}
	p.shortage, p.progress.Unmet = state.Prices{}, 0
	p.offer(p.counts)
	p.solveSet(ctx, nil, p.solverGap(1))
	if p.HasMatching() || ctx.Err() != nil {
		return nil
	}
	// The costs overflow, but the next scans may bring cheaper edges.
	p.progress.Stalls++
	if p.keptAll || p.final || p.progress.Stalls >= maxStalls {
		return incumbent.ErrOverflow
	}
	return nil
}

// findMostUses reports whether it has proven them. The minimum loads never lower them.
func (p *pass) findMostUses(ctx context.Context) bool {
	total, perUse := p.sides.Total[p.sides.Scarce()], p.sides.UnitsPerUse()
	full := p.filled(&subgraph.Demands{Min: make([]uint32, len(p.set.B)), FirstDst: p.sides.FirstDst})
	lacking, settled := p.reach(ctx, full, total%perUse)
	if !settled {
		return false
	}
	if lacking <= total%perUse {
		p.shortage = state.Prices{Vertex: make([]float64, len(p.set.B))}
	}
	p.Best.Certificate.Most = p.sides.Most(p.certify(full, p.shortage), len(p.required))
	p.progress.Uses = (total - lacking) / perUse
	p.set.Demands = p.demands(0)
	return true
}

// reach returns how many units of some demands the working set lacks, and whether that is
// settled: it is at most allowed, or no other edge can help, as the shortage then proves.
func (p *pass) reach(ctx context.Context, demands *subgraph.Demands, allowed uint64) (lacking uint64, settled bool) {
	defer timeInto(&p.Current.Round)()
	g := p.under(demands)
	answer := reduce.Reach(ctx, reduce.Task{Graph: g, Counts: g.Counts(p.Best.Matching), Reclaim: p.reclaim})
	if answer.Status != reduce.Solved {
		p.final = true
		return 0, false
	}
	// It has no weight yet, but is where the next search starts.
	p.pinned, p.counts, p.Best.Matching = p.counts, answer.Counts, g.Matching(answer.Counts)
	lacking = g.Unmet(answer.Counts)
	if lacking <= allowed || p.covered {
		return lacking, true
	}
	// A scan for help takes a long chain of displacements only a few links further. So if one
	// has left much of the shortage, the next enlarges the working set, with any edges that it lacks.
	before := p.progress.Unmet
	if p.search == helping && lacking > before/helpShare && tactic.Widen.On() {
		var demanded uint64
		for _, least := range demands.Min {
			demanded += uint64(least)
		}
		if lacking > demanded/wideShare && p.progress.Growth < firstGrowth && p.budget.allFit(firstGrowth) {
			p.progress.Growth = firstGrowth
		} else if p.progress.Scans > narrowScans {
			p.progress.Growth = min(p.progress.Growth+1, maxEffort)
		}
	}
	p.shortage, p.progress.Unmet, p.improved = answer.Prices, lacking, before == 0 || lacking < before
	return lacking, p.keptAll
}

const (
	// A scan for help should leave at most one in helpShare of the units that were lacking.
	helpShare = 4

	// If over one in wideShare of the demanded units are lacking, the working set doubles
	// firstGrowth times at once, provided that it then holds every edge. Otherwise it stays as
	// it is for narrowScans, which is enough where only a few vertices are short.
	wideShare   = 100
	firstGrowth = 2
	narrowScans = 4
)

// askHelp asks for edges that the shortage's prices do not cover, the heavier first. A wide
// scan fills the room with others.
func (s *solver) askHelp(r *scan.Request) (err error) {
	// The prices come in quarters at the finest, so at this multiple no weight can decide the test.
	const multiple = 8
	above := 1 / s.scale
	if s.Largest() > above && !s.clamps {
		return incumbent.ErrOverflow
	}
	r.Prices = proof.MapPrices(s.shortage, func(price float64) float64 { return multiple * above * price })
	for v := range r.Prices.Vertex {
		r.Prices.Vertex[v] += above / 2
	}
	r.Known, r.Exact, r.Noise = s.set.Edges, true, 0
	wanted := wants{best: 1, spare: float64(s.budget.room(s.progress))}
	if s.progress.Growth == 0 {
		wanted, r.Cutoffs = pricedWants(s.progress), make([]float32, len(s.set.B))
	}
	r.Quotas, err = s.budget.quotas(wanted, s.held(), s.progress)
	return err
}

// certify completes prices for weights of 0.
func (s *solver) certify(demands *subgraph.Demands, prices state.Prices) *state.Certificate {
	found, _ := proof.Prove(s.under(demands).Weightless(), proof.Grid{PerOne: 1}, prices, nil, 0)
	found.Certificate.Bound = math.Round(2*found.Certificate.Bound) / 2
	return found.Certificate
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
