package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/bmstream/bmstream/state"
)

// A constrainedCase is a line of constrained.jsonl in the corpus.
type constrainedCase struct {
	Sources         int
	Minimize, Most  bool
	Min, B          []int
	Edges           [][4]float64
	Forbid, Require [][2]int
	Optimum         *float64 // nil if there is no answer
}

// write puts the case in f, and returns the arguments that state it.
func (c constrainedCase) write(f folder) []string {
	edges := []byte("src,dst,weight,capacity\n")
	for _, e := range c.Edges {
		edges = fmt.Appendf(edges, "%v,%v,%v,%v\n", min(e[0], e[1]), max(e[0], e[1]), e[2], e[3])
	}
	f.write("edges.csv", string(edges))
	args := []string{"edges.csv", fmt.Sprint("--minimize=", c.Minimize), fmt.Sprint("--bipartite=", c.Sources > 0)}
	table := func(flag, text string) {
		f.write(flag+".csv", text)
		args = append(args, "--"+flag, flag+".csv")
	}
	loads := func(flag string, from, to int) {
		text := []byte("vertex,min,max\n")
		for v := from; v < to; v++ {
			text = fmt.Appendf(text, "%d,%d,%d\n", v, c.Min[v], c.B[v])
		}
		table(flag, string(text))
	}
	if c.Sources > 0 {
		loads("b-src-file", 0, c.Sources)
		loads("b-dst-file", c.Sources, len(c.B))
	} else {
		loads("b-file", 0, len(c.B))
	}
	for i, pairs := range [][][2]int{c.Forbid, c.Require} {
		var text []byte
		for _, pair := range pairs {
			text = fmt.Appendf(text, "%d,%d\n", min(pair[0], pair[1]), max(pair[0], pair[1]))
		}
		if len(pairs) > 0 {
			table([]string{"forbid", "require"}[i], string(text))
		}
	}
	if c.Most {
		args = append(args, "--fill", "most")
	}
	return args
}

// TestConstrainedCases runs one case in 29, as package passes runs them all. Set
// BMSTREAM_ALL_CASES to run every one through the command.
func TestConstrainedCases(t *testing.T) {
	for i, line := range strings.Split(strings.TrimSpace(corpus(t).read("constrained.jsonl")), "\n") {
		if i%29 != 0 && os.Getenv("BMSTREAM_ALL_CASES") == "" {
			continue
		}
		var c constrainedCase
		if err := json.Unmarshal([]byte(line), &c); err != nil {
			t.Fatal(err)
		}
		for _, delta := range []float64{0, 0.05} {
			t.Run(fmt.Sprintf("line %d at %v", i+1, delta), func(t *testing.T) {
				t.Parallel()
				f := newFolder(t)
				problem := append(c.write(f), "--delta", fmt.Sprint(delta), "--certificate", "pairs.cert")
				if c.Optimum == nil {
					f.checkInfeasible(problem)
				} else {
					f.checkConstrained(problem, *c.Optimum, delta)
				}
			})
		}
	}
}

func (f folder) checkInfeasible(problem []string) {
	f.expect(4, append([]string{"run", "--out", "pairs.csv", "--report", "run.json"}, problem...)...)
	if _, err := os.Stat(filepath.Join(f.dir, "pairs.csv")); err == nil || f.report().Stop != state.StopInfeasible || f.report().Reason == "" {
		f.Errorf("a matching was written, or the report is %+v", f.report())
	}
	verify := append([]string{"verify"}, problem...)
	f.expect(0, verify...)
	// With no demands the empty matching will do, so the proof must fail.
	f.expect(1, "verify", problem[0], problem[2], "--minimize", "--certificate", "pairs.cert")
	if proof := f.read("pairs.cert"); regexp.MustCompile(`(?m)^vertex \S+ -`).MatchString(proof) {
		f.write("pairs.cert", regexp.MustCompile(`(?m)^(vertex \S+ )-`).ReplaceAllString(proof, "$1"))
		f.expect(1, verify...)
	}
}

func (f folder) checkConstrained(problem []string, optimum, delta float64) {
	r := f.solve(append([]string{"--out", "pairs.csv"}, problem...)...)
	low, high, bound := r.Weight, r.UpperBound, r.UpperBound
	if r.LowerBound != nil {
		low, high, bound = *r.LowerBound, r.Weight, *r.LowerBound
	}
	if rounding := 1e-9 * (1 + math.Abs(optimum)); low > optimum+rounding || high < optimum-rounding || high-low > delta*math.Abs(bound) {
		f.Errorf("weight %v and bound %v for the optimum %v", r.Weight, bound, optimum)
	}
	verify := append([]string{"verify", "--matching", "pairs.csv"}, problem...)
	f.expect(0, verify...)

	matching, proof := f.read("pairs.csv"), f.read("pairs.cert")
	f.write("pairs.cert", regexp.MustCompile(`\nbound .*`).ReplaceAllString(proof, "\nbound -1e6"))
	f.expect(1, verify...)
	f.write("pairs.cert", proof)
	if rows := strings.SplitAfter(matching, "\n"); len(rows) > 2 {
		cells := strings.Split(rows[1], ",")
		f.write("pairs.csv", strings.Replace(matching, rows[1], strings.Join([]string{cells[0], cells[1], "12345.5", cells[3]}, ","), 1))
		f.expect(1, verify...)
		// An optimal matching less a row that adds to it is not optimal.
		if gains := strings.HasPrefix(cells[2], "-") == (r.LowerBound != nil) && cells[2] != "0"; gains && delta == 0 {
			f.write("pairs.csv", strings.Join(slices.Delete(rows, 1, 2), ""))
			f.expect(1, verify...)
		}
	}
}
