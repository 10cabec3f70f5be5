package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/bmstream/bmstream/formats/report"
)

// An outcome is a contender's median run, with the median of its peak memory.
type outcome struct {
	contender
	report.Report
	seconds, bytes float64
	gaveUp         bool // it exited with exitGaveUp
}

// The exit codes of a run that wrote its report but no certified matching.
const (
	exitGaveUp     = 3
	exitInfeasible = 4
)

func (l *lab) measure(c contender) (outcome, error) {
	start := time.Now()
	process, err := execute(c.command...)
	run := outcome{contender: c, seconds: time.Since(start).Seconds(), gaveUp: process.ExitCode() == exitGaveUp}
	if refuted := process.ExitCode() == exitInfeasible; c.role == infeasibleRole && !refuted {
		return run, errors.Join(fmt.Errorf("%s was not found infeasible", c.name), err)
	} else if err != nil && !run.gaveUp && c.role != infeasibleRole {
		return run, err
	}
	if run.gaveUp && (c.role == oursRole || c.role == twinRole || c.role == exactRole) {
		*l.uncertified = append(*l.uncertified, fmt.Errorf("not certified: %w", err))
	}
	run.bytes = peakBytes(process)
	text, err := os.ReadFile(l.report())
	if err != nil {
		return run, err
	}
	return run, errors.Join(json.Unmarshal(text, &run.Report), os.Remove(l.report()))
}

// race runs the contenders of one problem in turn, and checks them against each
// other. One that gives up does not run again.
func (l *lab) race(contenders ...contender) ([]outcome, error) {
	runs := make([][]outcome, len(contenders))
	for round := range l.runs {
		for i, c := range contenders {
			if round > 0 && runs[i][0].gaveUp {
				continue
			}
			run, err := l.measure(c)
			if err != nil {
				return nil, err
			}
			runs[i] = append(runs[i], run)
		}
	}
	medians := make([]outcome, len(contenders))
	for i, runs := range runs {
		slices.SortFunc(runs, func(a, b outcome) int { return cmp.Compare(a.seconds, b.seconds) })
		medians[i] = runs[len(runs)/2]
		slices.SortFunc(runs, func(a, b outcome) int { return cmp.Compare(a.bytes, b.bytes) })
		medians[i].bytes = runs[len(runs)/2].bytes
	}
	return medians, crossCheck(medians)
}

// crossCheck fails if a weight exceeds a bound, if a twin's is not that of the first
// outcome, or if an exact run ends without proving the optimum.
func crossCheck(outcomes []outcome) error {
	const rounding = 1e-9 // of a sum of float64 weights
	for _, o := range outcomes {
		if first := outcomes[0]; o.role == twinRole && o.Weight != first.Weight {
			return fmt.Errorf("%s has weight %v, but %s has %v", o.name, o.Weight, first.name, first.Weight)
		}
		if o.role == exactRole && !o.gaveUp && !o.Exact {
			return fmt.Errorf("the report of %s does not say exact", o.name)
		}
		for _, prover := range outcomes {
			if bound := prover.LowerBound; bound != nil && o.Weight > 0 && o.Weight < *bound*(1-rounding) {
				return fmt.Errorf("%s has cost %v, below the bound %v of %s", o.name, o.Weight, *bound, prover.name)
			} else if bound == nil && prover.UpperBound > 0 && o.Weight > prover.UpperBound*(1+rounding) {
				return fmt.Errorf("%s has weight %v, above the bound %v of %s", o.name, o.Weight, prover.UpperBound, prover.name)
			}
		}
	}
	return nil
}

// compare races a run of ours against others, and prints each with its ratios to ours.
func (l *lab) compare(graph string, ours contender, others ...contender) ([]outcome, error) {
	results, err := l.race(append([]contender{ours}, others...)...)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", graph, err)
	}
	results[0].print(graph, "")
	for _, o := range results[1:] {
		if o.role == suitorsRole && slices.ContainsFunc(results, func(other outcome) bool { return other.role == suitorsRole && other.seconds < o.seconds }) {
			o.print("", "the slower mode")
		} else {
			o.print("", o.ratiosTo(results[0]))
		}
	}
	return results, nil
}

// verify has bmstream verify check each certified answer of ours. The timed runs
// write no certificate, so each is made again, and must come to the same weight.
func (l *lab) verify(results []outcome) error {
	if !l.has(verifyPart) {
		return nil
	}
	matching, certificate := l.path("pairs.csv"), l.path("pairs.cert")
	for _, timed := range results {
		if timed.problem == nil || timed.gaveUp {
			continue
		}
		c := timed.contender
		c.command = slices.Concat(c.command, []string{"--out", matching, "--certificate", certificate})
		again, err := l.measure(c)
		if err != nil {
			return err
		}
		if again.Weight != timed.Weight {
			return fmt.Errorf("%v gave the weight %v and then %v", c.problem, timed.Weight, again.Weight)
		}
		if _, err := execute(append([]string{l.path("bmstream"), "verify", "--matching", matching, "--certificate", certificate}, c.problem...)...); err != nil {
			return err
		}
	}
	return nil
}
