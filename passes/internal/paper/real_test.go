package paper

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/bmstream/bmstream/formats"
	"github.com/bmstream/bmstream/passes/internal/methodtest"
	"github.com/bmstream/bmstream/passes/verify"
	"github.com/bmstream/bmstream/state"
)

func TestSolveCertifiesTheSmallerRealGraphs(t *testing.T) {
	corpus := os.Getenv("BMSTREAM_CORPUS")
	if corpus == "" {
		t.Skip("BMSTREAM_CORPUS is not set")
	}
	list, err := os.ReadFile(filepath.Join(corpus, "real.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(list)), "\n")[1:] {
		cells := strings.Split(line, "\t")
		if number(t, cells[2]) > 20_000 {
			continue
		}
		t.Run(cells[0]+" "+cells[1], func(t *testing.T) {
			t.Parallel()
			flags := map[string]string{"--edge-capacity": "1"}
			for flag := range slices.Chunk(strings.Fields(cells[1]), 2) {
				flags[flag[0]] = flag[1]
			}
			graph, err := formats.Open(t.Context(), []string{filepath.Join(corpus, "real", cells[0])}, formats.Options{Src: flags["--src"], Dst: flags["--dst"]})
			if err != nil {
				t.Fatal(err)
			}
			defer graph.Close()
			problem := state.Problem{B: slices.Repeat([]uint32{uint32(number(t, flags["--b"]))}, graph.Vertices().Len()), EdgeCapacity: state.Unlimited}
			if capacity := flags["--edge-capacity"]; capacity != "unlimited" {
				problem.EdgeCapacity = uint32(number(t, capacity))
			}
			best := solve(t, methodtest.Tracker(graph, problem)).Best
			verdict, err := verify.Check(t.Context(), graph, problem, verify.Claim{Matching: best.Matching, Certificate: best.Certificate, Delta: methodtest.Delta}, 1)
			if optimum := number(t, cells[3]); err != nil || best.Passes > mostPasses || verdict.Weight > optimum*(1+1e-9) || verdict.UpperBound < optimum {
				t.Fatalf("%+v after %d passes, against %v (%v)", verdict, best.Passes, optimum, err)
			}
		})
	}
}

func number(t *testing.T, text string) float64 {
	t.Helper()
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		t.Fatal(err)
	}
	return value
}
