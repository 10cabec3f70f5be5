// Package ledger keeps the books that every method shares: the best matching,
// the best certificate, the passes spent and the budgets.
package ledger

import (
	"context"
	"errors"
	"math"
	"sync/atomic"
	"time"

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

// A Ledger always holds a valid answer, so a method may stop at any moment.
type Ledger struct {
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
func New(job Job) *Ledger {
	l := &Ledger{Job: job}
	census := job.Source.Census()
	l.Signed = IsSigned(census, job.Problem)
	if l.Lightest, l.Heaviest = census.MinWeight, census.MaxWeight; job.Problem.Minimize {
		l.Lightest, l.Heaviest = -census.MaxWeight, -census.MinWeight
	}
	l.startOver()
	for range census.Passes {
		l.Current.Kind = "index"
		l.EndPass()
	}
	return l
}

// IsSigned reports whether the weights or the prices of a problem may be negative.
func IsSigned(census stream.Census, problem state.Problem) bool {
	return problem.NeedsAllRows() || census.Usable() > 0 && census.MinWeight <= 0
}

// Largest is the largest weight without its sign.
func (l *Ledger) Largest() float64 { return max(l.Heaviest, -l.Lightest) }

func (l *Ledger) startOver() {
	job, census := l.Job, l.Source.Census()
	prices := make([]float64, len(job.Problem.B))
	var bound Sum
	for v, b := range job.Problem.B {
		if b > 0 && l.Heaviest > 0 {
			prices[v] = Up(l.Heaviest - l.Heaviest/2)
			bound.Add(float64(b) * prices[v])
		}
	}
	l.Best.Certificate = &state.Certificate{Fingerprint: census.Fingerprint, VertexPrice: prices, Bound: Up(bound.Value())}
	l.Best.UpperBound = l.Best.Certificate.Bound
	if l.Best.Exact = l.Best.UpperBound == 0; job.Problem.NeedsAllRows() {
		l.Best.Weight, l.Best.Exact = math.Inf(-1), false
	}
}

// Pass ends the pass in progress and runs read as a new one. Only a read that
// succeeds counts.
func (l *Ledger) Pass(kind string, read func() error) error {
	l.EndPass()
	if l.MaxPasses > 0 && l.Best.Passes >= l.MaxPasses {
		return ErrMaxPasses
	}
	start := time.Now()
	if err := read(); err != nil {
		return err
	}
	l.Current = state.Pass{Kind: kind, Scan: time.Since(start)}
	return nil
}

// Scan reads the source as one pass and reports its progress.
func (l *Ledger) Scan(ctx context.Context, kind string, workers int, visit func(worker int, block *stream.Block)) error {
	var done atomic.Int64
	total := l.Source.Census().Usable()
	return l.Pass(kind, func() error {
		return l.Source.Scan(ctx, workers, func(worker int, block *stream.Block) error {
			visit(worker, block)
			if rows := done.Add(int64(len(block.U))); worker == 0 && l.OnRows != nil {
				l.OnRows(l.Best.Passes+1, rows, total)
			}
			return nil
		})
	})
}

// EndPass files the record of the pass in progress, if there is one.
func (l *Ledger) EndPass() {
	if l.Current.Kind == "" {
		return
	}
	l.Best.Passes++
	pass := l.Current
	pass.Number, pass.OddSets = l.Best.Passes, len(l.Best.Certificate.OddSets)
	l.tell(&pass)
	l.Best.History = append(l.Best.History, pass)
	l.Current = state.Pass{}
	if l.OnPass != nil {
		l.OnPass(pass)
	}
}

// AmendPass credits the last pass on file with the work that was done since,
// unless another is in progress.
func (l *Ledger) AmendPass() {
	if last := len(l.Best.History) - 1; last >= 0 && l.Current.Kind == "" {
		pass := &l.Best.History[last]
		pass.Update, pass.Round = pass.Update+l.Current.Update, pass.Round+l.Current.Round
		l.tell(pass)
	}
}

// OfferMatching keeps a feasible matching if it is the heaviest so far. It must
// be sorted by pair, and each edge must carry the weight of its heaviest row.
func (l *Ledger) OfferMatching(matching []state.Match) {
	if weight := weigh(matching); weight > l.Best.Weight {
		l.Best.Matching, l.Best.Weight = matching, weight
		l.noteZero()
	}
}

// ReplaceMatching keeps a matching that is known to be no lighter than the best,
// though their sums in float64 may not show it.
func (l *Ledger) ReplaceMatching(matching []state.Match) {
	l.Best.Matching, l.Best.Weight = matching, weigh(matching)
	l.noteZero()
}

// noteZero sees that nothing beats a weight of 0 where no weight is positive.
func (l *Ledger) noteZero() {
	l.Best.Exact = l.Best.Exact || l.Best.Weight == 0 && l.Best.UpperBound == 0 && l.Heaviest <= 0
}

func weigh(matching []state.Match) float64 {
	var weight Sum
	for _, match := range matching {
		weight.Add(float64(match.Weight * float64(match.Count)))
	}
	return weight.Value()
}

// OfferCertificate keeps a certificate if its bound is the lowest so far. It
// must cover every row of the source, with prices and bound passed through Up.
func (l *Ledger) OfferCertificate(certificate *state.Certificate) {
	if certificate.Bound < l.Best.UpperBound {
		certificate.Fingerprint, certificate.Most = l.Best.Certificate.Fingerprint, l.Best.Certificate.Most
		l.Best.Certificate, l.Best.UpperBound = certificate, certificate.Bound
	}
}

// AcceptOptimum takes a certificate that proves the best matching optimal, with
// the weight and the bound to report.
func (l *Ledger) AcceptOptimum(certificate *state.Certificate, weight, bound float64) {
	certificate.Fingerprint, certificate.Most = l.Best.Certificate.Fingerprint, l.Best.Certificate.Most
	l.Best.Certificate, l.Best.Weight, l.Best.UpperBound, l.Best.Exact = certificate, weight, bound, true
}

// Certified reports whether the best matching is proven to be within delta.
func (l *Ledger) Certified() bool {
	if l.Signed {
		var told state.Pass
		l.tell(&told)
		// The verifier adds in another order.
		return l.Best.Exact || l.Delta >= leastRatioDelta && told.Gap()+leastRatioDelta/2 <= l.Delta
	}
	return l.Best.Exact || l.Delta >= leastRatioDelta && l.Best.Weight >= (1-l.Delta)*l.Best.UpperBound && l.Best.Ratio() >= 1-l.Delta
}
