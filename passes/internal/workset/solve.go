// Package workset is the default method. Each pass is one call of the oracle,
// and many cheap updates on the edges that it returns run in memory between passes.
package workset

import (
	"context"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"time"

	"github.com/bmstream/bmstream/passes/internal/bound"
	"github.com/bmstream/bmstream/passes/internal/ledger"
	"github.com/bmstream/bmstream/passes/internal/scan"
	"github.com/bmstream/bmstream/passes/internal/update"
	"github.com/bmstream/bmstream/round"
	"github.com/bmstream/bmstream/state"
)

func env(name string, value float64) float64 {
	if x, err := strconv.ParseFloat(os.Getenv(name), 64); err == nil {
		return x
	}
	return value
}

var last = time.Now()

func debug(format string, args ...any) {
	if os.Getenv("DBG") != "" {
		fmt.Printf("   %5dms "+format+"\n", append([]any{time.Since(last).Milliseconds()}, args...)...)
		last = time.Now()
	}
}

type solver struct {
	*ledger.Ledger
	scale  float64
	set    *state.WorkingSet
	prices state.Prices
	quota  scan.Quota
}

// Solve scans until the ledger's answer is certified or stops improving.
func Solve(ctx context.Context, books *ledger.Ledger) error {
	update.FirstRate, update.LastRate, update.PriceStep = env("R0", 3), env("R1", 20), env("STEP", 0.6)
	last = time.Now()
	s := &solver{Ledger: books, scale: ledger.Scale(books.Source.Census().MaxWeight)}
	s.quota = firstQuota(books.Problem, books.Source.Census())
	for pass := 0; pass < 12 && !s.Certified(); pass++ {
		scanner := scan.New(scan.Request{Problem: s.Problem, Known: s.set, Prices: s.prices, Quota: s.quota, Scale: s.scale, Seed: (s.Seed + uint64(pass) + 1) * 0x2545f4914f6cdd1d}, s.Threads)
		if err := s.Scan(ctx, "scan", s.Threads, scanner.Visit); err != nil {
			return err
		}
		debug("PASS %d", pass+1)
		finds := scanner.Finish(s.Threads)
		debug("finish %d edges", len(finds.Edges))
		s.set = state.NewWorkingSet(s.Problem.B, finds.Edges, finds.Capacities)
		debug("index")
		floors := finds.Floors
		if s.prices.Vertex != nil {
			c := s.certify(s.prices, floors)
			s.OfferCertificate(c)
			debug("old prices bound %.6g ratio %.4f", c.Bound, s.Best.Ratio())
			if s.Certified() {
				break
			}
			floors = (&state.Prices{Vertex: floors, Sets: s.prices.Sets}).Spread()
		}
		var start []float64
		if s.prices.Vertex != nil {
			start = s.prices.Spread()
		}
		amounts, x := update.Run(ctx, update.Request{Set: s.set, Prices: start, Rounds: int(env("ROUNDS", 20)), Scale: s.scale, Threads: s.Threads})
		debug("update")
		local := s.certify(state.Prices{Vertex: x}, nil)
		c := s.certify(state.Prices{Vertex: x}, floors)
		s.OfferCertificate(c)
		debug("local bound %.6g, with floors %.6g", local.Bound, c.Bound)
		counts := round.Greedy(s.set, amounts)
		s.OfferMatching(s.set.Matching(counts))
		debug("greedy %.6g (%.4f of local) ratio %.4f", round.Weight(s.set, counts), round.Weight(s.set, counts)/local.Bound, s.Best.Ratio())
		if s.Certified() {
			break
		}
		solution := round.Improve(ctx, s.set, counts, local.VertexPrice, round.Goal{Gap: s.Delta * env("GAP", 0.5), Weight: (1 - s.Delta*0.999) * s.Best.UpperBound})
		s.OfferMatching(s.set.Matching(solution.Counts))
		debug("blossom %.6g gap %.4f sets %d ratio %.4f", solution.Weight, solution.Gap, len(solution.Prices.Sets), s.Best.Ratio())
		if s.Certified() {
			break
		}
		s.prices = solution.Prices
		if own := s.certify(s.prices, nil); own.Bound < local.Bound*(1-s.Delta*env("PREFER", 0.1)) {
			s.prices.Vertex = own.VertexPrice
			c = s.certify(s.prices, floors)
			s.OfferCertificate(c)
			debug("blossom bound %.6g with floors %.6g ratio %.4f", own.Bound, c.Bound, s.Best.Ratio())
		} else {
			s.prices = state.Prices{Vertex: local.VertexPrice}
		}
	}
	return nil
}

func (s *solver) certify(prices state.Prices, floors []float64) *state.Certificate {
	return bound.Certify(bound.Request{Set: s.set, Prices: prices, Floors: floors, Sweeps: int(env("SWEEPS", 3)), Threads: s.Threads})
}

var _ = math.Abs
var _ = slices.Max[[]int]
