package main

import (
	"fmt"
	"math"
	"slices"
)

// A summary sums up the real cases.
type summary struct {
	tallies         []tally
	limited, within int // the cases that LEMON's time sets a limit for, and those that keep it
}

// A tally is one contender's part of a summary.
type tally struct {
	name                         string
	passes                       []int
	seconds, logProven, logShare float64
}

func (s *summary) add(o outcome, optimum float64) {
	i := slices.IndexFunc(s.tallies, func(t tally) bool { return t.name == o.name })
	if i < 0 {
		i, s.tallies = len(s.tallies), append(s.tallies, tally{name: o.name})
	}
	t := &s.tallies[i]
	t.passes = append(t.passes, o.Passes)
	t.seconds += o.seconds
	t.logProven += math.Log(o.Ratio)
	t.logShare += math.Log(o.Weight / optimum)
}

func (s *summary) print() {
	fmt.Print("\n| Contender | Seconds in all | Median passes | Most passes | Proven, geometric mean | Weight/optimum, geometric mean |\n|---|--:|--:|--:|--:|--:|\n")
	for _, t := range s.tallies {
		slices.Sort(t.passes)
		n := len(t.passes)
		fmt.Printf("| %s | %.1f | %g | %d | %.6f | %.6f |\n", t.name, t.seconds, float64(t.passes[(n-1)/2]+t.passes[n/2])/2, t.passes[n-1],
			math.Exp(t.logProven/float64(n)), math.Exp(t.logShare/float64(n)))
	}
	if s.limited > 0 {
		fmt.Printf("\nAt b = 1, %d of %d exact runs are within twice LEMON's time plus 0.1 s.\n", s.within, s.limited)
	}
}
