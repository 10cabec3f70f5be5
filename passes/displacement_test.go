package passes_test

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/bmstream/bmstream/bench/gen"
	"github.com/bmstream/bmstream/formats/checkpoint"
	"github.com/bmstream/bmstream/passes"
	"github.com/bmstream/bmstream/state"
)

// perfect has n vertices on each side, which must all be matched.
func perfect(n int, declared, minimize bool) constrained {
	ones := slices.Repeat([]uint32{1}, 2*n)
	c := constrained{problem: state.Problem{B: ones, Min: ones, Minimize: minimize}}
	if declared {
		c.sources = n
	}
	return c
}

// Vertex i has its own partner and up to width earlier ones, so only the diagonal is full.
func TestEveryVertexCanNeedItsWorstEdge(t *testing.T) {
	for _, shape := range []struct{ n, width int }{{10_000, 1}, {1000, 40}, {300, 300}} {
		for kind := range 4 {
			t.Run(fmt.Sprint(shape, kind), func(t *testing.T) {
				c, rng := perfect(shape.n, kind%2 == 0, kind/2 == 0), rand.New(rand.NewPCG(1, 1))
				worst := map[bool]float64{true: 1000, false: -1000}[c.problem.Minimize]
				for i := range shape.n {
					for j := max(i-shape.width, 0); j < i; j++ {
						c.add(uint32(i), uint32(shape.n+j), float64(rng.IntN(10000))/100, 1)
					}
					c.add(uint32(i), uint32(shape.n+i), worst, 1)
				}
				if c.optimum = worst * float64(shape.n); kind == 3 {
					// An odd cycle that no full matching can use.
					c.add(uint32(shape.n-2), uint32(shape.n-1), 5, 1)
				}
				for _, options := range []passes.Options{{Delta: 0.01}, {Exact: true}} {
					if result := c.check(t, passes.StoppingAtDelta(options)); result.Passes > 10 {
						t.Errorf("%d scans", result.Passes)
					}
				}
			})
		}
	}
}

func TestALeastCostOfZeroIsFound(t *testing.T) {
	const n = 700
	for kind := range 4 {
		c, rng := perfect(n, kind%2 == 0, true), rand.New(rand.NewPCG(1, 1))
		partners := rng.Perm(n)
		for i := range n {
			for j := range n {
				cost := []float64{float64(rng.IntN(200)), rng.Float64()}[kind/2]
				if j == partners[i] {
					cost = 0
				}
				c.add(uint32(i), uint32(n+j), cost, 1)
			}
		}
		if result := c.check(t, passes.StoppingAtDelta(passes.Options{Delta: 0.05})); !result.Exact {
			t.Errorf("kind %d: a cost of %v is not called exact", kind, result.Weight)
		}
	}
}

func TestInfeasibilityNamesThoseWhoAreShort(t *testing.T) {
	const n = 500
	c, rng := perfect(n, true, true), rand.New(rand.NewPCG(1, 1))
	for i := range n {
		for j := range n {
			if j >= 3 || i < 2 {
				c.add(uint32(i), uint32(n+j), rng.Float64(), 1)
			}
		}
	}
	c.problem.Min, c.optimum = slices.Concat(make([]uint32, n), c.problem.B[n:]), math.NaN()
	const want = "3 dst vertices (500, 501, 502) need 3 edges, but their 2 neighbours can give 2"
	if result := c.check(t, passes.StoppingAtDelta(passes.Options{Delta: 0.05})); result.Reason != want {
		t.Errorf("the reason is %q", result.Reason)
	}
	c.problem.Require = []state.Pair{{U: 7, V: n}}
	if result := c.check(t, passes.Options{}); !strings.Contains(result.Reason, "(7, 500) is not an edge") {
		t.Errorf("the reason is %q", result.Reason)
	}
}

