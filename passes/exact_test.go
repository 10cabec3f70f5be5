package passes_test

import (
	"bytes"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bmstream/bmstream/bench/gen"
	"github.com/bmstream/bmstream/formats/checkpoint"
	"github.com/bmstream/bmstream/passes"
	"github.com/bmstream/bmstream/passes/internal/subgraph/subgraphtest"
	"github.com/bmstream/bmstream/passes/verify"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/state/statetest"
	"github.com/bmstream/bmstream/stream"
	"github.com/bmstream/bmstream/stream/streamtest"
)

// optimum returns a result that is exact, and that the verifier has accepted as such.
func optimum(t *testing.T, source stream.Source, problem state.Problem, options passes.Options) *state.Result {
	t.Helper()
	options.Exact = true
	result := certify(t, source, problem, options)
	if !result.Exact || result.Weight > result.UpperBound || result.Weight < (1-1e-12)*result.UpperBound {
		t.Fatalf("exact is %v, with weight %v and bound %v", result.Exact, result.Weight, result.UpperBound)
	}
	return result
}

func TestOptimaOfTheSmallCorpus(t *testing.T) {
	instances, optima := statetest.Small(t)
	for i, in := range instances {
		source, problem := in.Source()
		for _, result := range []*state.Result{optimum(t, source, problem, passes.Options{}), verified(t, source, problem, passes.Options{Delta: 0.05})} {
			if result.Weight != optima[i] || result.UpperBound != optima[i] {
				t.Fatalf("instance %d: weight %v and bound %v, want %v", i, result.Weight, result.UpperBound, optima[i])
			}
		}
	}
}

// Each kind of weight is base + step·k for a small whole k, or else has no step.
var awkwardWeights = map[string]struct {
	base, step float64
	twoSided   bool
	draw       func(*rand.Rand) float64
}{
	"all tied":        {draw: func(*rand.Rand) float64 { return 0.1 }},
	"last bit":        {draw: func(rng *rand.Rand) float64 { return 1 + float64(rng.IntN(4))*0x1p-52 }},
	"thirty decades":  {draw: func(rng *rand.Rand) float64 { return math.Pow(10, 30*rng.Float64()-15) }},
	"all of float64":  {draw: func(rng *rand.Rand) float64 { return math.Pow(10, 600*rng.Float64()-300) }},
	"thirds":          {draw: func(rng *rand.Rand) float64 { return float64(1+rng.IntN(5)) / 3 }},
	"cents":           {draw: func(rng *rand.Rand) float64 { return float64(1+rng.IntN(30)) / 100 }},
	"thirteen digits": {draw: func(rng *rand.Rand) float64 { return (1e13 - float64(rng.IntN(4))) / 1e9 }},
	"just below 2^52": {base: 1 << 52, step: -1},
	"just below 2^53": {base: 1 << 53, step: -1, twoSided: true},
}

func TestOptimaOfAwkwardWeightsAgainstBruteForce(t *testing.T) {
	for name, kind := range awkwardWeights {
		t.Run(name, func(t *testing.T) {
			for seed := range uint64(400) {
				in, rng := statetest.Random(seed, 10), rand.New(rand.NewPCG(seed, 5))
				if kind.twoSided {
					in = subgraphtest.TwoSided(seed, 10)
				}
				// Brute force sums in float64, so it gets a smaller base that ranks matchings alike.
				const smallBase = 1 << 20
				small := in
				small.Edges = slices.Clone(in.Edges)
				for e := range in.Edges {
					if k := float64(rng.IntN(4)); kind.draw == nil {
						in.Edges[e].Weight, small.Edges[e].Weight = kind.base+kind.step*k, smallBase+kind.step*k
					} else {
						in.Edges[e].Weight = kind.draw(rng)
					}
				}
				source, problem := in.Source()
				result := optimum(t, source, problem, passes.Options{})
				if err := in.Check(result, 1e-12); err != nil {
					t.Fatalf("seed %d: %v", seed, err)
				}
				got, want := result.Weight, in.Optimum()
				if kind.draw == nil {
					got, want = 0, small.Optimum()
					for _, match := range result.Matching {
						got += float64(match.Count) * (match.Weight - kind.base + smallBase)
					}
				}
				if math.Abs(got-want) > 2e-15*want+result.UpperBound-result.Weight {
					t.Fatalf("seed %d: weight %v, want %v", seed, got, want)
				}
			}
		})
	}
}

// The least memory that holds the graphs' vertices is far less than their edges
// would take, so the optimum has to be found by scanning.
func TestOptimaOfEveryFamilyByScanning(t *testing.T) {
	const n = 600
	for _, family := range gen.Families() {
		t.Run(family, func(t *testing.T) {
			t.Parallel()
			source := generated(t, family, n, 60*n)
			for kind, problem := range kinds(n) {
				whole := optimum(t, source, problem, passes.Options{})
				least, _, err := passes.Options{Exact: true}.MemoryNeeded(source, problem)
				if err != nil {
					t.Fatal(err)
				}
				scanned := optimum(t, source, problem, passes.Options{Memory: 2 * least})
				if math.Abs(scanned.Weight-whole.Weight) > 1e-12*whole.Weight || scanned.Passes > 20 {
					t.Errorf("%s: %v after %d scans, and %v with all edges in memory", kind, scanned.Weight, scanned.Passes, whole.Weight)
				}
			}
		})
	}
}

