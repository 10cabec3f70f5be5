package suite

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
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

// atBOne reports whether the case is a plain matching, and returns its other flags.
func (c realCase) atBOne() (readFlags []string, is bool) {
	i := slices.Index(c.flags, "--b")
	if i < 0 || c.flags[i+1] != "1" {
		return nil, false
	}
	return slices.Concat(c.flags[:i], c.flags[i+2:]), true
}

// check compares the results with the listed optimum, which has 12 digits.
func (c realCase) check(results []outcome) error {
	lastDigit := math.Pow10(int(math.Floor(math.Log10(c.optimum))) - 11)
	slack := 0.51 * lastDigit // its rounding, and that of a sum
	for _, o := range results {
		if o.Weight > c.optimum+slack || o.UpperBound < c.optimum-slack || o.Exact && o.Weight < c.optimum-slack {
			return fmt.Errorf("%s has weight %v and bound %v, but the optimum is %v", o.name, o.Weight, o.UpperBound, c.optimum)
		}
	}
	return nil
}

func (c realCase) cell(o outcome) string {
	cell := fmt.Sprintf("%.2f / %d / %.4f", o.seconds, o.Passes, o.Weight/c.optimum)
	if o.gaveUp {
		cell += fmt.Sprintf(" (%s)", o.Stop)
	}
	return cell
}

var realDeltas = []string{"0.05", "0.01"}

// realGraphs runs the public graphs of the corpus as they are, at any size.
func realGraphs(l *lab) error {
	cases, err := readRealCases()
	if err != nil {
		return err
	}
	fmt.Print("\n### Real graphs\n\nA run shows seconds / passes / share of the optimum. All times are of whole processes.\n\n| Case |")
	for _, delta := range realDeltas {
		fmt.Printf(" Delta %s | Faster release |", delta)
	}
	fmt.Printf(" Exact | LEMON | Exact against 2 x LEMON + 0.1 s |\n|---|%s\n", strings.Repeat("--:|", 2*len(realDeltas)+3))
	var sums summary
	for _, c := range cases {
		cells, err := l.realRow(c, &sums)
		if err != nil {
			return fmt.Errorf("%s: %w", c.name, err)
		}
		fmt.Printf("| %s | %s |\n", c.name, strings.Join(cells, " | "))
	}
	sums.print()
	return nil
}

// realRow runs one case, adds it to the sums, and returns its cells.
func (l *lab) realRow(c realCase, sums *summary) ([]string, error) {
	var contenders []contender
	for _, delta := range realDeltas {
		contenders = append(contenders, l.bmstream("bmstream at "+delta, c.input, at(delta, c.flags)...))
	}
	results, err := l.race(append(contenders, l.exact(c.input, c.flags...)...)...)
	if err != nil {
		return nil, err
	}
	if err := c.check(results); err != nil {
		return nil, err
	}
	var cells []string
	for _, o := range results {
		sums.add(o, c.optimum)
		cells = append(cells, c.cell(o))
		if err := c.check(o.releases); err != nil {
			return nil, err
		}
		for _, old := range o.releases {
			old.name += " beside " + o.name
			sums.add(old, c.optimum)
		}
		if o.role == oursRole && o.releases == nil {
			cells = append(cells, "")
		} else if o.role == oursRole {
			cells = append(cells, c.cell(fastest(o.releases)))
		}
	}
	if !l.has(exactPart) {
		return append(cells, "", "", ""), nil
	}
	exact := results[len(results)-1]
	if err := l.verify([]outcome{exact}); err != nil {
		return nil, err
	}
	readFlags, plain := c.atBOne()
	if !plain || !l.hasLemon("matching") {
		return append(cells, "", ""), nil
	}
	lemon, err := l.lemonMatching(c.input, readFlags, results)
	if err != nil {
		return nil, err
	}
	if lemon.gaveUp {
		return append(cells, fmt.Sprintf("over %.2f", lemon.seconds), ""), nil
	}
	limit, verdict := 2*lemon.seconds+0.1, "over"
	if sums.limited++; exact.seconds <= limit && !exact.gaveUp {
		sums.within, verdict = sums.within+1, "within"
	}
	return append(cells, fmt.Sprintf("%.3f", lemon.seconds), fmt.Sprintf("%.3f %s %.3f", exact.seconds, verdict, limit)), nil
}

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
