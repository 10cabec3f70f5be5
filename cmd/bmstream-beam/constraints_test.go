package main

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// writeCosts writes shards of 300 reviewers by 200 papers, with costs of either sign
// and pairs that recur, and lists of pairs for them.
func (s *site) writeCosts() {
	random := rand.New(rand.NewPCG(9, 9))
	forbid, require := "src,dst\n", "src,dst\n"
	for shard := range 5 {
		var rows strings.Builder
		rows.WriteString("src,dst,weight\n")
		for row := range 1500 {
			pair := fmt.Sprintf("r%d,p%d", random.IntN(300), random.IntN(200))
			cost := random.IntN(1000) - 50
			fmt.Fprintf(&rows, "%s,%d\n", pair, cost)
			if shard == 0 && row < 3 {
				require += pair + "\n"
			} else if shard == 1 && (cost < 100 || cost > 800) {
				forbid += pair + "\n"
			}
		}
		s.write(fmt.Sprintf("costs/%d.csv", shard), rows.String())
	}
	s.write("forbid.csv", forbid)
	s.write("require.csv", require)
}

func TestSameAnswerUnderConstraints(t *testing.T) {
	for _, problem := range []string{
		"--bipartite --minimize --fill dst --b-dst 3 --b-src 4 --min-load-src 1 --forbid forbid.csv --require require.csv --exact",
		"--minimize --b 2",
		"--fill most --forbid forbid.csv --delta 0.01",
		"--b 3 --min-load 1 --require require.csv --edge-capacity unlimited --delta 0",
	} {
		t.Run(problem, func(t *testing.T) {
			s := newSite(t)
			s.writeCosts()
			want := s.solve(local, 0, "costs "+problem)
			s.wantSame(s.solve(onBeam, 0, "costs --parts 3 "+problem), want)
			s.run(local, 0, "verify --matching m.csv --certificate m.cert costs "+problem)
		})
	}
}

func TestSameProofOfInfeasibility(t *testing.T) {
	s := newSite(t)
	s.writeCosts()
	for _, problem := range []string{"--fill src", "--require forbid.csv --forbid forbid.csv --b 50"} {
		line := "run -q -o m.csv --certificate m.cert costs " + problem
		want := s.run(local, 4, line) + string(s.read("m.cert"))
		s.write("m.cert", "")
		if got := s.run(onBeam, 4, line) + string(s.read("m.cert")); got != want {
			t.Errorf("with %s the message and the proof are\n%.500s\nwant\n%.500s", problem, got, want)
		}
		s.run(local, 0, "verify --certificate m.cert costs "+problem)
	}
}

func TestSameExactAnswerOfAGeneralGraph(t *testing.T) {
	s := newSite(t)
	s.generate("edges", 4, "uniform --vertices 3001 --edges 20000")
	got := s.solve(onBeam, 0, "--exact edges")
	if s.wantSame(got, s.solve(local, 0, "--exact edges")); !got.report.Exact {
		t.Error("the answer is not exact")
	}
	s.run(local, 0, "verify --delta 0 --matching m.csv --certificate m.cert edges")
}
