// Package paper is Ahn and Guha's own iteration, Algorithms 2 and 5, in which
// every call of the oracle is a pass over the edges.
//
// It holds a solution y of about the optimal weight that overfills vertices and
// odd sets. Each step weighs those constraints by how overfilled they are, asks
// the oracle for an equally heavy solution that respects their weighted sum, and
// moves towards it. The same weights, as prices, give the certificate.
// docs/paper.md lists the departures from the paper.
//
// Each step costs a pass, and it takes far more of them than the default method.
package paper

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/bmstream/bmstream/oddsets"
	"github.com/bmstream/bmstream/passes/internal/greedy"
	"github.com/bmstream/bmstream/passes/internal/incumbent"
	"github.com/bmstream/bmstream/round"
	"github.com/bmstream/bmstream/state"
)

const (
	// maxPasses ends a run whose gap still falls, but far too slowly.
	maxPasses = 50_000

	// grace is how many passes the fractional solution gets to catch up once the
	// matching is certified.
	grace = 1000
)

type solver struct {
	oracle
	lagrangian lagrangian
	bipartite  bool

	y      solution
	target float64 // β
	alpha  float64

	published float64 // the weight of the fractional solution in the tracker
}

// Solve iterates until the fractional solution and its rounding are both within
// delta of the bound, or until they stop getting closer.
func Solve(ctx context.Context, tracker *incumbent.Tracker) error {
	s := newSolver(tracker, tracker.Source.Vertices().TwoSided())
	err := s.solve(ctx)
	if errors.Is(err, incumbent.ErrMaxPasses) && len(s.y) > 0 {
		if _, err := s.publish(ctx); err != nil {
			return err
		}
	}
	return err
}

func newSolver(tracker *incumbent.Tracker, bipartite bool) *solver {
	// The paper's δ is lost several times over: 4 times in the perturbation alone.
	b, delta := tracker.Problem.B, min(max(tracker.Delta/12, oddsets.MinDelta), 1.0/16)
	perturbation := delta
	if bipartite {
		perturbation = 0
	}
	s := &solver{lagrangian: lagrangian{delta: delta, start: 0.5}, bipartite: bipartite, alpha: 1}
	s.oracle = oracle{
		tracker:  tracker,
		rows:     newConstraints(b, perturbation),
		matcher:  greedy.NewMatcher(b),
		delta:    delta,
		narrowed: map[state.Pair]greedy.Row{},
	}
	s.moveTo(nil)
	return s
}

func (s *solver) solve(ctx context.Context) error {
	if more, err := s.begin(ctx); !more {
		return err
	}
	// Progress is a tenth off the gap. A gap that falls as it should, with the
	// square root of the passes, makes that well before they triple.
	best, last := &s.tracker.Best, maxPasses
	for lastGap, lastProgress := 1.0, 0; best.Passes < min(last, 3*lastProgress+500); {
		for due := min(last, best.Passes+best.Passes/4); best.Passes <= due; {
			if err := s.step(ctx); err != nil {
				return err
			}
		}
		gap, err := s.publish(ctx)
		if err != nil || gap <= s.tracker.Delta && s.tracker.Certified() {
			return err
		}
		if s.tracker.Certified() {
			last = min(last, best.Passes+grace)
		}
		if gap < 0.9*lastGap {
			lastGap, lastProgress = gap, best.Passes
		}
	}
	return nil
}

// begin gets a first matching and bound from one unpriced pass, then a solution
// as heavy as that bound. It reports whether there is anything left to do.
func (s *solver) begin(ctx context.Context) (more bool, err error) {
	unpriced := make([]float64, len(s.rows.limit))
	first, err := s.pass(ctx, unpriced, nil)
	if err != nil || len(first) == 0 {
		return false, err
	}
	s.moveTo(first)
	s.offer(first, round.Greedy(s.support, first.amounts(1)))
	bound := s.tracker.Best.UpperBound
	if s.tracker.Certified() || math.IsInf(width*width*bound, 0) {
		return false, nil
	}
	start, err := s.maximise(ctx, unpriced, 0, bound)
	if err != nil {
		return false, err
	}
	s.moveTo(start.y)
	s.target = start.weight
	return true, nil
}

