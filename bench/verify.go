package main

import (
	"fmt"
	"slices"
)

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
