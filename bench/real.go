package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// A realCase is a row of the corpus's real.tsv.
type realCase struct {
	name, input string
	flags       []string
	optimum     float64
}

func readRealCases() ([]realCase, error) {
	corpus := os.Getenv("BMSTREAM_CORPUS")
	if corpus == "" {
		return nil, errors.New("BMSTREAM_CORPUS does not name the folder of test graphs")
	}
	table, err := os.ReadFile(filepath.Join(corpus, "real.tsv"))
	if err != nil {
		return nil, err
	}
	var cases []realCase
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		fields := strings.Split(line, "\t")
		if len(fields) < 4 {
			return nil, fmt.Errorf("real.tsv: the row %q lacks an optimum", line)
		}
		file, flags := fields[0], fields[1]
		optimum, err := strconv.ParseFloat(fields[3], 64)
		if err != nil {
			return nil, fmt.Errorf("real.tsv: %w", err)
		}
		cases = append(cases, realCase{file + " " + flags, filepath.Join(corpus, "real", file), strings.Fields(flags), optimum})
	}
	return cases, nil
}

// A tally sums up one contender's real cases.
type tally struct {
	cases, passes, mostPasses int
	logProven, logShare       float64
	seconds                   float64
}

func (t *tally) add(o outcome, optimum float64) {
	t.cases, t.passes, t.mostPasses = t.cases+1, t.passes+o.Passes, max(t.mostPasses, o.Passes)
	t.logProven, t.logShare = t.logProven+math.Log(o.Ratio), t.logShare+math.Log(o.Weight/optimum)
	t.seconds += o.seconds
}

func (t tally) print(name string) {
	if n := float64(t.cases); n > 0 {
		fmt.Printf("\n%s: %.1f s and %d passes in all, at most %d; geometric means %.4f proven and %.4f of the optimum.\n",
			name, t.seconds, t.passes, t.mostPasses, math.Exp(t.logProven/n), math.Exp(t.logShare/n))
	}
}

// realGraphs runs the public graphs of the corpus as they are, at any size.
func realGraphs(l *lab) error {
	cases, err := readRealCases()
	if err != nil {
		return err
	}
	for _, delta := range []string{"0.05", "0.01"} {
		heading("Real graphs at delta " + delta + ", against the release")
		var tallies [2]tally // ours and the release's
		for _, c := range cases {
			flags := at(delta, c.flags)
			results, err := l.compare(c.name, l.bmstream("bmstream", c.input, flags...), l.release(c.input, flags...)...)
			if err != nil {
				return err
			}
			for i, o := range results {
				tallies[i].add(o, c.optimum)
			}
		}
		tallies[0].print("bmstream")
		tallies[1].print("The release")
	}
	return nil
}
