package passes_test

import (
	"context"
	"slices"
	"testing"

	"github.com/bmstream/bmstream/bench/gen"
	"github.com/bmstream/bmstream/passes"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/state/statetest"
	"github.com/bmstream/bmstream/stream"
	"github.com/bmstream/bmstream/stream/streamtest"
)

func certifyInstance(t *testing.T, in statetest.Instance, optimum, delta float64) {
	t.Helper()
	source, problem := in.Source()
	result := certify(t, source, problem, passes.Options{Delta: delta, Threads: 1})
	if err := in.Check(result, delta); err != nil {
		t.Fatal(err)
	}
	if result.Weight > optimum*(1+1e-12) || result.UpperBound < optimum {
		t.Fatalf("weight %v, optimum %v, bound %v", result.Weight, optimum, result.UpperBound)
	}
}

func TestCertifiesTheSmallCorpus(t *testing.T) {
	instances, optima := statetest.Small(t)
	for i, in := range instances {
		for _, delta := range []float64{0.05, 0.01, 0.001} {
			certifyInstance(t, in, optima[i], delta)
		}
	}
}

func TestCertifiesRandomInstancesAgainstBruteForce(t *testing.T) {
	for seed := range uint64(2000) {
		in := statetest.Random(seed, []int{14, 10, 12, 9}[seed%4])
		certifyInstance(t, in, in.Optimum(), 0.01)
	}
}

func TestCertifiesEveryFamilyInFewPasses(t *testing.T) {
	const n = 1500
	for _, family := range gen.Families() {
		source := generated(t, family, n, 20*n)
		for kind, problem := range kinds(n) {
			t.Run(family+"/"+kind, func(t *testing.T) {
				if result := certify(t, source, problem, passes.Options{Delta: 0.01}); result.Passes > 7 {
					t.Errorf("%d scans", result.Passes)
				}
			})
		}
	}
}

// The graphs are dense, so that most pairs have several rows.
func TestAnswerIgnoresThreadsAndRowOrder(t *testing.T) {
	for _, spec := range []gen.Spec{{Vertices: 150, Edges: 40_000, MaxCapacity: 3}, {Vertices: 5000, Edges: 60_000, MaxCapacity: 3}} {
		n := int(spec.Vertices)
		for _, family := range []string{"rmat", "rmat-unweighted"} {
			rows := generate(t, family, spec)
			for kind, problem := range kinds(n) {
				if testing.Short() && kind != "mixed" {
					continue
				}
				want := certify(t, streamtest.New(n, rows), problem, passes.Options{Delta: 0.02, Threads: 1})
				for _, threads := range []int{2, 8} {
					source := streamtest.New(n, shuffled(rows, uint64(threads)))
					sameAnswer(t, family+"/"+kind, certify(t, source, problem, passes.Options{Delta: 0.02, Threads: threads}), want)
				}
			}
		}
	}
}

// inShards sifts three parts of a source apart, one of them twice, and merges
// what they kept by ranges of vertices.
func inShards(source stream.Source) func(context.Context, *passes.Sieve, func(*stream.Block)) error {
	const shards, ranges = 3, 4
	type visitor = func(int, *stream.Block) error
	return func(ctx context.Context, original *passes.Sieve, visit func(*stream.Block)) error {
		var sieve passes.Sieve
		if encoded, err := original.MarshalBinary(); err != nil {
			return err
		} else if err := sieve.UnmarshalBinary(encoded); err != nil {
			return err
		}
		n := sieve.Vertices()
		var kept []*passes.Sifted
		for _, shard := range []uint32{0, 1, 1, 2} {
			sifted, err := sieve.Sift(ctx, 0, n, 2, func(ctx context.Context, workers int, visit visitor) error {
				return source.Scan(ctx, workers, func(worker int, block *stream.Block) error {
					if block.V[0]%shards != shard {
						return nil
					}
					return visit(worker, block)
				})
			})
			if err != nil {
				return err
			}
			kept = append(kept, sifted)
		}
		for part := range ranges {
			lo, hi := n*part/ranges, n*(part+1)/ranges
			merged, err := sieve.Sift(ctx, lo, hi, 1, func(_ context.Context, _ int, visit visitor) (err error) {
				for i := 0; i < len(kept) && err == nil; i++ {
					err = visit(0, kept[i].Rows(lo, hi))
				}
				return err
			})
			if err != nil {
				return err
			}
			visit(merged.Rows(lo, hi))
		}
		return nil
	}
}

func TestDistributedPassesGiveTheSameAnswer(t *testing.T) {
	const n = 2000
	source := streamtest.New(n, generate(t, "cliques", gen.Spec{Vertices: n, Edges: 30 * n, MaxCapacity: 3}))
	for kind, problem := range kinds(n) {
		want := certify(t, source, problem, passes.Options{Delta: 0.01})
		sameAnswer(t, kind, certify(t, source, problem, passes.Options{Delta: 0.01, Distribute: inShards(source)}), want)
	}
}

func TestWorkingSetIgnoresTheSizeOfB(t *testing.T) {
	const n = 2000
	source := generated(t, "cliques", n, 40*n)
	run := func(b uint32) *state.Result {
		problem := state.Problem{B: slices.Repeat([]uint32{b}, n), EdgeCapacity: state.Unlimited}
		return certify(t, source, problem, passes.Options{Delta: 0.01})
	}
	two, huge := run(2), run(1_000_000)
	if huge.Weight > 500_000*two.UpperBound || huge.UpperBound < 500_000*two.Weight {
		t.Errorf("b = 2 gives %v to %v, but b = 1,000,000 gives %v to %v", two.Weight, two.UpperBound, huge.Weight, huge.UpperBound)
	}
	if got, want := huge.History[0].WorkingEdges, two.History[0].WorkingEdges; got != want {
		t.Errorf("%d edges in memory, and %d with b = 2", got, want)
	}
}

func TestAFewHugeCapacitiesDoNotStarveTheScan(t *testing.T) {
	const n = 1000
	rows := generate(t, "uniform", gen.Spec{Vertices: n, Edges: 100 * n, MaxCapacity: 1})
	rows.Capacity[0] = stream.MaxCapacity
	problem := state.Problem{B: slices.Repeat([]uint32{50}, n)}
	if result := certify(t, streamtest.New(n, rows), problem, passes.Options{Delta: 0.01}); result.Passes > 3 {
		t.Errorf("%d scans", result.Passes)
	}
}

func TestEveryMethodAnswersAndRefusesBadOptions(t *testing.T) {
	in := statetest.Random(7, 10)
	source, problem := in.Source()
	for _, method := range []passes.Method{passes.WorkingSet, passes.Paper, passes.Greedy} {
		if result := solve(t, source, problem, passes.Options{Delta: 0.05, Method: method}); result.Weight < in.Optimum()/8 {
			t.Errorf("%s: weight %v, optimum %v", method, result.Weight, in.Optimum())
		}
	}
	for _, options := range []passes.Options{{Delta: 1}, {Delta: -0.1}, {Method: "simplex"}, {Threads: -1}} {
		if _, err := passes.Solve(t.Context(), source, problem, options); err == nil {
			t.Errorf("%+v was accepted", options)
		}
	}
	if _, err := passes.Solve(t.Context(), source, state.Problem{B: []uint32{1}}, passes.Options{}); err == nil {
		t.Error("too few capacities were accepted")
	}
}