func TestConstrainedAnswersIgnoreThreadsShardsAndResuming(t *testing.T) {
	resumed := 0
	for seed := range uint64(24) {
		c := randomConstrained(seed, 300, 0.3)
		source, options := c.source(t), passes.StoppingAtDelta(passes.Options{Delta: 0.001, Threads: 1})
		var saved [][]byte
		saving := options
		saving.OnCheckpoint = func(state *state.Checkpoint) error {
			var file bytes.Buffer
			err := checkpoint.Write(&file, state)
			saved = append(saved, file.Bytes())
			return err
		}
		want := solveConstrained(t, source, c.problem, saving)
		options.Threads, options.Distribute = 3, inShards(source)
		sameAnswer(t, fmt.Sprint("seed ", seed, " in shards"), solveConstrained(t, source, c.problem, options), want)
		options.Distribute = nil
		for _, file := range saved {
			var err error
			if options.Resume, err = checkpoint.Read(bytes.NewReader(file), int64(len(file))); err != nil {
				t.Fatal(err)
			}
			resumed++
			sameAnswer(t, fmt.Sprint("seed ", seed, " resumed"), solveConstrained(t, source, c.problem, options), want)
		}
	}
	if resumed < 10 {
		t.Errorf("only %d checkpoints", resumed)
	}
}

// The dearest items make most of the cost, and no user would choose them.
func TestItemsThatNoUserWantsAreFilledInFewScans(t *testing.T) {
	const users, items = 75_000, 1500
	rows := generate(t, "market", gen.Spec{Vertices: users + items, Edges: 20 * users, Seed: 1})
	source := sourceOf(t, users+items, users, rows)
	for _, c := range []struct {
		seats uint32
		scans int
	}{{100, 4}, {104, 10}} {
		b := append(slices.Repeat([]uint32{2}, users), slices.Repeat([]uint32{c.seats}, items)...)
		problem := state.Problem{B: b, EdgeCapacity: 1, Minimize: true, FillMost: true}
		if result := solveConstrained(t, source, problem, passes.Options{Delta: 0.01}); result.Passes > c.scans || result.NoMatching {
			t.Errorf("%d seats: %s after %d scans", c.seats, result.Stop, result.Passes)
		}
	}
}

// The edges that the updates favour seldom hold a good full assignment by themselves.
func TestAFullAssignmentByDistanceTakesFewScans(t *testing.T) {
	const sources, targets = 2200, 550
	b := append(slices.Repeat([]uint32{1}, sources), slices.Repeat([]uint32{sources / targets}, targets)...)
	for seed := range uint64(3) {
		rows := generate(t, "distances", gen.Spec{Vertices: sources + targets, Edges: sources * targets, Seed: seed + 1})
		problem := state.Problem{B: b, Min: b, EdgeCapacity: 1, Minimize: true}
		result := solveConstrained(t, sourceOf(t, sources+targets, sources, rows), problem, passes.Options{Delta: 0.01})
		if result.Passes > 4 || result.NoMatching {
			t.Errorf("seed %d: %s after %d scans", seed+1, result.Stop, result.Passes)
		}
	}
}

func TestTheMostUsesOfAGraphWithHubsAreFound(t *testing.T) {
	spec := gen.Spec{Vertices: 3000, Edges: 40_000, Seed: 1}
	b, err := gen.Capacities("social", spec)
	if err != nil {
		t.Fatal(err)
	}
	source := sourceOf(t, int(spec.Vertices), 0, generate(t, "social", spec))
	problem := state.Problem{B: b, EdgeCapacity: 1, Minimize: true, FillMost: true}
	near := solveConstrained(t, source, problem, passes.StoppingAtDelta(passes.Options{Delta: 0.01}))
	if best := solveConstrained(t, source, problem, passes.Options{Exact: true}); len(best.Matching) != len(near.Matching) || best.Weight > near.Weight {
		t.Errorf("%d uses cost %v, but the optimum has %d for %v", len(near.Matching), near.Weight, len(best.Matching), best.Weight)
	}
}
