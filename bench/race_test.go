package main

import (
	"testing"

	"github.com/bmstream/bmstream/formats/report"
)

func TestCrossCheck(t *testing.T) {
	result := func(r role, weight, bound float64) outcome {
		return outcome{contender: contender{role: r}, Report: report.Report{Weight: weight, UpperBound: bound}}
	}
	ours := result(oursRole, 99, 101)
	for name, c := range map[string]struct {
		other outcome
		wrong bool
	}{
		"an optimum within our range": {result(peerRole, 100, 100), false},
		"an optimum below our weight": {result(peerRole, 98, 98), true},
		"a weight above our bound":    {result(suitorsRole, 102, 0), true},
		"a peer that was cut off":     {result(peerRole, 0, 0), false},
		"an exact run without proof":  {result(exactRole, 100, 101), true},
		"an equal twin":               {result(twinRole, 99, 101), false},
		"a twin of another weight":    {result(twinRole, 100, 101), true},
	} {
		if err := crossCheck([]outcome{ours, c.other}); (err != nil) != c.wrong {
			t.Errorf("%s: error %v", name, err)
		}
	}
}
