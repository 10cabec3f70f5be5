package gen_test

import (
	"cmp"
	"maps"
	"slices"
	"sync"
	"testing"

	"github.com/bmstream/bmstream/bench/gen"
	"github.com/bmstream/bmstream/stream"
)

type row struct {
	u, v     int64
	weight   float64
	capacity uint32
}

// rowsOf counts how often each row appears.
func rowsOf(t *testing.T, family string, spec gen.Spec, workers int) map[row]int64 {
	t.Helper()
	table, err := gen.New(family, spec)
	if err != nil {
		t.Fatal(err)
	}
	var mu sync.Mutex
	rows := map[row]int64{}
	err = table.Read(t.Context(), workers, func(_ int, batch *stream.Batch) error {
		mu.Lock()
		defer mu.Unlock()
		for i, weight := range batch.Weight {
			r := row{u: batch.Src.Ints[i], v: batch.Dst.Ints[i], weight: weight}
			if batch.Capacity != nil {
				r.capacity = batch.Capacity[i]
			}
			rows[r]++
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func TestRowsAreUsable(t *testing.T) {
	for _, family := range gen.Families() {
		for _, n := range []int64{2, 3, 4, 9, 36, 100, 1000} {
			spec := gen.Spec{Vertices: n, Edges: 1500, Seed: 1, MaxCapacity: uint32(n % 2 * 3)}
			var total int64
			for r, count := range rowsOf(t, family, spec, 1) {
				total += count
				if r.u == r.v || min(r.u, r.v) < 0 || max(r.u, r.v) >= n || !(r.weight > 0) ||
					r.capacity > spec.MaxCapacity || (r.capacity == 0) != (spec.MaxCapacity == 0) {
					t.Fatalf("%s, %+v: bad row %+v", family, spec, r)
				}
			}
			if total != spec.Edges {
				t.Errorf("%s, %+v: %d rows", family, spec, total)
			}
		}
	}
}

func TestRowsDependOnSeedButNotOnWorkers(t *testing.T) {
	for _, family := range gen.Families() {
		spec := gen.Spec{Vertices: 5000, Edges: 70_000}
		serial := rowsOf(t, family, spec, 1)
		if !maps.Equal(serial, rowsOf(t, family, spec, 3)) {
			t.Errorf("%s differs between 1 and 3 workers", family)
		}
		spec.Seed++
		if maps.Equal(serial, rowsOf(t, family, spec, 1)) {
			t.Errorf("%s ignores the seed", family)
		}
	}
}

func TestGreedyMissesBothEndsOfEachPath(t *testing.T) {
	const vertices, paths = 5 * 1024, 256 + 64 + 16 + 4 + 1
	rows := rowsOf(t, "paths", gen.Spec{Vertices: vertices, Edges: vertices - paths}, 1)
	matched := map[int64]bool{}
	for _, r := range slices.SortedFunc(maps.Keys(rows), func(a, b row) int { return cmp.Compare(b.weight, a.weight) }) {
		if !matched[r.u] && !matched[r.v] {
			matched[r.u], matched[r.v] = true, true
		}
	}
	if want := vertices - 2*paths; len(matched) != want {
		t.Errorf("greedy matched %d vertices, want %d", len(matched), want)
	}
}

func TestBadRequestsAreRefused(t *testing.T) {
	for family, spec := range map[string]gen.Spec{
		"lattice": {Vertices: 5},
		"uniform": {Vertices: 1},
		"rmat":    {Vertices: 5, Edges: -1},
		"paths":   {Vertices: 5, MaxCapacity: stream.MaxCapacity + 1},
	} {
		if _, err := gen.New(family, spec); err == nil {
			t.Errorf("%s, %+v: no error", family, spec)
		}
	}
}
