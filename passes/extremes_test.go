package passes_test

import (
	"context"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/bmstream/bmstream/bench/gen"
	"github.com/bmstream/bmstream/formats"
	"github.com/bmstream/bmstream/passes"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
	"github.com/bmstream/bmstream/stream/streamtest"
)

// rowsOf returns a source with m rows on n vertices.
func rowsOf(n, m int, row func(i int) (u, v int, weight float64)) stream.Source {
	var rows stream.Block
	for i := range m {
		if u, v, weight := row(i); u != v {
			rows.U, rows.V, rows.Weight = append(rows.U, uint32(u)), append(rows.V, uint32(v)), append(rows.Weight, weight)
		}
	}
	return streamtest.New(n, rows)
}

func complete(n int, weight float64) stream.Source {
	return rowsOf(n, n*n, func(i int) (int, int, float64) { return i / n, i % n, weight })
}

func path(weights ...float64) stream.Source {
	return rowsOf(len(weights)+1, len(weights), func(i int) (int, int, float64) { return i, i + 1, weights[i] })
}

func fromText(t *testing.T, text string) stream.Source {
	graph, err := formats.Open(t.Context(), []string{"-"}, formats.Options{Stdin: strings.NewReader(text)})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = graph.Close() })
	return graph
}

func TestInputsThatBreakOtherLibraries(t *testing.T) {
	const million = 1_000_000
	ones := slices.Repeat([]uint32{1}, million)
	cases := []struct {
		name    string
		source  stream.Source
		problem state.Problem
		optimum float64
	}{
		{"equal fractional weights", complete(32, 0.1), matching, 1.6},
		{"near 1e-300", complete(9, 1.1e-300), matching, 4.4e-300},
		{"near 1e300", complete(9, 1.1e300), matching, 4.4e300},
		{"near the largest float", path(1e308, 1.5e308), matching, 1.5e308},
		{"1e-9 and 1e15", path(1e-9, 1e-9, 1e15, 1e-9, 1e-9), matching, 1e15 + 2e-9},
		{"1e-300 and 1e300", path(1e-300, 1e300, 1e-300), matching, 1e300},
		{"a long path", path(slices.Repeat([]float64{1}, million)...), matching, million / 2},
		{"a star", rowsOf(million+1, million, func(i int) (int, int, float64) { return million, i, float64(1 + i%3) }),
			state.Problem{B: append(ones, stream.MaxCapacity)}, 2*million - 1},
		{"only self-loops", fromText(t, "1,1,5\n2,2,3\n"), matching, 0},
		{"only negative weights", fromText(t, "1,2,-5\n2,3,-3\n"), matching, 0},
		{"sums past 2^63", complete(21, 1e12), state.Problem{B: slices.Repeat([]uint32{stream.MaxCapacity}, 21), EdgeCapacity: state.Unlimited}, 1.05e22},
	}
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			result := certify(t, c.source, c.problem, passes.Options{Delta: 0.001})
			if result.Weight > c.optimum*(1+1e-12) || result.UpperBound < c.optimum {
				t.Errorf("weight %v, optimum %v, bound %v", result.Weight, c.optimum, result.UpperBound)
			}
		})
	}
}

func TestLightEdgesAreMatchedBesideHeavyOnes(t *testing.T) {
	if result := certify(t, path(1e-9, 1e-9, 1e15, 1e-9, 1e-9), matching, passes.Options{Delta: 0.05}); len(result.Matching) != 3 {
		t.Errorf("got %v", result.Matching)
	}
}

func TestOverflowIsAnError(t *testing.T) {
	problem := state.Problem{B: []uint32{stream.MaxCapacity, stream.MaxCapacity}, EdgeCapacity: state.Unlimited}
	for _, method := range []passes.Method{passes.WorkingSet, passes.Paper, passes.Greedy} {
		_, err := passes.Solve(t.Context(), path(1e300), problem, passes.Options{Method: method})
		if err == nil || !strings.Contains(err.Error(), "overflows") {
			t.Errorf("%s: %v", method, err)
		}
	}
}

// A repeatedSource has its rows, and then one block of other rows many times over.
type repeatedSource struct {
	stream.Source
	block stream.Block
	times int
}

func (r *repeatedSource) Census() stream.Census {
	stats := r.Source.Census()
	stats.Rows += int64(r.times) * int64(len(r.block.U))
	return stats
}

func (r *repeatedSource) Scan(ctx context.Context, workers int, visit func(int, *stream.Block) error) error {
	if err := r.Source.Scan(ctx, workers, visit); err != nil {
		return err
	}
	var group errgroup.Group
	for worker := range workers {
		group.Go(func() (err error) {
			for i := worker; i < r.times && err == nil; i += workers {
				err = visit(worker, &r.block)
			}
			return err
		})
	}
	return group.Wait()
}

func TestMoreRowsThan32BitsCount(t *testing.T) {
	if testing.Short() {
		t.Skip("scans 2^32 rows")
	}
	const n, blockRows = 1024, 4096
	source := &repeatedSource{Source: complete(n, 2), times: 1 << 32 / blockRows}
	for i := range uint32(blockRows) {
		source.block.U, source.block.V = append(source.block.U, i%(n/2)), append(source.block.V, n/2+i/8)
		source.block.Weight = append(source.block.Weight, 1)
	}
	var done, total int64
	result, err := passes.Solve(t.Context(), source, matching, passes.Options{Delta: 0.05, OnRows: func(_ int, d, t int64) { done, total = d, t }})
	if err != nil {
		t.Fatal(err)
	}
	if !result.Certified || result.Weight > n || result.UpperBound < n || total != 1<<32+n*(n-1) || done > total || done < total/2 {
		t.Errorf("weight %v and bound %v after %d of %d rows", result.Weight, result.UpperBound, done, total)
	}
}

func TestNoEdgeBetweenVerticesThatTakePart(t *testing.T) {
	spec := gen.Spec{Vertices: 3000, Edges: 300_000, Seed: 1}
	for _, family := range []string{"uniform", "market"} {
		source := sketched(t, generate(t, family, spec), true)
		b := make([]uint32, source.Vertices().Len())
		for v := range b {
			if source.Vertices().Side(uint32(v)) == stream.Src {
				b[v] = 1 + uint32(v%2*9)
			}
		}
		for _, options := range []passes.Options{{Delta: 0.05}, {Exact: true}} {
			if result := certify(t, source, state.Problem{B: b}, options); result.UpperBound != 0 {
				t.Errorf("%s: the bound is %v", family, result.UpperBound)
			}
		}
	}
}
