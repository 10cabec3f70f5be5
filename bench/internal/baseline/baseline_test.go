package baseline

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/state/statetest"
	"github.com/bmstream/bmstream/stream"
	"github.com/bmstream/bmstream/stream/streamtest"
)

// simple returns a random graph with distinct weights and the same b everywhere.
func simple(seed uint64, maxVertices int, b uint32) statetest.Instance {
	in := statetest.Random(seed, maxVertices)
	in.B, in.Capacities = slices.Repeat([]uint32{b}, len(in.B)), slices.Repeat([]uint32{1}, len(in.Edges))
	for e := range in.Edges {
		in.Edges[e].Weight *= 1 + float64(e)*1e-7
	}
	return in
}

// sortedGreedy takes the heaviest row of each pair in turn, and breaks ties as Suitor does.
func sortedGreedy(rows stream.Block, problem state.Problem) map[state.Match]bool {
	var edges []state.Edge
	for i, u := range rows.U {
		edges = append(edges, state.Edge{Pair: state.Pair{U: min(u, rows.V[i]), V: max(u, rows.V[i])}, Weight: rows.Weight[i]})
	}
	slices.SortFunc(edges, func(a, b state.Edge) int {
		return cmp.Or(cmp.Compare(b.Weight, a.Weight), cmp.Compare(b.V, a.V), cmp.Compare(b.U, a.U))
	})
	matching, seen, left := map[state.Match]bool{}, map[state.Pair]bool{}, slices.Clone(problem.B)
	for _, e := range edges {
		if count := min(left[e.U], left[e.V], problem.EdgeCapacity); count > 0 && !seen[e.Pair] {
			matching[state.Match{Pair: e.Pair, Weight: e.Weight, Count: count}] = true
			left[e.U], left[e.V] = left[e.U]-count, left[e.V]-count
		}
		seen[e.Pair] = true
	}
	return matching
}

// The graphs have hubs, ties, repeated pairs, and b from 0 to beyond the degree.
func TestSuitorEqualsGreedy(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 1))
		n, levels := 2+rng.IntN(300), []int{1, 5, 1 << 30}[seed%3]
		var rows stream.Block
		for range rng.IntN(20 * n) {
			if u, v := rng.IntN(n), rng.IntN(1+rng.IntN(n)); u != v {
				rows.U, rows.V, rows.Weight = append(rows.U, uint32(u)), append(rows.V, uint32(v)), append(rows.Weight, float64(1+rng.IntN(levels)))
			}
		}
		problem := state.Problem{EdgeCapacity: []uint32{1, state.Unlimited}[seed%2]}
		for range n {
			problem.B = append(problem.B, rng.Uint32N(2<<rng.IntN(7)))
		}
		want := sortedGreedy(rows, problem)
		for _, mode := range []Mode{Unsorted, Sorted} {
			matching, err := Suitor(t.Context(), streamtest.New(n, rows), problem, mode, 3)
			if err != nil || len(matching) != len(want) || slices.ContainsFunc(matching, func(m state.Match) bool { return !want[m] }) {
				t.Fatalf("seed %d, mode %d: %d edges differ from greedy's %d, error %v", seed, mode, len(matching), len(want), err)
			}
		}
	}
}

func TestSuitorRefusesOtherEdgeCapacities(t *testing.T) {
	source, _ := simple(1, 10, 3).Source()
	if _, err := Suitor(t.Context(), source, state.Problem{EdgeCapacity: 2}, Sorted, 1); err == nil {
		t.Error("no error")
	}
}

// oneBatch is a table that counts its reads.
type oneBatch struct {
	stream.Batch
	reads int
}

func (b *oneBatch) Read(_ context.Context, _ int, visit func(int, *stream.Batch) error) error {
	b.reads++
	return visit(0, &b.Batch)
}

func TestSuitorScansOnceGivenAnOutline(t *testing.T) {
	// A path over several buckets, whose every other edge is heavy.
	const pairs = bucketVertices + 5
	var path oneBatch
	for v := range int64(2*pairs - 1) {
		path.Src.Ints, path.Dst.Ints, path.Weight = append(path.Src.Ints, v), append(path.Dst.Ints, v+1), append(path.Weight, float64(2-v%2))
	}
	vertices, stats, err := stream.Index(t.Context(), &path, stream.IndexOptions{})
	if err != nil {
		t.Fatal(err)
	}
	source := stream.InPlace(&path, vertices, stats)
	if matching, err := Suitor(t.Context(), source, state.Problem{}, Unsorted, 2); err != nil || len(matching) != pairs || path.reads != 2 {
		t.Errorf("%d edges after %d reads, error %v", len(matching), path.reads, err)
	}
	clear(vertices.Outline().Degrees[:1000])
	if _, err := Suitor(t.Context(), source, state.Problem{}, Unsorted, 2); err == nil {
		t.Error("wrong degrees were accepted")
	}
}

func TestOnePassKeepsItsPromise(t *testing.T) {
	for seed := range uint64(300) {
		in := simple(seed, 12, 1)
		var batch stream.Batch
		for _, edge := range in.Edges {
			batch.Src.Ints, batch.Dst.Ints = append(batch.Src.Ints, int64(edge.U)), append(batch.Dst.Ints, int64(edge.V))
			batch.Weight = append(batch.Weight, edge.Weight)
		}
		var pass OnePass
		if err := pass.Visit(0, &batch); err != nil {
			t.Fatal(err)
		}
		if weight, err := in.Weigh(pass.Matching()); err != nil || weight < in.Optimum()/(2+2*onePassSlack) {
			t.Fatalf("seed %d: weight %v, optimum %v, %v", seed, weight, in.Optimum(), err)
		}
	}
}
