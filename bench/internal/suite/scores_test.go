package suite

import (
	"math"
	"slices"
	"testing"
)

func TestSeriesNamesWhatMissesItsAim(t *testing.T) {
	s := series{aim: aim{least: 1, most: 10, leastMean: 5}, scores: []score{
		{job: "low", value: 0.25}, {job: "fine", value: 2}, {job: "high", value: 16}, {job: "stalled", value: 2, failed: true},
	}}
	if mean := s.mean(); math.Abs(mean-2) > 1e-12 {
		t.Errorf("the geometric mean is %v", mean)
	}
	if got, want := s.misses(), []string{"low (0.25)", "high (16.00)", "stalled (gave up)", "the mean"}; !slices.Equal(got, want) {
		t.Errorf("the misses are %q, want %q", got, want)
	}
}

func TestFastestIsOneThatFinished(t *testing.T) {
	if best := fastest([]outcome{{seconds: 1, gaveUp: true}, {seconds: 3}, {seconds: 2}}); best.seconds != 2 {
		t.Errorf("the fastest took %v s", best.seconds)
	}
}
