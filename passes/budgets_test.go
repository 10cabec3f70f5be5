package passes_test

import (
	"bytes"
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/bmstream/bmstream/bench/gen"
	"github.com/bmstream/bmstream/formats/checkpoint"
	"github.com/bmstream/bmstream/passes"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
	"github.com/bmstream/bmstream/stream/streamtest"
)

var matching = state.Problem{EdgeCapacity: 1}

func TestBudgetsEndWithATrueRatio(t *testing.T) {
	source := generated(t, "product", 2000, 100_000)
	short := solve(t, source, matching, passes.Options{Delta: 0.01, MaxPasses: 1})
	if short.Stop != state.StopMaxPasses || short.Passes != 1 || short.Ratio() < 0.3 {
		t.Errorf("one pass: %s after %d at ratio %v", short.Stop, short.Passes, short.Ratio())
	}
	late := solve(t, source, matching, passes.Options{Delta: 0.01, Deadline: time.Now()})
	if late.Stop != state.StopTimeLimit || late.Certified {
		t.Errorf("no time: %s at ratio %v", late.Stop, late.Ratio())
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := passes.Solve(ctx, source, matching, passes.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}

// A lateSource ends each scan only after the deadline.
type lateSource struct {
	stream.Source
	deadline time.Time
}

func (s lateSource) Scan(ctx context.Context, workers int, visit func(int, *stream.Block) error) error {
	defer func() { time.Sleep(time.Until(s.deadline) + 10*time.Millisecond) }()
	return s.Source.Scan(context.WithoutCancel(ctx), workers, visit)
}

func TestTimeRunningOutInMemoryKeepsThePass(t *testing.T) {
	source := lateSource{generated(t, "triangles", 2000, 40_000), time.Now().Add(50 * time.Millisecond)}
	result := solve(t, source, matching, passes.Options{Delta: 0.001, Deadline: source.deadline})
	if result.Stop != state.StopTimeLimit || result.Passes != 1 || result.Ratio() < 0.5 {
		t.Errorf("%s after %d passes at ratio %v", result.Stop, result.Passes, result.Ratio())
	}
}

func TestLessMemoryMeansFewerEdges(t *testing.T) {
	source := generated(t, "product", 4000, 200_000)
	least, _, err := passes.MemoryNeeded(source, matching)
	if err != nil {
		t.Fatal(err)
	}
	most := func(memory int64) (edges int) {
		for _, pass := range certify(t, source, matching, passes.Options{Delta: 0.05, Memory: memory}).History {
			edges = max(edges, pass.WorkingEdges)
		}
		return edges
	}
	if tight, free := most(least), most(0); 2*tight > free {
		t.Errorf("%d edges in the least memory, %d with no limit", tight, free)
	}
	if result := solve(t, source, matching, passes.Options{Delta: 0.05, Memory: least / 2}); result.Stop != state.StopMemory {
		t.Errorf("too little memory: %s", result.Stop)
	}
}

func TestResumingGivesTheSameAnswer(t *testing.T) {
	const n = 1500
	source := generated(t, "cliques", n, 20*n)
	for kind, problem := range kinds(n) {
		var saved [][]byte
		want := certify(t, source, problem, passes.Options{Delta: 0.002, OnCheckpoint: func(c *state.Checkpoint) error {
			var file bytes.Buffer
			err := checkpoint.Write(&file, c)
			saved = append(saved, file.Bytes())
			return err
		}})
		if len(saved) != want.Passes-1 {
			t.Errorf("%s: %d checkpoints in %d passes", kind, len(saved), want.Passes)
		}
		for _, file := range saved {
			resume, err := checkpoint.Read(bytes.NewReader(file), int64(len(file)))
			if err != nil {
				t.Fatal(err)
			}
			other := state.Problem{B: slices.Repeat([]uint32{2}, n)}
			if _, err := passes.Solve(t.Context(), source, other, passes.Options{Delta: 0.002, Resume: resume}); !errors.Is(err, passes.ErrForeignCheckpoint) {
				t.Errorf("%s: resuming another problem: %v", kind, err)
			}
			sameAnswer(t, kind, certify(t, source, problem, passes.Options{Delta: 0.002, Resume: resume}), want)
		}
	}
}

func TestWarmStartSavesPasses(t *testing.T) {
	const n = 3000
	for _, family := range gen.Families() {
		spec := gen.Spec{Vertices: n, Edges: 40 * n, Seed: 1}
		yesterday := generate(t, family, spec)
		spec.Seed = 2
		today, rng := generate(t, family, spec), rand.New(rand.NewPCG(1, 2))
		for i := range today.U {
			if rng.IntN(100) > 0 {
				today.U[i], today.V[i], today.Weight[i] = yesterday.U[i], yesterday.V[i], yesterday.Weight[i]
			}
		}
		for _, delta := range []float64{0.05, 0.01} {
			options := passes.Options{Delta: delta}
			cold := certify(t, streamtest.New(n, today), matching, options)
			options.WarmStart = certify(t, streamtest.New(n, yesterday), matching, options).Certificate
			// Opening a file takes a pass too, so two scans are three passes.
			if warm := certify(t, streamtest.New(n, today), matching, options); warm.Passes > cold.Passes || warm.Passes == cold.Passes && cold.Passes >= 2 {
				t.Errorf("%s at %v: %d scans warm, %d cold", family, delta, warm.Passes, cold.Passes)
			}
		}
	}
}
