package passes_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bmstream/bmstream/bench/gen"
	"github.com/bmstream/bmstream/passes"
	"github.com/bmstream/bmstream/passes/verify"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
	"github.com/bmstream/bmstream/stream/streamtest"
)

// solve treats a small source as a large one, so that it takes the same steps.
func solve(t *testing.T, source stream.Source, problem state.Problem, options passes.Options) *state.Result {
	t.Helper()
	return verified(t, source, problem, passes.StoppingAtDelta(options))
}

// verified returns a result that the verifier has accepted, certified or not.
func verified(t *testing.T, source stream.Source, problem state.Problem, options passes.Options) *state.Result {
	t.Helper()
	result, err := passes.Solve(t.Context(), source, problem, options)
	if err != nil {
		t.Fatal(err)
	}
	claim := verify.Claim{Matching: result.Matching, Certificate: result.Certificate, Delta: 1}
	if result.Certified {
		claim.Delta = options.Delta
	}
	if result.Exact {
		claim.Delta = 0
	}
	verdict, err := verify.Check(t.Context(), source, problem, claim, 2)
	if err != nil {
		t.Fatal(err)
	}
	if verdict.Exact != result.Exact || !near(verdict.Weight, result.Weight) || !near(verdict.UpperBound, result.UpperBound) {
		t.Fatalf("weight %v and bound %v, but the verifier finds %+v", result.Weight, result.UpperBound, verdict)
	}
	if len(result.History) != result.Passes {
		t.Fatalf("%d records of %d passes", len(result.History), result.Passes)
	}
	return result
}

// certify is solve for a run that must reach its delta.
func certify(t *testing.T, source stream.Source, problem state.Problem, options passes.Options) *state.Result {
	t.Helper()
	result := solve(t, source, problem, options)
	if !result.Certified {
		t.Fatalf("stopped (%s) at ratio %v after %d passes", result.Stop, result.Ratio(), result.Passes)
	}
	return result
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-9*math.Abs(b) }

// generate returns the rows of a synthetic graph.
func generate(t *testing.T, family string, spec gen.Spec) (rows stream.Block) {
	t.Helper()
	table, err := gen.New(family, spec)
	if err == nil {
		err = table.Read(t.Context(), 1, func(_ int, batch *stream.Batch) error {
			for i := range batch.Weight {
				rows.U, rows.V = append(rows.U, uint32(batch.Src.Ints[i])), append(rows.V, uint32(batch.Dst.Ints[i]))
			}
			rows.Weight, rows.Capacity = append(rows.Weight, batch.Weight...), append(rows.Capacity, batch.Capacity...)
			return nil
		})
	}
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func generated(t *testing.T, family string, vertices, rows int64) stream.Source {
	t.Helper()
	return streamtest.New(int(vertices), generate(t, family, gen.Spec{Vertices: vertices, Edges: rows, Seed: 1, MaxCapacity: 3}))
}

// kinds returns a problem of each kind, for a source with a capacity column.
func kinds(n int) map[string]state.Problem {
	rng := rand.New(rand.NewPCG(1, 1))
	mixed, hubs, wide := make([]uint32, n), make([]uint32, n), make([]uint32, n)
	for v := range n {
		mixed[v], hubs[v], wide[v] = rng.Uint32N(6), 1+499*(rng.Uint32N(100)/99), uint32(math.Pow(10, 9*rng.Float64()))
	}
	three := slices.Repeat([]uint32{3}, n)
	return map[string]state.Problem{
		"matching":      {EdgeCapacity: 1},
		"simple":        {B: three, EdgeCapacity: 1},
		"uncapacitated": {B: three, EdgeCapacity: state.Unlimited},
		"mixed":         {B: mixed},
		"hubs":          {B: hubs},
		"wide":          {B: wide, EdgeCapacity: state.Unlimited},
	}
}

// shuffled returns the rows in another order, some of them reversed.
func shuffled(rows stream.Block, seed uint64) (other stream.Block) {
	rng := rand.New(rand.NewPCG(seed, 1))
	for _, i := range rng.Perm(len(rows.U)) {
		u, v := rows.U[i], rows.V[i]
		if rng.IntN(2) == 0 {
			u, v = v, u
		}
		other.U, other.V, other.Weight = append(other.U, u), append(other.V, v), append(other.Weight, rows.Weight[i])
		if rows.Capacity != nil {
			other.Capacity = append(other.Capacity, rows.Capacity[i])
		}
	}
	return other
}

func sameAnswer(t *testing.T, what string, got, want *state.Result) {
	t.Helper()
	if !slices.Equal(got.Matching, want.Matching) || got.UpperBound != want.UpperBound || got.Passes != want.Passes {
		t.Errorf("%s: weight %v, bound %v, %d passes; want the matching with %v, %v, %d",
			what, got.Weight, got.UpperBound, got.Passes, want.Weight, want.UpperBound, want.Passes)
	}
}

// oneBatch is a table.
type oneBatch struct{ batch *stream.Batch }

func (b oneBatch) Read(_ context.Context, _ int, visit func(int, *stream.Batch) error) error {
	return visit(0, b.batch)
}
