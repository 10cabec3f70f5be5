package main

import "testing"

func TestWholeScale(t *testing.T) {
	for _, c := range []struct {
		weights []float64
		want    float64
	}{
		{[]float64{3, 1e6}, 1},
		{[]float64{0.5, 0.07}, 100},
		{[]float64{0.999999, 1}, 1e6},
		{[]float64{1.0 / 3}, 0},
		{[]float64{0.5, 1e12}, 0},
	} {
		if got := wholeScale(c.weights, 1000); got != c.want {
			t.Errorf("%v: scale %v, want %v", c.weights, got, c.want)
		}
	}
}
