package stream_test

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/bmstream/bmstream/stream"
)

func packEitherWay(t *testing.T, table stream.Table, options stream.IndexOptions) (plain, anyWeight *stream.Packed) {
	t.Helper()
	var file bytes.Buffer
	if err := stream.Pack(t.Context(), &file, table, stream.PackOptions{IndexOptions: options, EitherWay: true}); err != nil {
		t.Fatal(err)
	}
	plain, err := stream.OpenPacked(bytes.NewReader(file.Bytes()), int64(file.Len()))
	if err == nil {
		anyWeight, err = plain.AnyWeight()
	}
	if err != nil {
		t.Fatal(err)
	}
	return plain, anyWeight
}

func TestAnyWeightKeepsRowsOfZeroOrLess(t *testing.T) {
	reweigh := map[string]func(w float64) float64{
		"mixed":    func(w float64) float64 { return -(w - 20) }, // -0 among them
		"negative": func(w float64) float64 { return -w - 2 },
		"zero":     func(w float64) float64 { return w * 0 },
		"to zero":  func(w float64) float64 { return min(w-30, 0) },
		"infinite": func(w float64) float64 { return 1 / max(w, 0) * (w - 3) * (w - 3) },
		"extreme":  func(w float64) float64 { return math.Copysign(math.MaxFloat64, w-9) },
	}
	for kind, weigh := range reweigh {
		for seed := range uint64(4) {
			table, options := randomTable(seed, 5500, idKinds["mixed"]), stream.IndexOptions{TwoSided: seed >= 2, Workers: 1 + int(seed)}
			var want []row
			for i := range table.rows {
				r := &table.rows[i]
				r.weight = weigh(r.weight)
				if (r.src != r.dst || options.TwoSided) && !math.IsInf(r.weight, 1) && (r.capacity > 0 || !table.hasCapacity) {
					want = append(want, *r)
				}
			}
			plain, stored := packEitherWay(t, table, options)
			if kind != "infinite" {
				alone := pack(t, table, options)
				if plain.Census() != alone.Census() || !reflect.DeepEqual(plain.Vertices(), alone.Vertices()) {
					t.Errorf("%s, seed %d: EitherWay changes the plain census or vertices", kind, seed)
				}
			}
			options.AnyWeight = true
			all := sources(t, table, options)
			all["either way"] = stored
			for way, source := range all {
				name, totals := fmt.Sprintf("%s, seed %d, %s", kind, seed, way), source.Census()
				if totals.Passes = 0; totals != stored.Census() || totals.Usable() != int64(len(want)) || totals.Skipped.NonPositive != 0 {
					t.Errorf("%s: census %+v, but %+v is stored and %d rows are usable", name, totals, stored.Census(), len(want))
				}
				rows, err := scan(t.Context(), source, 1)
				if err != nil || !slices.Equal(rows, want) || slices.ContainsFunc(rows, func(r row) bool { return r.weight == 0 && math.Signbit(r.weight) }) {
					t.Errorf("%s: other rows, error %v", name, err)
				}
				if sketch := source.Vertices().Outline(); !reflect.DeepEqual(sketch, stored.Vertices().Outline()) || !describes(sketch, want) {
					t.Errorf("%s: the outline is not that of the rows", name)
				}
			}
		}
	}
}

func describes(sketch *stream.Outline, rows []row) bool {
	var weights []float64
	for _, r := range rows {
		weights = append(weights, r.weight)
	}
	slices.Sort(weights)
	for _, bin := range sketch.Weights {
		if weights[0] < bin.Least || weights[bin.Rows-1] >= bin.Limit {
			return false
		}
		weights = weights[bin.Rows:]
	}
	ends := 2 * len(rows)
	for _, degree := range sketch.Degrees {
		ends -= int(degree)
	}
	return len(weights) == 0 && ends == 0
}

func TestInPlaceNoticesAWeightThatBecomesZero(t *testing.T) {
	for _, anyWeight := range []bool{false, true} {
		table := &rowTable{rows: []row{{"a", "b", 1, 0}, {"b", "c", 2, 0}}}
		source := sources(t, table, stream.IndexOptions{AnyWeight: anyWeight})["in place"]
		table.rows[0].weight = 0
		if rows, err := scan(t.Context(), source, 1); !errors.Is(err, stream.ErrChanged) || len(rows) > 0 {
			t.Errorf("%d rows, error %v", len(rows), err)
		}
	}
}

func TestDirection(t *testing.T) {
	for kind, id := range idKinds {
		table := randomTable(0, 2500, id)
		ids := index(t, table, stream.IndexOptions{})
		check := func(ascending, descending bool) {
			t.Helper()
			head, tail := &rowTable{rows: table.rows[:1000]}, &rowTable{rows: table.rows[1000:]}
			parts := append(index(t, head, stream.IndexOptions{}).Split(2), index(t, tail, stream.IndexOptions{}))
			for _, vertices := range []*stream.Vertices{pack(t, table, stream.IndexOptions{Workers: 2}).Vertices(), union(t, parts...)} {
				if up, down := vertices.Direction(); up != ascending || down != descending {
					t.Errorf("%s ids: ascending is %v and descending %v", kind, up, down)
				}
			}
		}
		for _, ascending := range []bool{true, false} {
			for i, r := range table.rows {
				u, _ := ids.Lookup(stream.Src, r.src)
				if v, _ := ids.Lookup(stream.Src, r.dst); u < v != ascending {
					table.rows[i].src, table.rows[i].dst = r.dst, r.src
				}
			}
			check(ascending, !ascending)
		}
		table.rows = append(table.rows, row{ids.ID(0), ids.ID(1), 1, 0})
		check(false, false)
	}
}
