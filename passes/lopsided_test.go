package passes_test

import (
	"bytes"
	"testing"

	"github.com/bmstream/bmstream/bench/gen"
	"github.com/bmstream/bmstream/formats/checkpoint"
	"github.com/bmstream/bmstream/passes"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// job returns a family's graph with its own b.
func job(t *testing.T, family string, spec gen.Spec, twoSided bool) (stream.Source, state.Problem) {
	t.Helper()
	source := sketched(t, generate(t, family, spec), twoSided)
	byID, err := gen.Capacities(family, spec)
	if err != nil {
		t.Fatal(err)
	}
	problem := state.Problem{B: make([]uint32, source.Vertices().Len())}
	for v := range problem.B {
		id, _ := source.Vertices().Int(uint32(v))
		problem.B[v] = byID[id]
	}
	if family == "shipping" {
		problem.EdgeCapacity = state.Unlimited
	}
	return source, problem
}

// Each has over a million rows, so that it gets no more care than a large graph,
// and several times the edges that its vertices keep.
var lopsided = map[string]gen.Spec{
	"market":    {Vertices: 40_800, Edges: 2_000_000, Seed: 3},
	"stars":     {Vertices: 40_800, Edges: 2_000_000, Seed: 3},
	"quotas":    {Vertices: 40_800, Edges: 2_000_000, Seed: 3},
	"offers":    {Vertices: 100_020, Edges: 2_000_000, Seed: 3},
	"ranks":     {Vertices: 60_200, Edges: 1_800_000, Seed: 3},
	"transport": {Vertices: 3000, Edges: 1_440_000, Seed: 3},
	"shipping":  {Vertices: 2400, Edges: 1_400_000, Seed: 3},
}

func TestLopsidedGraphsDoNotStall(t *testing.T) {
	if testing.Short() {
		t.Skip("solves millions of rows")
	}
	for family, spec := range lopsided {
		t.Run(family, func(t *testing.T) {
			t.Parallel()
			// The sides are declared for some, and must be noticed in the others.
			source, problem := job(t, family, spec, family == "stars" || family == "ranks" || family == "transport")
			for delta, scans := range map[float64]int{0.01: 6, 0.001: 12} {
				if result := solve(t, source, problem, passes.Options{Delta: delta, MaxPasses: scans}); !result.Certified {
					t.Errorf("ratio %v after %d scans", result.Ratio(), scans)
				}
			}
		})
	}
}

func TestASampleOfTheUsersChangesNoPromise(t *testing.T) {
	if testing.Short() {
		t.Skip("solves millions of rows")
	}
	spec := gen.Spec{Vertices: 120_020, Edges: 2_400_000, Seed: 1}
	source, problem := job(t, "offers", spec, false)
	var saved bytes.Buffer
	want := certify(t, source, problem, passes.Options{Delta: 0.01, Threads: 1, OnCheckpoint: func(c *state.Checkpoint) error {
		if saved.Len() > 0 {
			return nil
		}
		return checkpoint.Write(&saved, c)
	}})
	if first := want.History[0]; first.Weight > want.Weight/2 {
		t.Fatalf("the first scan matched %v of %v, so it was no sample", first.Weight, want.Weight)
	}
	resume, err := checkpoint.Read(bytes.NewReader(saved.Bytes()), int64(saved.Len()))
	if err != nil {
		t.Fatal(err)
	}
	sameAnswer(t, "resumed", certify(t, source, problem, passes.Options{Delta: 0.01, Resume: resume}), want)
	sameAnswer(t, "in shards", certify(t, source, problem, passes.Options{Delta: 0.01, Distribute: inShards(source)}), want)
	spec.Shuffle = true
	other, _ := job(t, "offers", spec, false)
	sameAnswer(t, "shuffled", certify(t, other, problem, passes.Options{Delta: 0.01, Threads: 3}), want)
	if only := solve(t, source, problem, passes.Options{Delta: 0.01, MaxPasses: 1}); only.Weight < 0.8*want.Weight {
		t.Errorf("a single scan matched only %v of %v", only.Weight, want.Weight)
	}
}
