package shapes

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
)

func newJob(t *testing.T, name string, scale float64, seed uint64) Job {
	t.Helper()
	j, err := New(name, scale, seed)
	if err != nil {
		t.Fatal(err)
	}
	return j
}

func inOrder(rows []row) []row {
	return slices.SortedFunc(slices.Values(rows), func(a, b row) int {
		return cmp.Or(cmp.Compare(a.src, b.src), cmp.Compare(a.dst, b.dst), cmp.Compare(a.weight, b.weight))
	})
}

func TestRowsFollowFromTheSeed(t *testing.T) {
	for _, name := range Names() {
		t.Run(name, func(t *testing.T) {
			j, again := newJob(t, name, leastScale, 1), newJob(t, name, leastScale, 1)
			if !slices.Equal(j.rows, again.rows) {
				t.Error("one seed gave two graphs")
			}
			if name != "denseproduct" && slices.Equal(j.rows, newJob(t, name, leastScale, 2).rows) {
				t.Error("two seeds gave one graph")
			}
			again.Shuffle(1)
			if slices.Equal(j.rows, again.rows) || !slices.Equal(inOrder(j.rows), inOrder(again.rows)) {
				t.Error("a shuffle must change the order and nothing else")
			}
		})
	}
}

func TestSizesAndIDs(t *testing.T) {
	for _, s := range shapes {
		t.Run(s.name, func(t *testing.T) {
			scale, least, most := 0.03, 1.8e6, 3.4e6
			if s.dense {
				scale, least, most = leastScale, 24.9e6, 25e6
			}
			j := newJob(t, s.name, scale, 1)
			if full := float64(len(j.rows)) / scale; full < least || full > most {
				t.Errorf("scale 1 would have %.0f rows", full)
			}
			rows := inOrder(j.rows)
			for i, r := range rows {
				if r.src < 0 || int(r.src) >= len(j.b[0]) || r.dst < 0 || int(r.dst) >= len(j.b[len(j.b)-1]) || r.weight < 0 {
					t.Fatalf("the row %v is out of range", r)
				}
				// A flow solver would use both rows of a repeated pair.
				if len(j.b) == 2 && i > 0 && r.src == rows[i-1].src && r.dst == rows[i-1].dst {
					t.Fatalf("the pair of %v repeats", r)
				}
			}
		})
	}
}

func TestTreeFindsWhatSortingFinds(t *testing.T) {
	r := random{rand.New(rand.NewPCG(1, 1))}
	for _, dimensions := range []int{2, 5} {
		sites := points(500, dimensions, r.NormFloat64)
		tree := newTree(sites)
		for _, p := range points(50, dimensions, r.NormFloat64) {
			var all []neighbour
			for id, q := range sites {
				all = append(all, neighbour{id, p.distance(q)})
			}
			slices.SortFunc(all, func(a, b neighbour) int { return cmp.Compare(a.distance, b.distance) })
			for _, k := range []int{1, 30, 600} {
				if got, want := tree.nearest(p, k), all[:min(k, len(all))]; !slices.Equal(got, want) {
					t.Fatalf("the %d nearest are %v, want %v", k, got, want)
				}
			}
		}
	}
}

func TestBetaHasItsMean(t *testing.T) {
	const count = 10_000
	r, sum := random{rand.New(rand.NewPCG(1, 1))}, 0.0
	for range count {
		sum += r.beta(2, 5)
	}
	if mean := sum / count; math.Abs(mean-2.0/7) > 0.01 {
		t.Errorf("the mean is %v", mean)
	}
}

func TestWrittenJob(t *testing.T) {
	j, folder := newJob(t, "fallback", leastScale, 1), t.TempDir()
	s, err := j.Write(folder)
	if err != nil {
		t.Fatal(err)
	}
	if want := "--bipartite --b-src 1 --b-dst-file " + s.Flags[4] + " --minimize --fill src"; strings.Join(s.Flags, " ") != want {
		t.Fatalf("the flags are %v", s.Flags)
	}
	edges, err := parquet.ReadFile[edgeRecord](s.Input)
	if err != nil || !slices.EqualFunc(edges, j.rows, func(e edgeRecord, r row) bool { return row{int32(*e.Src), int32(*e.Dst), *e.Weight} == r }) {
		t.Errorf("the file has other rows than the job; error %v", err)
	}
	table, err := parquet.ReadFile[bRecord](s.Flags[4])
	if err != nil || !slices.EqualFunc(table, j.b[1], func(r bRecord, b int) bool { return int(*r.B) == b && j.b[1][*r.Vertex] == b }) {
		t.Errorf("the b-file has other rows than the job; error %v", err)
	}
}