func TestAnOptimumIgnoresThreadsShardsAndResuming(t *testing.T) {
	const n = 1500
	for _, family := range []string{"cliques", "rmat-unweighted", "stars"} {
		rows := generate(t, family, gen.Spec{Vertices: n, Edges: 40 * n, Seed: 1})
		source, problem := streamtest.New(n, rows), state.Problem{B: slices.Repeat([]uint32{3}, n)}
		options := passes.Options{Memory: 1700 * n, Threads: 1}
		var saved [][]byte
		saving := options
		saving.OnCheckpoint = func(c *state.Checkpoint) error {
			var file bytes.Buffer
			err := checkpoint.Write(&file, c)
			saved = append(saved, file.Bytes())
			return err
		}
		want := optimum(t, source, problem, saving)
		if len(saved) == 0 {
			t.Fatalf("%s took one scan", family)
		}
		for _, file := range saved {
			resumed := options
			var err error
			if resumed.Resume, err = checkpoint.Read(bytes.NewReader(file), int64(len(file))); err != nil {
				t.Fatal(err)
			}
			sameAnswer(t, family+" resumed", optimum(t, source, problem, resumed), want)
		}
		options.Threads = 3
		sameAnswer(t, family+" shuffled", optimum(t, streamtest.New(n, shuffled(rows, 1)), problem, options), want)
		options.Distribute = inShards(source)
		sameAnswer(t, family+" in shards", optimum(t, source, problem, options), want)
		options.Distribute, options.WarmStart = nil, want.Certificate
		if warm := optimum(t, source, problem, options); warm.Weight != want.Weight {
			t.Errorf("%s: %v after a warm start, and %v without", family, warm.Weight, want.Weight)
		}
		options.WarmStart, options.Exact, options.MaxPasses = nil, true, 1
		if short := solve(t, source, problem, options); short.Stop != state.StopMaxPasses || short.Exact {
			t.Errorf("%s: one scan ended with %s", family, short.Stop)
		}
	}
}

func TestEveryTinyDeltaIsMet(t *testing.T) {
	source := generated(t, "geometric", 8000, 400_000)
	for _, delta := range []float64{1e-7, 1e-12, 1e-15, math.SmallestNonzeroFloat64} {
		certify(t, source, matching, passes.Options{Delta: delta})
	}
}

func TestSmallSourcesGetTheOptimumUnasked(t *testing.T) {
	for _, family := range []string{"ranks", "product", "triangles"} {
		source, problem := job(t, family, gen.Spec{Vertices: 1200, Edges: 50_000, Seed: 1}, false)
		if result := verified(t, source, problem, passes.Options{Delta: 0.05}); !result.Exact || result.Passes > 2 {
			t.Errorf("%s: ratio %v after %d scans", family, result.Ratio(), result.Passes)
		}
	}
}

func TestAnOptimumIsNotClaimedLightly(t *testing.T) {
	for name, perOne := range map[string]float64{"whole": 1, "cents": 100} {
		rows := generate(t, "cliques", gen.Spec{Vertices: 3000, Edges: 20_000, Seed: 1})
		for i, weight := range rows.Weight {
			rows.Weight[i] = math.Round(weight*1e12) / perOne
		}
		// The last pair is apart from the others, and weighs one unit.
		rows.U, rows.V, rows.Weight = append(rows.U, 3000), append(rows.V, 3001), append(rows.Weight, 1/perOne)
		source := streamtest.New(3002, rows)
		result := optimum(t, source, matching, passes.Options{})
		rejected := func(what string, claim verify.Claim) {
			if _, err := verify.Check(t.Context(), source, matching, claim, 2); !errors.Is(err, verify.ErrRejected) {
				t.Errorf("%s, %s: %v", name, what, err)
			}
		}
		rejected("one unit short", verify.Claim{Matching: result.Matching[:len(result.Matching)-1], Certificate: result.Certificate})
		for v, price := range result.Certificate.VertexPrice[:40] {
			lowered := *result.Certificate
			lowered.VertexPrice = slices.Clone(lowered.VertexPrice)
			if lowered.VertexPrice[v] = math.Nextafter(price, 0); perOne > 1 {
				lowered.VertexPrice[v] = price - 0.5/perOne
			}
			if price > 0 {
				rejected("a price lowered", verify.Claim{Matching: result.Matching, Certificate: &lowered})
			}
		}
		if result.Weight*perOne < 1e14 {
			t.Errorf("%s: the optimum is only %v", name, result.Weight)
		}
	}
}

// A small source is held whole, by a scan of its own kind.
func TestHoldingEveryEdgeIgnoresThreadsShardsAndRowOrder(t *testing.T) {
	const n = 150
	rows := generate(t, "rmat", gen.Spec{Vertices: n, Edges: 20_000, MaxCapacity: 3})
	source, other := streamtest.New(n, rows), streamtest.New(n, shuffled(rows, 1))
	for kind, problem := range kinds(n) {
		problem.Forbid = []state.Pair{{U: rows.U[0], V: rows.V[0]}}
		want := verified(t, source, problem, passes.Options{Exact: true, Threads: 1})
		if !want.Exact || want.Passes != 1 {
			t.Errorf("%s: ratio %v after %d scans", kind, want.Ratio(), want.Passes)
		}
		sameAnswer(t, kind+" shuffled", verified(t, other, problem, passes.Options{Exact: true, Threads: 5}), want)
		sameAnswer(t, kind+" in shards", verified(t, source, problem, passes.Options{Exact: true, Distribute: inShards(source)}), want)
	}
}
