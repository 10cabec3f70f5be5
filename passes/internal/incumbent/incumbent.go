// Package incumbent tracks what every method shares: the best matching, the best
// certificate, the passes spent and the budgets. What it holds is always a true answer.
// It takes memory for one matching and one certificate.
package incumbent

import (
	"context"
	"errors"
	"math"
	"sync/atomic"
	"time"

	"github.com/bmstream/bmstream/passes/internal/arith"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// ErrMaxPasses ends a method that wants more passes than it may have.
var ErrMaxPasses = errors.New("out of passes")

// Below leastRatioDelta, rounding could decide a comparison of weight and bound.
const leastRatioDelta = 1e-12

// ErrOverflow reports weights whose total float64 cannot hold.
var ErrOverflow = errors.New("the total weight overflows float64; divide the weights by a constant")

// A Job is what a method is asked to do.
type Job struct {
	Source    stream.Source
	Problem   state.Problem // resolved
	Delta     float64
	Threads   int
	Seed      uint64
	MaxPasses int // 0 for no limit
	OnRows    func(pass int, done, total int64)
	OnPass    func(state.Pass)
}

// A Tracker always holds a valid answer, so a method may stop at any moment.
type Tracker struct {
	Job

	// Best is in the solver's terms: costs are negative weights, the required pairs are
	// left out, and the weight is -Inf while no matching meets the constraints.
	Best state.Result

	Signed             bool    // weights or prices may be negative
	Lightest, Heaviest float64 // weights, in those terms

	required []state.Match
	Offset   float64 // their weight
	PerOne   float64 // units in a weight of 1, if an exact answer has a unit

	// Current is the record of the pass in progress, for the method to add to.
	Current state.Pass
}

// New starts from the empty matching and the bound that prices every vertex
// at half the largest weight.
func New(job Job) *Tracker {
	t := &Tracker{Job: job}
	stats := job.Source.Census()
	t.Signed = IsSigned(stats, job.Problem)
	if t.Lightest, t.Heaviest = stats.MinWeight, stats.MaxWeight; job.Problem.Minimize {
		t.Lightest, t.Heaviest = -stats.MaxWeight, -stats.MinWeight
	}
	t.startOver()
	for range stats.Passes {
		t.Current.Kind = "index"
		t.EndPass()
	}
	return t
}

// IsSigned reports whether the weights or the prices of a problem may be negative.
func IsSigned(stats stream.Census, problem state.Problem) bool {
	return problem.NeedsAllRows() || stats.Usable() > 0 && stats.MinWeight <= 0
}

// Largest is the largest weight without its sign.
func (t *Tracker) Largest() float64 { return max(t.Heaviest, -t.Lightest) }

func (t *Tracker) startOver() {
	job, stats := t.Job, t.Source.Census()
	prices := make([]float64, len(job.Problem.B))
	var bound arith.Sum
	for v, b := range job.Problem.B {
		if b > 0 && t.Heaviest > 0 {
			prices[v] = arith.Up(t.Heaviest - t.Heaviest/2)
			bound.Add(float64(b) * prices[v])
		}
	}
	t.Best.Certificate = &state.Certificate{Fingerprint: stats.Fingerprint, VertexPrice: prices, Bound: arith.Up(bound.Value())}
	t.Best.UpperBound = t.Best.Certificate.Bound
	if t.Best.Exact = t.Best.UpperBound == 0; job.Problem.NeedsAllRows() {
		t.Best.Weight, t.Best.Exact = math.Inf(-1), false
	}
}

// Pass ends the pass in progress and runs read as a new one. Only a read that
// succeeds counts.
func (t *Tracker) Pass(kind string, read func() error) error {
	t.EndPass()
	if t.MaxPasses > 0 && t.Best.Passes >= t.MaxPasses {
		return ErrMaxPasses
	}
	start := time.Now()
	if err := read(); err != nil {
		return err
	}
	t.Current = state.Pass{Kind: kind, Scan: time.Since(start)}
	return nil
}

// Scan reads the source as one pass and reports its progress.
func (t *Tracker) Scan(ctx context.Context, kind string, workers int, visit func(worker int, block *stream.Block)) error {
	var done atomic.Int64
	total := t.Source.Census().Usable()
	return t.Pass(kind, func() error {
		return t.Source.Scan(ctx, workers, func(worker int, block *stream.Block) error {
			visit(worker, block)
			if rows := done.Add(int64(len(block.U))); worker == 0 && t.OnRows != nil {
				t.OnRows(t.Best.Passes+1, rows, total)
			}
			return nil
		})
	})
}

// EndPass files the record of the pass in progress, if there is one.
func (t *Tracker) EndPass() {
	if t.Current.Kind == "" {
		return
	}
	t.Best.Passes++
	pass := t.Current
	pass.Number, pass.OddSets = t.Best.Passes, len(t.Best.Certificate.OddSets)
	t.tell(&pass)
	t.Best.History = append(t.Best.History, pass)
	t.Current = state.Pass{}
	if t.OnPass != nil {
		t.OnPass(pass)
	}
}

// AmendPass credits the last pass on file with the work that was done since,
// unless another is in progress.
func (t *Tracker) AmendPass() {
	if last := len(t.Best.History) - 1; last >= 0 && t.Current.Kind == "" {
		pass := &t.Best.History[last]
		pass.Update, pass.Round = pass.Update+t.Current.Update, pass.Round+t.Current.Round
		t.tell(pass)
	}
}

// OfferMatching keeps a feasible matching if it is the heaviest so far. It must
// be sorted by pair, and each edge must carry the weight of its heaviest row.
func (t *Tracker) OfferMatching(matching []state.Match) {
	if weight := weigh(matching); weight > t.Best.Weight {
		t.Best.Matching, t.Best.Weight = matching, weight
		t.noteZero()
	}
}

// ReplaceMatching keeps a matching that is known to be no lighter than the best,
// though their sums in float64 may not show it.
func (t *Tracker) ReplaceMatching(matching []state.Match) {
	t.Best.Matching, t.Best.Weight = matching, weigh(matching)
	t.noteZero()
}

// noteZero sees that nothing beats a weight of 0 where no weight is positive.
func (t *Tracker) noteZero() {
	t.Best.Exact = t.Best.Exact || t.Best.Weight == 0 && t.Best.UpperBound == 0 && t.Heaviest <= 0
}

func weigh(matching []state.Match) float64 {
	var weight arith.Sum
	for _, match := range matching {
		weight.Add(float64(match.Weight * float64(match.Count)))
	}
	return weight.Value()
}

// OfferCertificate keeps a certificate if its bound is the lowest so far. It
// must cover every row of the source, with prices and bound passed through Up.
func (t *Tracker) OfferCertificate(certificate *state.Certificate) {
	if certificate.Bound < t.Best.UpperBound {
		certificate.Fingerprint, certificate.Most = t.Best.Certificate.Fingerprint, t.Best.Certificate.Most
		t.Best.Certificate, t.Best.UpperBound = certificate, certificate.Bound
	}
}

// AcceptOptimum takes a certificate that proves the best matching optimal, with
// the weight and the bound to report.
func (t *Tracker) AcceptOptimum(certificate *state.Certificate, weight, bound float64) {
	certificate.Fingerprint, certificate.Most = t.Best.Certificate.Fingerprint, t.Best.Certificate.Most
	t.Best.Certificate, t.Best.Weight, t.Best.UpperBound, t.Best.Exact = certificate, weight, bound, true
}

// Certified reports whether the best matching is proven to be within delta.
func (t *Tracker) Certified() bool {
	if t.Signed {
		var told state.Pass
		t.tell(&told)
		// The verifier adds in another order.
		return t.Best.Exact || t.Delta >= leastRatioDelta && told.Gap()+leastRatioDelta/2 <= t.Delta
	}
	return t.Best.Exact || t.Delta >= leastRatioDelta && t.Best.Weight >= (1-t.Delta)*t.Best.UpperBound && t.Best.Ratio() >= 1-t.Delta
}
