package suite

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

func TestCheckAnswers(t *testing.T) {
	cost := func(weight, bound float64) outcome {
		return outcome{Report: report.Report{Exact: weight == bound, Weight: weight, LowerBound: &bound}}
	}
	const optimum = 1e13
	for name, c := range map[string]struct {
		other outcome
		wrong bool
	}{
		"the same optimum":         {cost(optimum, optimum), false},
		"an optimum one unit away": {cost(optimum+1, optimum+1), true},
		"a range around it":        {cost(1.01*optimum, 0.99*optimum), false},
		"a cost below it":          {cost(0.99*optimum, 0.98*optimum), true},
		"a bound above it":         {cost(1.02*optimum, 1.01*optimum), true},
		"a run that was killed":    {outcome{gaveUp: true}, false},
	} {
		if err := checkAnswers([]outcome{c.other, cost(optimum, optimum)}); (err != nil) != c.wrong {
			t.Errorf("%s: error %v", name, err)
		}
	}
}
