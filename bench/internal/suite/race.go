package suite

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/bmstream/bmstream/bench/internal/process"
	"github.com/bmstream/bmstream/formats/report"
)

// An outcome is a contender's median run, with the median of its peak memory.
type outcome struct {
	contender
	report.Report
	seconds, bytes float64
	gaveUp         bool      // it ended without the answer that it was asked for
	releases       []outcome // of the same job
}

// The exit codes of a run that wrote its report but no certified matching.
const (
	exitGaveUp     = 3
	exitInfeasible = 4
)

func (l *lab) measure(c contender) (outcome, error) {
	ended, err := process.Command{Args: c.command, Env: c.env, KillAfter: c.killAfter}.Run()
	run := outcome{contender: c, seconds: ended.Seconds, bytes: ended.PeakBytes}
	run.gaveUp = ended.ExitCode == exitGaveUp || ended.Killed || ended.Alarmed
	if refuted := ended.ExitCode == exitInfeasible; c.role == infeasibleRole && !refuted {
		return run, errors.Join(fmt.Errorf("%s was not found infeasible", c.name), err)
	} else if err != nil && !run.gaveUp && c.role != infeasibleRole {
		return run, err
	}
	if run.gaveUp && (c.role == oursRole || c.role == twinRole || c.role == exactRole) {
		l.failLater(fmt.Errorf("not certified: %w", err))
	}
	if ended.Killed {
		run.Stop = "killed"
		return run, os.RemoveAll(l.report())
	}
	text, err := os.ReadFile(l.report())
	if err != nil {
		return run, err
	}
	return run, errors.Join(json.Unmarshal(text, &run.Report), os.Remove(l.report()))
}

// race runs the contenders of one problem in turn, with their releases, and checks
// them against each other.
func (l *lab) race(contenders ...contender) ([]outcome, error) {
	all := slices.Clone(contenders)
	var originals []int // of the releases' runs
	for i, c := range contenders {
		olds, err := l.inReleases(c)
		if err != nil {
			return nil, err
		}
		all, originals = append(all, olds...), append(originals, slices.Repeat([]int{i}, len(olds))...)
	}
	medians, err := l.medians(all)
	if err != nil {
		return nil, err
	}
	results := slices.Clone(medians[:len(contenders)])
	for i, old := range medians[len(contenders):] {
		results[originals[i]].releases = append(results[originals[i]].releases, old)
	}
	for _, o := range results {
		l.scoreAgainstReleases(o)
	}
	return results, crossCheck(medians)
}

// medians has the contenders take turns. One that gives up does not run again.
func (l *lab) medians(contenders []contender) ([]outcome, error) {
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
	return medians, nil
}

// fastest prefers a run that finished.
func fastest(outcomes []outcome) outcome {
	finished := slices.DeleteFunc(slices.Clone(outcomes), func(o outcome) bool { return o.gaveUp })
	if len(finished) > 0 {
		outcomes = finished
	}
	return slices.MinFunc(outcomes, func(a, b outcome) int { return cmp.Compare(a.seconds, b.seconds) })
}

// crossCheck fails if a weight exceeds a bound, if a twin's is not that of the first
// outcome, or if an exact run ends without proving the optimum.
func crossCheck(outcomes []outcome) error {
	for _, o := range outcomes {
		if first := outcomes[0]; o.role == twinRole && !o.gaveUp && !first.gaveUp && o.Weight != first.Weight {
			return fmt.Errorf("%s has weight %v, but %s has %v", o.name, o.Weight, first.name, first.Weight)
		}
		if (o.role == exactRole || o.asksExact()) && !o.gaveUp && !o.Exact {
			return fmt.Errorf("the report of %s does not say exact", o.name)
		}
	}
	return checkBounds(outcomes)
}

func checkBounds(outcomes []outcome) error {
	const rounding = 1e-9 // of a sum of float64 weights
	for _, o := range outcomes {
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

// checkAnswers fails if a weight exceeds a bound, or two optima differ. The weights must be whole.
func checkAnswers(outcomes []outcome) error {
	i := slices.IndexFunc(outcomes, func(o outcome) bool { return o.Exact })
	for _, o := range outcomes {
		if o.Exact && o.Weight != outcomes[i].Weight {
			return fmt.Errorf("the optimum is %.0f for %s, but %.0f for %s", o.Weight, o.name, outcomes[i].Weight, outcomes[i].name)
		}
	}
	return checkBounds(outcomes)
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
		if o.name == oneThreadName {
			l.scores.addTime("Time of one thread / "+ours.name, aim{leastMean: 1.6}, graph, o, results[0])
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
		if err := process.Run(append([]string{l.path("bmstream"), "verify", "--matching", matching, "--certificate", certificate}, c.problem...)...); err != nil {
			return err
		}
	}
	return nil
}
