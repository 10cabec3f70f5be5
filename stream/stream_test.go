package stream_test

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"sync"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/bmstream/bmstream/stream"
)

type row struct {
	src, dst string
	weight   float64
	capacity uint32
}

// rowTable deals its rows to the workers in parts of 1000.
type rowTable struct {
	rows        []row
	hasCapacity bool
}

func (t *rowTable) Read(ctx context.Context, workers int, visit func(int, *stream.Batch) error) error {
	var group errgroup.Group
	for worker := range workers {
		group.Go(func() error {
			for part := worker; part*1000 < len(t.rows); part += workers {
				batch := stream.Batch{Part: int64(part)}
				var src, dst []string
				for _, r := range t.rows[part*1000 : min(len(t.rows), part*1000+1000)] {
					src, dst, batch.Weight = append(src, r.src), append(dst, r.dst), append(batch.Weight, r.weight)
					if t.hasCapacity {
						batch.Capacity = append(batch.Capacity, r.capacity)
					}
				}
				batch.Src, batch.Dst = column(src, part%3 == 2), column(dst, part%4 == 3)
				if err := cmp.Or(ctx.Err(), visit(worker, &batch)); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return group.Wait()
}

func asInteger(id string) (int64, bool) {
	n, err := strconv.ParseInt(id, 10, 64)
	return n, err == nil && strconv.FormatInt(n, 10) == id
}

func column(ids []string, asText bool) (c stream.IDs) {
	for _, id := range ids {
		n, ok := asInteger(id)
		asText = asText || !ok
		c.Ints, c.Text = append(c.Ints, n), append(c.Text, id...)
		c.Ends = append(c.Ends, uint32(len(c.Text)))
	}
	if asText {
		return stream.IDs{Text: c.Text, Ends: c.Ends}
	}
	return stream.IDs{Ints: c.Ints}
}

var oddIDs = []string{
	"007", "7", "-0", "0", "+1", "-1", "1.0", "9223372036854775807", "9223372036854775808", "-9223372036854775808",
	"-9223372036854775809", "18446744073709551617", "67108863", "67108864", "a\x00", "a", "-",
}

var idKinds = map[string]func(k int) string{
	"dense":    strconv.Itoa,
	"from one": func(k int) string { return strconv.Itoa(k + 1) },
	"gaps":     func(k int) string { return strconv.Itoa(k * 7) },
	"thin":     func(k int) string { return strconv.Itoa(k * 20011) },
	"offset":   func(k int) string { return strconv.Itoa(k + 2e9) },
	"signed":   func(k int) string { return strconv.Itoa(k - 100) },
	"sparse":   func(k int) string { return strconv.FormatInt(int64(k)*0x61c8864680b583eb, 10) },
	"short":    func(k int) string { return fmt.Sprint("v", k) },
	"long":     func(k int) string { return fmt.Sprintf("511145.protein.%d.b", k) },
	"mixed": func(k int) string {
		return []string{oddIDs[k/4%len(oddIDs)], strconv.Itoa(k), fmt.Sprint("vertex-", k), fmt.Sprint(k, "0000000")}[k%4]
	},
}

func randomTable(seed uint64, rows int, id func(int) string) *rowTable {
	random := rand.New(rand.NewPCG(seed, 1))
	t := &rowTable{hasCapacity: seed%2 == 1}
	for range rows {
		r := row{id(random.IntN(300)), id(random.IntN(300)), float64(random.IntN(400)-10) / 8, 0}
		if t.hasCapacity {
			r.capacity = random.Uint32N(30)
		}
		t.rows = append(t.rows, r)
	}
	return t
}

// sources opens a table in both ways.
func sources(t *testing.T, table stream.Table, options stream.IndexOptions) map[string]stream.Source {
	t.Helper()
	vertices, totals, err := stream.Index(t.Context(), table, options)
	if err != nil {
		t.Fatal(err)
	}
	return map[string]stream.Source{"in place": stream.InPlace(table, vertices, totals), "packed": pack(t, table, options)}
}

func pack(t testing.TB, table stream.Table, options stream.IndexOptions) *stream.Packed {
	t.Helper()
	var file bytes.Buffer
	if err := stream.Pack(t.Context(), &file, table, stream.PackOptions{IndexOptions: options, Compress: options.TwoSided}); err != nil {
		t.Fatal(err)
	}
	packed, err := stream.OpenPacked(bytes.NewReader(file.Bytes()), int64(file.Len()))
	if err != nil {
		t.Fatal(err)
	}
	return packed
}

func scan(ctx context.Context, source stream.Source, workers int) (rows []row, err error) {
	var mu sync.Mutex
	err = source.Scan(ctx, workers, func(_ int, block *stream.Block) error {
		mu.Lock()
		defer mu.Unlock()
		for i, w := range block.Weight {
			r := row{source.Vertices().ID(block.U[i]), source.Vertices().ID(block.V[i]), w, 0}
			if block.Capacity != nil {
				r.capacity = block.Capacity[i]
			}
			rows = append(rows, r)
		}
		return nil
	})
	return rows, err
}

// expect works out the usable rows and the census, all but its fingerprint.
func (t *rowTable) expect(twoSided bool) (usable []row, totals stream.Census) {
	totals = stream.Census{Rows: int64(len(t.rows)), MinWeight: math.Inf(1), MinCapacity: math.MaxUint32}
	for _, r := range t.rows {
		switch {
		case r.src == r.dst && !twoSided:
			totals.Skipped.SelfLoop++
		case r.weight <= 0:
			totals.Skipped.NonPositive++
		case t.hasCapacity && r.capacity == 0:
			totals.Skipped.ZeroCapacity++
		default:
			usable = append(usable, r)
			totals.MinWeight, totals.MaxWeight = min(totals.MinWeight, r.weight), max(totals.MaxWeight, r.weight)
			totals.MinCapacity, totals.MaxCapacity = min(totals.MinCapacity, r.capacity), max(totals.MaxCapacity, r.capacity)
		}
	}
	return usable, totals
}

func (t *rowTable) sortedIDs(twoSided bool) []string {
	var sides [2][]string
	for _, r := range t.rows {
		if sides[0] = append(sides[0], r.src); twoSided {
			sides[1] = append(sides[1], r.dst)
		} else {
			sides[0] = append(sides[0], r.dst)
		}
	}
	for i, ids := range sides {
		slices.Sort(ids)
		sides[i] = slices.Compact(ids)
		slices.SortFunc(sides[i], func(a, b string) int {
			m, aInteger := asInteger(a)
			n, bInteger := asInteger(b)
			switch {
			case aInteger && bInteger:
				return cmp.Compare(m, n)
			case aInteger:
				return -1
			case bInteger:
				return 1
			}
			return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b))
		})
	}
	return append(sides[0], sides[1]...)
}

func TestSourcesGiveTheUsableRowsInOrder(t *testing.T) {
	for kind, id := range idKinds {
		for seed := range uint64(4) {
			table, twoSided := randomTable(seed, 5500, id), seed >= 2
			for i := 0; i < len(table.rows) && seed%3 == 0; i += 1 + i%3 { // so many that blocks are thinned
				table.rows[i].weight = -float64(i % 2)
			}
			wantRows, wantTotals := table.expect(twoSided)
			wantIDs := table.sortedIDs(twoSided)
			for way, source := range sources(t, table, stream.IndexOptions{TwoSided: twoSided, Workers: 1 + int(seed)}) {
				name := fmt.Sprintf("%s ids, seed %d, %s", kind, seed, way)
				totals, vertices := source.Census(), source.Vertices()
				wantTotals.Fingerprint, wantTotals.Passes = cmp.Or(wantTotals.Fingerprint, totals.Fingerprint), totals.Passes
				if totals != wantTotals || vertices.Len() != len(wantIDs) {
					t.Fatalf("%s: %d vertices and census %+v, want %d and %+v", name, vertices.Len(), totals, len(wantIDs), wantTotals)
				}
				for v, id := range wantIDs {
					if found, ok := vertices.Lookup(vertices.Side(uint32(v)), id); !ok || found != uint32(v) || vertices.ID(found) != id {
						t.Fatalf("%s: id %q is vertex %d (%v), want %d", name, id, found, ok, v)
					}
				}
				if rows, err := scan(t.Context(), source, 1); err != nil || !slices.Equal(rows, wantRows) {
					t.Errorf("%s: one worker gave other rows, error %v", name, err)
				}
				if rows, err := scan(t.Context(), source, 3); err != nil || len(rows) != len(wantRows) {
					t.Errorf("%s: three workers gave %d rows of %d, error %v", name, len(rows), len(wantRows), err)
				}
			}
		}
	}
}

func TestPackedGivesBackEveryRow(t *testing.T) {
	table := randomTable(1, 120_000, idKinds["mixed"]) // several frames
	var rows []row
	err := pack(t, table, stream.IndexOptions{}).Read(t.Context(), 1, func(_ int, batch *stream.Batch) error {
		for i, w := range batch.Weight {
			rows = append(rows, row{string(batch.Src.AppendID(nil, i)), string(batch.Dst.AppendID(nil, i)), w, batch.Capacity[i]})
		}
		return nil
	})
	if err != nil || !slices.Equal(rows, table.rows) {
		t.Errorf("read %d rows that differ from the %d packed, error %v", len(rows), len(table.rows), err)
	}
}

func TestFingerprint(t *testing.T) {
	of := func(rows ...row) uint64 {
		return pack(t, &rowTable{rows: rows}, stream.IndexOptions{}).Census().Fingerprint
	}
	base := of(row{"1", "2", 3, 0}, row{"a", "4", 5, 0})
	if of(row{"4", "a", 5, 0}, row{"9", "9", 1, 0}, row{"2", "1", 3, 0}) != base {
		t.Error("order, direction or a skipped row changes the fingerprint")
	}
	if of(row{"1", "2", 5, 0}, row{"a", "4", 3, 0}) == base || of(row{"1", "4", 3, 0}, row{"a", "2", 5, 0}) == base {
		t.Error("another graph has the same fingerprint")
	}
	withCapacities := func(rows ...row) uint64 {
		return pack(t, &rowTable{rows: rows, hasCapacity: true}, stream.IndexOptions{}).Census().Fingerprint
	}
	base = withCapacities(row{"1", "2", 3, 1}, row{"a", "4", 3, 2})
	if withCapacities(row{"4", "a", 3, 2}, row{"2", "1", 3, 1}) != base || withCapacities(row{"1", "2", 3, 2}, row{"a", "4", 3, 1}) == base {
		t.Error("the fingerprint does not follow the capacities")
	}
}

func TestInPlaceNoticesChanges(t *testing.T) {
	changes := map[string]func([]row) []row{
		"a weight":      func(rows []row) []row { rows[1].weight = 2.5; return rows },
		"a heavier row": func(rows []row) []row { rows[1].weight = 99; return rows },
		"an end":        func(rows []row) []row { rows[1].dst = "1"; return rows },
		"a new id":      func(rows []row) []row { rows[1].dst = "3"; return rows },
		"a new text id": func(rows []row) []row { rows[1].dst = "x"; return rows },
		"fewer rows":    func(rows []row) []row { return rows[:2] },
		"more rows":     func(rows []row) []row { return append(rows, rows[0]) },
	}
	for name, change := range changes {
		table := &rowTable{rows: []row{{"1", "2", 1, 0}, {"2", "5", 2, 0}, {"5", "1", 3, 0}}}
		source := sources(t, table, stream.IndexOptions{})["in place"]
		table.rows = change(table.rows)
		if _, err := scan(t.Context(), source, 1); !errors.Is(err, stream.ErrChanged) {
			t.Errorf("%s: error %v", name, err)
		}
	}
}

func TestIndexRefusesBadValues(t *testing.T) {
	for _, bad := range []row{{"1", "3", math.NaN(), 1}, {"1", "3", math.Inf(1), 1}, {"1", "3", math.Inf(-1), 1}, {"1", "3", 1, stream.MaxCapacity + 1}} {
		if _, _, err := stream.Index(t.Context(), &rowTable{[]row{{"1", "2", 1, 1}, bad}, true}, stream.IndexOptions{}); err == nil {
			t.Errorf("accepted %v", bad)
		}
	}
}

func TestScanStops(t *testing.T) {
	for way, source := range sources(t, randomTable(0, 3000, strconv.Itoa), stream.IndexOptions{}) {
		stop := errors.New("stop")
		if err := source.Scan(t.Context(), 2, func(int, *stream.Block) error { return stop }); !errors.Is(err, stop) {
			t.Errorf("%s: error %v after visit failed", way, err)
		}
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		if _, err := scan(ctx, source, 2); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: error %v after the context ended", way, err)
		}
	}
}
