package gen_test

import (
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/bmstream/bmstream/bench/gen"
	"github.com/bmstream/bmstream/stream"
)

func jobFamilies() []string { return gen.Families()[slices.Index(gen.Families(), "market"):] }

func TestJobsHaveWholeWeightsAndDistinctPairs(t *testing.T) {
	for _, family := range jobFamilies() {
		for _, spec := range []gen.Spec{{Vertices: 40, Edges: 400}, {Vertices: 900, Edges: 7}, {Vertices: 3000, Edges: 40_001}} {
			firstDst, err := gen.FirstDst(family, spec)
			if err != nil {
				t.Fatal(err)
			}
			pairs := map[[2]int64]bool{}
			for r := range rowsOf(t, family, spec, 2) {
				pairs[[2]int64{min(r.u, r.v), max(r.u, r.v)}] = true
				if r.weight != math.Round(r.weight) || firstDst > 0 && (r.u >= firstDst || r.v < firstDst) {
					t.Fatalf("%s, %+v: bad row %+v", family, spec, r)
				}
			}
			if int64(len(pairs)) != spec.Edges {
				t.Errorf("%s, %+v: %d pairs", family, spec, len(pairs))
			}
		}
	}
}

func TestShuffleKeepsTheRowsAndPartsNeighbours(t *testing.T) {
	for _, family := range gen.Families() {
		spec := gen.Spec{Vertices: 1000, Edges: 35_000, MaxCapacity: 3}
		inOrder := rowsOf(t, family, spec, 1)
		spec.Shuffle = true
		if !maps.Equal(inOrder, rowsOf(t, family, spec, 3)) {
			t.Errorf("%s has other rows when shuffled", family)
		}
		table, err := gen.New(family, spec)
		if err != nil {
			t.Fatal(err)
		}
		var runs int64
		err = table.Read(t.Context(), 1, func(_ int, batch *stream.Batch) error {
			runs += int64(len(slices.Compact(slices.Clone(batch.Src.Ints))))
			return nil
		})
		if err != nil || runs < spec.Edges*9/10 {
			t.Errorf("%s: %d runs of one src, error %v", family, runs, err)
		}
	}
}

func TestCapacitiesAtFullSize(t *testing.T) {
	for _, want := range []struct {
		family               string
		vertices, rows       int64
		firstDst             int64
		leastDst, mostDst    uint32
		leastShare, topShare float64 // of the src side's total b that the dst side has
	}{
		{"market", 510_000, 25e6, 500_000, 100, 100, 1, 1},
		{"market", 510_000, 250e6, 500_000, 100, 100, 1, 1},
		{"offers", 1_000_020, 20e6, 1_000_000, 25_000, 25_000, 0.5, 0.5},
		{"transport", 12_500, 25e6, 10_000, 4, 4, 1, 1},
		{"quotas", 510_000, 25e6, 500_000, 2, 50_000, 0.8, 1.6},
		{"ranks", 802_000, 24e6, 800_000, 140, 420, 0.68, 0.72},
		{"shipping", 10_000, 24e6, 6000, 1000, 9000, 1.05, 1.15},
	} {
		spec := gen.Spec{Vertices: want.vertices, Edges: want.rows, Seed: 1}
		firstDst, _ := gen.FirstDst(want.family, spec)
		b, err := gen.Capacities(want.family, spec)
		if err != nil || firstDst != want.firstDst {
			t.Fatalf("%+v: dst starts at %d, error %v", want, firstDst, err)
		}
		sum := func(b []uint32) (total float64) {
			for _, each := range b {
				total += float64(each)
			}
			return total
		}
		dst := b[firstDst:]
		least, most, share := slices.Min(dst), slices.Max(dst), sum(dst)/sum(b[:firstDst])
		if least < want.leastDst || most > want.mostDst || most < want.mostDst/10*9 || share < want.leastShare || share > want.topShare {
			t.Errorf("%+v: b from %d to %d, share %v", want, least, most, share)
		}
	}
}

func TestSocialCapacitiesGrowWithDegree(t *testing.T) {
	spec := gen.Spec{Vertices: 3000, Edges: 60_000}
	b, err := gen.Capacities("social", spec)
	if err != nil {
		t.Fatal(err)
	}
	degrees := make([]int, spec.Vertices)
	for r := range rowsOf(t, "social", spec, 1) {
		degrees[r.u]++
		degrees[r.v]++
	}
	hub, loner := slices.Index(degrees, slices.Max(degrees)), slices.Index(degrees, slices.Min(degrees))
	if b[hub] < 50 || b[loner] != 1 {
		t.Errorf("b is %d at degree %d, and %d at degree %d", b[hub], degrees[hub], b[loner], degrees[loner])
	}
}