func (s *solver) moveTo(y solution) { s.y, s.support = y, y.support(s.rows.b) }

// step is one round of the loop of Algorithms 2 and 5. It takes at least one pass.
func (s *solver) step(ctx context.Context) error {
	ratios, err := s.prepare(ctx)
	if err != nil {
		return err
	}
	return s.advance(ctx, ratios)
}

// prepare scales y down to the target, brings the odd sets up to date and
// returns the ratio of each row.
func (s *solver) prepare(ctx context.Context) ([]float64, error) {
	defer spend(&s.tracker.Current.Update, time.Now())
	s.target = min(s.target, (1-4*s.rows.delta)*s.tracker.Best.UpperBound)
	if weight := s.y.weight(); weight > s.target {
		s.y = s.y.scaled(s.target / weight)
	}
	ratios := s.rows.ratios(s.y)
	if s.bipartite {
		return ratios, nil
	}
	// Only a set that is worse than every known row has to be found.
	fullness := s.y.fullness(s.rows.b)
	worst := max(slices.Max(ratios)/fullness, 1/(1-4*s.delta))
	sets, err := oddsets.Violated(ctx, s.support, s.y.amounts(fullness), worst-1)
	if len(sets) == 0 {
		return ratios, err
	}
	s.rows.dropIdle(s.rows.weights(ratios, s.alpha, s.delta))
	for _, set := range sets {
		s.rows.add(s.support, set)
	}
	return s.rows.ratios(s.y), nil
}

// advance moves y towards the oracle's answer for the weights of these ratios,
// or lowers the target if there is no answer.
func (s *solver) advance(ctx context.Context, ratios []float64) error {
	u := s.rows.weights(ratios, s.alpha, s.delta)
	found, target, err := s.lagrangian.search(s.target, func(rho, target float64) (answer, error) {
		return s.maximise(ctx, u, rho, target)
	})
	if s.target = target; found.y == nil {
		return err
	}
	defer spend(&s.tracker.Current.Update, time.Now())
	gain := s.rows.cost(s.y, u) - found.cost
	if sigma := (segment{ratios, s.rows.ratios(found.y), s.alpha}).bestStep(); sigma > 0 {
		s.moveTo(blend(1-sigma, s.y, sigma, found.y))
	}
	// The potential blurs the worst ratio by about 1/α, and is sharpened when
	// there is less than that to gain. The paper's α, of order δ⁻³, is the most.
	if gain < 1/s.alpha {
		s.alpha = min(1.1*s.alpha, math.Pow(s.delta, -3))
	}
	return nil
}

// publish makes y feasible, rounds it and offers both to the tracker. It returns
// the share of the bound by which the lighter of the two falls short.
func (s *solver) publish(ctx context.Context) (gap float64, err error) {
	defer spend(&s.tracker.Current.Round, time.Now())
	fractional, err := s.feasible(ctx)
	if err != nil {
		return 0, err
	}
	counts, err := round.Fractional(ctx, s.support, fractional.amounts(1), s.delta)
	s.offer(fractional, counts)
	return 1 - min(s.published, s.tracker.Best.Weight)/s.tracker.Best.UpperBound, err
}

// offer hands the tracker a feasible solution and a matching on the support of y.
func (s *solver) offer(fractional solution, counts []uint32) {
	s.tracker.OfferMatching(s.support.Matching(counts))
	if weight := fractional.weight(); weight > s.published {
		shares := make([]state.Share, 0, len(fractional))
		for _, use := range fractional {
			if use.amount > 0 {
				shares = append(shares, state.Share{Pair: use.Pair, Weight: use.Weight, Amount: use.amount})
			}
		}
		s.tracker.Best.Fractional, s.published = shares, weight
	}
}

func spend(total *time.Duration, since time.Time) { *total += time.Since(since) }
