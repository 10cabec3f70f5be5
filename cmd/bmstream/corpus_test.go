package main

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/bmstream/bmstream/formats/report"
)

func corpus(t *testing.T) folder {
	t.Helper()
	dir := os.Getenv("BMSTREAM_CORPUS")
	if dir == "" {
		t.Skip("BMSTREAM_CORPUS does not name the folder of test graphs")
	}
	return folder{t, dir}
}

// solveAndVerify checks a run against its delta and a known optimum, which is given to 12 digits.
func (f folder) solveAndVerify(optimum, delta float64, problem ...string) report.Report {
	f.Helper()
	problem = append([]string{"--delta", strconv.FormatFloat(delta, 'g', -1, 64)}, problem...)
	r := f.solve(append([]string{"--out", "pairs.csv", "--certificate", "pairs.cert"}, problem...)...)
	f.expect(0, append([]string{"verify", "--matching", "pairs.csv", "--certificate", "pairs.cert"}, problem...)...)
	const rounding = 1e-11
	if r.Weight > optimum*(1+rounding) || r.UpperBound < optimum*(1-rounding) || r.Weight < (1-delta-rounding)*r.UpperBound {
		f.Errorf("weight %v and bound %v for the optimum %v", r.Weight, r.UpperBound, optimum)
	}
	if r.Exact && r.Weight < optimum*(1-rounding) || delta == 0 && !r.Exact {
		f.Errorf("exact is %v at delta %v, with weight %v for the optimum %v", r.Exact, delta, r.Weight, optimum)
	}
	return r
}

// solveRealGraphs certifies and verifies every case of real.tsv, and returns the
// sorted pass counts and the geometric mean of weight/optimum.
func solveRealGraphs(t *testing.T, delta float64) (passes []int, mean float64) {
	graphs := corpus(t)
	cases := strings.Split(strings.TrimSpace(graphs.read("real.tsv")), "\n")[1:]
	if len(cases) == 0 {
		t.Fatal("real.tsv lists no case")
	}
	var logShare float64
	for _, line := range cases {
		fields := strings.Split(line, "\t")
		t.Run(fields[0]+" "+fields[1], func(t *testing.T) {
			optimum, err := strconv.ParseFloat(fields[3], 64)
			if err != nil {
				t.Fatal(err)
			}
			problem := append(strings.Fields(fields[1]), filepath.Join(graphs.dir, "real", fields[0]))
			r := newFolder(t).solveAndVerify(optimum, delta, problem...)
			passes, logShare = append(passes, r.Passes), logShare+math.Log(r.Weight/optimum)
		})
	}
	if len(passes) == 0 {
		t.Skip("no case ran")
	}
	slices.Sort(passes)
	mean = math.Exp(logShare / float64(len(passes)))
	t.Logf("%d cases, passes: median %d, most %d; geometric mean %.7f of the optimum", len(passes), passes[len(passes)/2], slices.Max(passes), mean)
	return passes, mean
}

// Small inputs go on to the optimum, so the means are far above what delta alone ensures.

func TestRealGraphsAtFivePercent(t *testing.T) {
	if passes, mean := solveRealGraphs(t, 0.05); slices.Max(passes) > 4 || mean < 0.9999 {
		t.Error("want at most 4 passes and a mean of at least 0.9999")
	}
}

func TestRealGraphsAtOnePercent(t *testing.T) {
	if passes, mean := solveRealGraphs(t, 0.01); slices.Max(passes) > 5 || passes[len(passes)/2] > 4 || mean < 0.9999 {
		t.Error("want at most 5 passes, a median of at most 4, and a mean of at least 0.9999")
	}
}

func TestRealGraphsAtATenthOfAPercent(t *testing.T) {
	if passes, mean := solveRealGraphs(t, 0.001); slices.Max(passes) > 5 || mean < 0.99999 {
		t.Error("want at most 5 passes and a mean of at least 0.99999")
	}
}

func TestColumnarFiles(t *testing.T) {
	dir := filepath.Join(corpus(t).dir, "columnar")
	files, err := os.ReadDir(dir)
	if err != nil {
		t.Fatal(err)
	}
	optima := map[string]float64{"1": 2653.5, "3": 7426}
	// String ids are the integer ids behind a v.
	pairs := func(f folder) string { return strings.ReplaceAll(f.read("pairs.csv"), "v", "") }
	want := map[string]string{}
	for b, optimum := range optima {
		f := newFolder(t)
		f.solveAndVerify(optimum, 0.05, "--b", b, filepath.Join(dir, "edges.csv"))
		want[b] = pairs(f)
	}
	for _, file := range files {
		t.Run(file.Name(), func(t *testing.T) {
			f, path := newFolder(t), filepath.Join(dir, file.Name())
			switch {
			case strings.HasPrefix(file.Name(), "malformed_"):
				f.expect(1, "run", path)
				f.expect(1, "run", "--skip-bad-rows", path)
			case strings.Contains(file.Name(), "nullweights"):
				if message := f.expect(1, "run", "--threads", "1", path); !slices.Contains(strings.FieldsFunc(message, isNotDigit), "8") {
					t.Errorf("the error does not name row 8: %s", message)
				}
				if r := f.solve("--skip-bad-rows", path); r.Skipped.Unreadable != (r.Rows+42)/50 {
					t.Errorf("%d of %d rows were unreadable", r.Skipped.Unreadable, r.Rows)
				}
			default:
				for b, optimum := range optima {
					if f.solveAndVerify(optimum, 0.05, "--b", b, path); pairs(f) != want[b] {
						t.Errorf("with b = %s the matching is not that of edges.csv", b)
					}
				}
			}
		})
	}
}

func isNotDigit(r rune) bool { return r < '0' || r > '9' }

func TestRealGraphsExactly(t *testing.T) {
	if _, mean := solveRealGraphs(t, 0); math.Abs(mean-1) > 1e-12 {
		t.Errorf("the mean is %v of the optimum", mean)
	}
}
