package baseline

import (
	"cmp"
	"context"
	"math"
	"slices"
	"testing"

	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/state/statetest"
	"github.com/bmstream/bmstream/stream"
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

func TestSuitorEqualsGreedy(t *testing.T) {
	for seed := range uint64(100) {
		in := simple(seed, 600, 1+uint32(seed%5))
		greedy, left := 0.0, slices.Clone(in.B)
		for _, edge := range slices.SortedFunc(slices.Values(in.Edges), func(a, b state.Edge) int { return cmp.Compare(b.Weight, a.Weight) }) {
			if left[edge.U] > 0 && left[edge.V] > 0 {
				greedy, left[edge.U], left[edge.V] = greedy+edge.Weight, left[edge.U]-1, left[edge.V]-1
			}
		}
		source, _ := in.Source()
		matching, err := Suitor(t.Context(), source, int(in.B[0]), 3)
		if err != nil {
			t.Fatal(err)
		}
		if weight, err := in.Weigh(matching); err != nil || math.Abs(weight-greedy) > 1e-9*greedy {
			t.Fatalf("seed %d: weight %v, greedy %v, %v", seed, weight, greedy, err)
		}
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
	vertices, census, err := stream.Index(t.Context(), &path, stream.IndexOptions{})
	if err != nil {
		t.Fatal(err)
	}
	source := stream.InPlace(&path, vertices, census)
	if matching, err := Suitor(t.Context(), source, 1, 2); err != nil || len(matching) != pairs || path.reads != 2 {
		t.Errorf("%d edges after %d reads, error %v", len(matching), path.reads, err)
	}
	clear(vertices.Outline().Degrees[:1000])
	if _, err := Suitor(t.Context(), source, 1, 2); err == nil {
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
