package passes_test

import (
	"bytes"
	"context"
	"math"
	"slices"
	"testing"

	"github.com/bmstream/bmstream/bench/gen"
	"github.com/bmstream/bmstream/passes"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
	"github.com/bmstream/bmstream/stream/streamtest"
)

// The graphs here are just large enough for the first scan to be forecast.
var forecastSpec = gen.Spec{Vertices: 4000, Edges: 270_000, Seed: 1}

type tableOf stream.Block

func (rows tableOf) Read(ctx context.Context, workers int, visit func(int, *stream.Batch) error) error {
	return streamtest.New(0, stream.Block(rows)).Scan(ctx, workers, func(worker int, block *stream.Block) error {
		batch := stream.Batch{Weight: block.Weight, Capacity: block.Capacity}
		for i, u := range block.U {
			batch.Src.Ints, batch.Dst.Ints = append(batch.Src.Ints, int64(u)), append(batch.Dst.Ints, int64(block.V[i]))
		}
		return visit(worker, &batch)
	})
}

// sketched returns a source that has an outline.
func sketched(t *testing.T, rows stream.Block, twoSided bool) stream.Source {
	t.Helper()
	var packed bytes.Buffer
	options := stream.PackOptions{IndexOptions: stream.IndexOptions{TwoSided: twoSided}}
	if err := stream.Pack(t.Context(), &packed, tableOf(rows), options); err != nil {
		t.Fatal(err)
	}
	source, err := stream.OpenPacked(bytes.NewReader(packed.Bytes()), int64(packed.Len()))
	if err != nil {
		t.Fatal(err)
	}
	return source
}

func scansFor(t *testing.T, source stream.Source, b uint32) int {
	t.Helper()
	problem := state.Problem{B: slices.Repeat([]uint32{b}, source.Vertices().Len())}
	return certify(t, source, problem, passes.Options{Delta: 0.05}).Passes
}

func TestForecastCertifiesInOneScan(t *testing.T) {
	lopsided := generate(t, "uniform", forecastSpec)
	for i := range lopsided.V {
		lopsided.V[i] /= 3
	}
	once := generate(t, "uniform", forecastSpec)
	bothWays := stream.Block{U: slices.Concat(once.U, once.V), V: slices.Concat(once.V, once.U), Weight: slices.Repeat(once.Weight, 2)}
	for name, source := range map[string]stream.Source{
		"uniform":   sketched(t, once, false),
		"both ways": sketched(t, bothWays, false),
		"rmat":      sketched(t, generate(t, "rmat", forecastSpec), false),
		"geometric": sketched(t, generate(t, "geometric", forecastSpec), false),
		"lopsided":  sketched(t, lopsided, true),
	} {
		for _, b := range []uint32{1, 5} {
			if scans := scansFor(t, source, b); scans != 1 {
				t.Errorf("%s, b = %d: %d scans", name, b, scans)
			}
		}
	}
}

func TestForecastCostsNoScanWhereItDoesNotApply(t *testing.T) {
	for _, family := range gen.Families() {
		rows := generate(t, family, forecastSpec)
		if with, without := scansFor(t, sketched(t, rows, false), 3), scansFor(t, streamtest.New(int(forecastSpec.Vertices), rows), 3); with > without {
			t.Errorf("%s: %d scans with an sketch, %d without", family, with, without)
		}
	}
}

func TestForecastOfExtremeWeights(t *testing.T) {
	for name, change := range map[string]func(float64) float64{
		"tiny":      func(w float64) float64 { return w * 1e-300 },
		"subnormal": func(w float64) float64 { return w * 1e-310 },
		"huge":      func(w float64) float64 { return w * 1e304 },
		"wide":      func(w float64) float64 { return math.Exp(1200*w - 600) },
		"narrow":    func(w float64) float64 { return 1 + w/50 },
	} {
		rows := generate(t, "rmat", forecastSpec)
		for i, weight := range rows.Weight {
			rows.Weight[i] = change(weight)
		}
		if scans := scansFor(t, sketched(t, rows, false), 1); scans > 3 {
			t.Errorf("%s: %d scans", name, scans)
		}
	}
}

func TestAWrongOutlineCannotSpoilTheAnswer(t *testing.T) {
	source := sketched(t, generate(t, "rmat", forecastSpec), false)
	slices.Reverse(source.Vertices().Outline().Degrees)
	if scans := scansFor(t, source, 1); scans < 2 {
		t.Errorf("%d scans, so the sketch was not used", scans)
	}
}

func TestForecastIgnoresThreadsAndRowOrder(t *testing.T) {
	spec := forecastSpec
	spec.MaxCapacity = 3
	for _, family := range []string{"uniform", "rmat"} {
		rows := generate(t, family, spec)
		source, other := sketched(t, rows, false), sketched(t, shuffled(rows, 1), false)
		for kind, problem := range kinds(source.Vertices().Len()) {
			if testing.Short() && kind != "mixed" {
				continue
			}
			want := certify(t, source, problem, passes.Options{Delta: 0.05, Threads: 1})
			sameAnswer(t, family+"/"+kind, certify(t, other, problem, passes.Options{Delta: 0.05, Threads: 3}), want)
			sameAnswer(t, family+"/"+kind, certify(t, source, problem, passes.Options{Delta: 0.05, Distribute: inShards(source)}), want)
		}
	}
}
