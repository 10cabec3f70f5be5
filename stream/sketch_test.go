package stream_test

import (
	"maps"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strconv"
	"testing"

	"github.com/bmstream/bmstream/bench/gen"
	"github.com/bmstream/bmstream/stream"
)

func index(t *testing.T, table stream.Table, options stream.IndexOptions) *stream.Vertices {
	t.Helper()
	vertices, _, err := stream.Index(t.Context(), table, options)
	if err != nil {
		t.Fatal(err)
	}
	return vertices
}

func union(t *testing.T, parts ...*stream.Vertices) *stream.Vertices {
	t.Helper()
	whole, err := stream.Union(func(yield func(*stream.Vertices, error) bool) {
		for i := 0; i < len(parts) && yield(parts[i], nil); i++ {
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	return whole
}

// wantSketch checks the degrees and the bins against the usable rows.
func wantSketch(t *testing.T, name string, vertices *stream.Vertices, usable []row) {
	t.Helper()
	degrees, rowsFrom := make([]uint32, vertices.Len()), map[float64]int64{}
	for _, r := range usable {
		u, _ := vertices.Lookup(stream.Src, r.src)
		v, _ := vertices.Lookup(stream.Dst, r.dst)
		degrees[u]++
		degrees[v]++
		fraction, exponent := math.Frexp(r.weight)
		rowsFrom[math.Ldexp(math.Floor(fraction*512)/512, exponent)]++
	}
	var bins []stream.WeightBin
	for _, least := range slices.Sorted(maps.Keys(rowsFrom)) {
		_, exponent := math.Frexp(least)
		bins = append(bins, stream.WeightBin{Least: least, Limit: least + math.Ldexp(1, exponent-9), Rows: rowsFrom[least]})
	}
	if got := vertices.Outline(); !slices.Equal(got.Degrees, degrees) || !slices.Equal(got.Weights, bins) {
		t.Errorf("%s: the degrees or the bins are not those of the rows", name)
	}
}

func TestOutlineIsTheSameByEveryRoute(t *testing.T) {
	for kind, id := range idKinds {
		for seed := range uint64(3) {
			table, options := randomTable(seed, 5500, id), stream.IndexOptions{TwoSided: seed == 2}
			for i := range 1000 {
				table.rows[i].src = id(299) // a hub, whose count carries
			}
			table.rows = append(table.rows, row{id(300), id(301), 0, 1}, row{id(1), id(2), math.MaxFloat64, 1})
			usable, _ := table.expect(options.TwoSided)
			want := index(t, table, options)
			wantSketch(t, kind, want, usable)

			random := rand.New(rand.NewPCG(seed, 2))
			random.Shuffle(len(table.rows), reflect.Swapper(table.rows))
			for i, r := range table.rows {
				if !options.TwoSided && random.IntN(2) == 0 {
					table.rows[i].src, table.rows[i].dst = r.dst, r.src
				}
			}
			options.Workers = 3
			head, tail := &rowTable{table.rows[:2000], table.hasCapacity}, &rowTable{table.rows[2000:], table.hasCapacity}
			routes := map[string]*stream.Vertices{
				"index":  index(t, table, options),
				"packed": pack(t, table, options).Vertices(),
				"union":  union(t, append(index(t, head, options).Split(3), pack(t, tail, options).Vertices())...),
			}
			for route, got := range routes {
				if !reflect.DeepEqual(got.Outline(), want.Outline()) {
					t.Errorf("%s ids, seed %d: %s gives another outline", kind, seed, route)
				}
			}
		}
	}
}

func TestOutlineOfCrowdedHighIDs(t *testing.T) {
	random, table := rand.New(rand.NewPCG(3, 3)), new(rowTable)
	id := func() string { return strconv.Itoa(1<<25 - 3000 + random.IntN(20_000)) }
	for range 30_000 {
		table.rows = append(table.rows, row{id(), id(), random.ExpFloat64(), 0})
	}
	usable, _ := table.expect(false)
	wantSketch(t, "high ids", index(t, table, stream.IndexOptions{Workers: 4}), usable)
}

func TestOutlineIsUnknownIfAPartHasNone(t *testing.T) {
	known := index(t, randomTable(0, 100, strconv.Itoa), stream.IndexOptions{})
	encoded, _ := stream.Numbered(5).Split(2)[0].MarshalBinary()
	var unknown stream.Vertices
	if err := unknown.UnmarshalBinary(encoded); err != nil {
		t.Fatal(err)
	}
	if unknown.Outline() != nil || union(t, known, &unknown, known).Outline() != nil {
		t.Error("there is an outline of unknown rows")
	}
}

func TestDegreesSaturate(t *testing.T) {
	vertices := index(t, &rowTable{rows: []row{{"1", "2", 1, 0}, {"1", "a", 1, 0}, {"1", "a", 1, 0}}}, stream.IndexOptions{})
	for range 31 {
		vertices = union(t, vertices, vertices)
	}
	if got := vertices.Outline().Degrees; !slices.Equal(got, []uint32{math.MaxUint32, 1 << 31, math.MaxUint32}) {
		t.Errorf("degrees %v", got)
	}
}

func TestBiasTellsWhetherWeightsDependOnEnds(t *testing.T) {
	for family, want := range map[string][2]float64{"uniform": {0.7, 1.3}, "rmat": {0.7, 1.3}, "product": {50, 150}, "rmat-unweighted": {0, 0}} {
		// The one worker gets more rows than its packed sums hold.
		table, err := gen.New(family, gen.Spec{Vertices: 12_000, Edges: 1_200_000, Seed: 1})
		if err != nil {
			t.Fatal(err)
		}
		bias := index(t, table, stream.IndexOptions{}).Outline().Bias
		if t.Log(family, bias); !(bias >= want[0] && bias <= want[1]) {
			t.Errorf("%s has bias %v, want %v to %v", family, bias, want[0], want[1])
		}
		if shared := index(t, table, stream.IndexOptions{Workers: 2}).Outline().Bias; shared != bias {
			t.Errorf("%s has bias %v with two workers and %v with one", family, shared, bias)
		}
	}
}

func TestCopiesCountsRepeatedRows(t *testing.T) {
	random, table := rand.New(rand.NewPCG(4, 4)), new(rowTable)
	for range 60_000 {
		table.rows = append(table.rows, row{strconv.Itoa(random.IntN(5000)), strconv.Itoa(random.IntN(5000)), 1 + random.Float64(), 0})
	}
	once := index(t, table, stream.IndexOptions{})
	for _, r := range table.rows {
		table.rows = append(table.rows, row{r.dst, r.src, r.weight, 0})
	}
	twice := pack(t, table, stream.IndexOptions{Workers: 3}).Vertices()
	for i, vertices := range []*stream.Vertices{once, twice, union(t, twice, once)} {
		if got := vertices.Outline().Copies; got != float64(i+1) {
			t.Errorf("%v copies, want %d", got, i+1)
		}
	}
}

func TestThinIDsTakeLittleMemory(t *testing.T) {
	const ids, workers = 1 << 17, 32
	table := new(rowTable)
	for k := range ids / 2 {
		table.rows = append(table.rows, row{strconv.Itoa(k * 7919 % ids << 9), strconv.Itoa((k + ids/2) * 7919 % ids << 9), 1, 0})
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	vertices := index(t, table, stream.IndexOptions{Workers: workers})
	runtime.ReadMemStats(&after)
	// A byte for each possible id would take 64 MiB for each worker.
	if allocated := after.TotalAlloc - before.TotalAlloc; vertices.Len() != ids || allocated > workers*4<<20 {
		t.Errorf("%d ids allocated %d bytes", vertices.Len(), allocated)
	}
}
