// Package workset is the default method. Each pass is one call of the oracle,
// and many cheap updates on the edges that it returns run in memory between passes.
package workset

import (
	"context"
	"math"
	"time"

	"github.com/bmstream/bmstream/passes/internal/bound"
	"github.com/bmstream/bmstream/passes/internal/ledger"
	"github.com/bmstream/bmstream/passes/internal/scan"
	"github.com/bmstream/bmstream/passes/internal/update"
	"github.com/bmstream/bmstream/round"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// A Method holds the options that only this method has. See passes.Options.
type Method struct {
	Memory       int64
	WarmStart    *state.Certificate
	Resume       *state.Checkpoint
	OnCheckpoint func(*state.Checkpoint) error
	Distribute   func(context.Context, scan.Request, func(*stream.Block)) error
}

type solver struct {
	Method
	*ledger.Ledger
	scale  float64
	budget budget

	// What lives between passes.
	set      *state.WorkingSet // nil before the first pass
	prices   state.Prices
	progress state.Progress
}

// Solve scans until the ledger's answer is certified or stops improving.
func (m Method) Solve(ctx context.Context, books *ledger.Ledger) error {
	census := books.Source.Census()
	s := &solver{Method: m, Ledger: books, scale: ledger.Scale(census.MaxWeight), budget: newBudget(books.Problem, census, m.Memory)}
	if err := s.start(); err != nil {
		return err
	}
	for !s.Certified() && s.progress.Stalls < maxStalls && !math.IsInf(s.Best.Weight, 0) {
		floors, err := s.scan(ctx)
		if err != nil {
			return err
		}
		amounts, counts := s.improve(ctx, floors)
		if s.Certified() || ctx.Err() != nil {
			break
		}
		s.judgeProgress()
		s.evict(amounts, counts)
		debug("evict to %d", len(s.set.Edges))
		s.EndPass()
		if err := s.checkpoint(); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// scan adds the oracle's edges to the working set, and returns the floors that
// cover the rest of the source.
func (s *solver) scan(ctx context.Context) (floors []float64, err error) {
	request := scan.Request{Problem: s.Problem, Known: s.set, Prices: s.prices, Scale: s.scale}
	request.Seed = (s.Seed + uint64(s.progress.Scans) + 1) * 0x2545f4914f6cdd1d
	if request.Quota, err = s.budget.quota(s.set, s.progress.Effort); err != nil {
		return nil, err
	}
	scanner := scan.New(request, 0, len(s.Problem.B), s.Threads)
	debug("new scanner")
	if s.Distribute == nil {
		err = s.Scan(ctx, "scan", s.Threads, scanner.Visit)
	} else {
		err = s.Pass("scan", func() error {
			return s.Distribute(ctx, request, func(block *stream.Block) { scanner.Visit(0, block) })
		})
	}
	if err != nil {
		return nil, err
	}
	debug("PASS %d effort %d quota %v", s.progress.Scans+1, s.progress.Effort, request.Quota)
	defer timeInto(&s.Current.Scan)()
	s.set = nil
	finds := scanner.Finish(s.Threads)
	debug("finish %d", len(finds.Edges))
	s.set = state.NewWorkingSet(s.Problem.B, finds.Edges, finds.Capacities)
	s.Current.WorkingEdges = len(s.set.Edges)
	s.progress.Scans++
	debug("index")
	return finds.Floors, nil
}

// improve spends effort on the working set in order of cost, until the answer
// is certified or the next pass has its prices. It returns the fractional and
// the integral matching that it reached.
func (s *solver) improve(ctx context.Context, floors []float64) (amounts []float64, counts []uint32) {
	effort := s.effort()
	var start []float64
	if s.prices.Vertex != nil {
		// The scan has just shown what the last prices lack on the whole source.
		if s.progress.Scans == 1 || s.floorCost(floors)*(1-2*s.Delta) < s.Best.Weight {
			s.OfferCertificate(s.certify(s.prices, floors))
			debug("old prices ratio %.4f", s.Best.Ratio())
		}
		if s.Certified() {
			return nil, nil
		}
		// New prices cannot count on the old sets.
		start, floors = s.prices.Spread(), (&state.Prices{Vertex: floors, Sets: s.prices.Sets}).Spread()
	}

	stop := timeInto(&s.Current.Update)
	amounts, prices := update.Run(ctx, update.Request{Set: s.set, Prices: start, Rounds: effort.rounds, Scale: s.scale, Threads: s.Threads})
	stop()
	debug("update")
	s.prices = state.Prices{Vertex: prices}
	whole := s.certify(s.prices, floors)
	s.OfferCertificate(whole)
	debug("with floors %.6g", whole.Bound)
	counts = s.rounded(func() []uint32 { return round.Greedy(s.set, amounts) })
	debug("greedy %.6g ratio %.4f", s.Best.Weight, s.Best.Ratio())
	if s.Certified() && !effort.polish || ctx.Err() != nil {
		return amounts, counts
	}

	local := s.certify(s.prices, nil)
	s.prices.Vertex = local.VertexPrice
	debug("local %.6g", local.Bound)
	goal := round.Goal{Gap: effort.gap, Work: effort.work}
	if !effort.polish {
		goal.Weight = (1 - s.Delta) * s.Best.UpperBound * (1 + 1e-9)
	}
	shortOf := func(weight float64) bool { return weight < (1-goal.Gap)*local.Bound }
	// Edges are missing that no rounding can make up for.
	if s.progress.Scans == 1 && local.Bound < (1-3*s.Delta)*whole.Bound && !effort.polish {
		return amounts, counts
	}
	if weight := round.Weight(s.set, counts); shortOf(weight) && round.HasLargeVertex(s.set, goal.Gap) && env("THREE", 1) > 0 {
		phased := s.rounded(func() []uint32 { return round.ThreePhases(ctx, s.set, amounts, s.prices.Vertex, goal) })
		if round.Weight(s.set, phased) > weight {
			counts = phased
		}
		debug("three phases %.6g", round.Weight(s.set, phased))
	}
	if !shortOf(round.Weight(s.set, counts)) || s.Certified() && !effort.polish {
		return amounts, counts
	}

	var solution round.Solution
	counts = s.rounded(func() []uint32 {
		solution = round.Improve(ctx, s.set, counts, s.prices.Vertex, goal)
		return solution.Counts
	})
	debug("blossom %.6g gap %.4f sets %d ratio %.4f", solution.Weight, solution.Gap, len(solution.Prices.Sets), s.Best.Ratio())
	if s.Certified() || ctx.Err() != nil {
		return amounts, counts
	}
	// The updates' prices are the more central, and so the likelier to cover
	// edges not yet seen. Those with odd sets must be clearly better.
	if withSets := s.certify(solution.Prices, nil); withSets.Bound < (1-goal.Gap/5)*local.Bound {
		s.prices = state.Prices{Vertex: withSets.VertexPrice, Sets: solution.Prices.Sets}
		s.OfferCertificate(s.certify(s.prices, floors))
		debug("blossom bound %.6g ratio %.4f", withSets.Bound, s.Best.Ratio())
	}
	return amounts, counts
}

// floorCost is the least bound that prices at or above floors can give.
func (s *solver) floorCost(floors []float64) (cost float64) {
	for v, floor := range floors {
		cost += float64(s.Problem.B[v]) * max(floor, 0)
	}
	return cost
}

func (s *solver) certify(prices state.Prices, floors []float64) *state.Certificate {
	defer timeInto(&s.Current.Update)()
	return bound.Certify(bound.Request{Set: s.set, Prices: prices, Floors: floors, Sweeps: s.effort().sweeps, Threads: s.Threads})
}

// rounded runs a rounding and offers its matching.
func (s *solver) rounded(rounding func() []uint32) []uint32 {
	defer timeInto(&s.Current.Round)()
	counts := rounding()
	s.OfferMatching(s.set.Matching(counts))
	return counts
}

// timeInto starts a clock, and returns the function that adds its time to total.
func timeInto(total *time.Duration) (stop func()) {
	start := time.Now()
	return func() { *total += time.Since(start) }
}
