package incumbent

import (
	"errors"
	"testing"

	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
	"github.com/bmstream/bmstream/stream/streamtest"
)

func TestOnlyBetterAnswersAreKeptUntilThePassesRunOut(t *testing.T) {
	source := streamtest.New(3, stream.Block{U: []uint32{0, 1}, V: []uint32{1, 2}, Weight: []float64{10, 4}})
	tracker := New(Job{Source: source, Problem: state.Problem{B: []uint32{1, 1, 1}}, Delta: 0.1, MaxPasses: 1})
	tracker.OfferMatching([]state.Match{{Pair: state.Pair{U: 0, V: 1}, Weight: 10, Count: 1}})
	tracker.OfferMatching([]state.Match{{Pair: state.Pair{U: 1, V: 2}, Weight: 4, Count: 1}})
	if tracker.Best.Weight != 10 || tracker.Certified() {
		t.Fatalf("weight %v under the bound %v", tracker.Best.Weight, tracker.Best.UpperBound)
	}
	tracker.OfferCertificate(&state.Certificate{Bound: 11})
	tracker.OfferCertificate(&state.Certificate{Bound: 12})
	if result := tracker.Result(); result.UpperBound != 11 || !result.Certified {
		t.Errorf("the bound is %v, and certified is %v", result.UpperBound, result.Certified)
	}
	read := func() error { return nil }
	if first, second := tracker.Pass("scan", read), tracker.Pass("scan", read); first != nil || !errors.Is(second, ErrMaxPasses) {
		t.Errorf("the passes end with %v and %v", first, second)
	}
}
