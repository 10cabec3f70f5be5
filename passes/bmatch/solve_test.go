package bmatch_test

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bmstream/bmstream/formats"
	"github.com/bmstream/bmstream/formats/certificate"
	"github.com/bmstream/bmstream/passes"
	"github.com/bmstream/bmstream/passes/bmatch"
	"github.com/bmstream/bmstream/passes/verify"
	"github.com/bmstream/bmstream/state"
)

type (
	edge    = bmatch.Edge[string]
	options = bmatch.Options[string]
	loads   = bmatch.Loads[string]
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func solveAndVerify[T bmatch.ID](t *testing.T, edges bmatch.Edges[T], o bmatch.Options[T]) bmatch.Result[T] {
	t.Helper()
	result, err := bmatch.Solve(t.Context(), edges, o)
	if err == nil {
		err = bmatch.Verify(t.Context(), edges, o, result)
	}
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestConstrainedCases(t *testing.T) {
	dir := os.Getenv("BMSTREAM_CORPUS")
	if dir == "" {
		t.Skip("BMSTREAM_CORPUS does not name the folder of test graphs")
	}
	for i, line := range bytes.Fields(must(os.ReadFile(filepath.Join(dir, "constrained.jsonl")))) {
		var c struct {
			Sources         int
			Minimize, Most  bool
			Min, B          []int
			Edges           [][4]float64
			Forbid, Require [][2]int
			Optimum         *float64
		}
		if err := json.Unmarshal(line, &c); err != nil {
			t.Fatal(err)
		}
		var rows []bmatch.Edge[int]
		for _, e := range c.Edges {
			rows = append(rows, bmatch.Edge[int]{Src: int(e[0]), Dst: int(e[1]), Weight: e[2], Capacity: int(e[3])})
		}
		between := func(from, to int) bmatch.Loads[int] {
			l := bmatch.Loads[int]{BOf: map[int]int{}, MinOf: map[int]int{}}
			for v := from; v < to; v++ {
				l.BOf[v], l.MinOf[v] = c.B[v], c.Min[v]
			}
			return l
		}
		o := bmatch.Options[int]{
			Bipartite: c.Sources > 0, EdgeCapacity: bmatch.PerEdge, Exact: true,
			Minimize: c.Minimize, FillMost: c.Most, Forbid: c.Forbid, Require: c.Require,
		}
		if o.Bipartite {
			o.Src, o.Dst = between(0, c.Sources), between(c.Sources, len(c.B))
		} else {
			o.All = between(0, len(c.B))
		}
		result, err := bmatch.Solve(t.Context(), bmatch.FromSlice(rows), o)
		if c.Optimum == nil && !errors.Is(err, bmatch.ErrInfeasible) ||
			c.Optimum != nil && (err != nil || !result.Optimal || math.Abs(result.Weight-*c.Optimum) > 1e-9*(1+math.Abs(*c.Optimum))) {
			t.Errorf("line %d: weight %v, error %v", i+1, result.Weight, err)
		}
		if err := bmatch.Verify(t.Context(), bmatch.FromSlice(rows), o, result); err != nil {
			t.Errorf("line %d: %v", i+1, err)
		}
	}
}

// randomEdges has repeated pairs in both directions, ties, self-loops and weights of 0.
func randomEdges(seed uint64, vertices, rows int) (edges []edge, file string) {
	random, text := rand.New(rand.NewPCG(seed, 1)), []byte("src,dst,weight,capacity\n")
	id := func() string {
		return fmt.Sprintf([]string{"%d", "v%d", "0%d"}[random.IntN(3)], random.IntN(vertices/3))
	}
	for range rows {
		e := edge{Src: id(), Dst: id(), Weight: float64(random.IntN(5)), Capacity: random.IntN(3)}
		edges, text = append(edges, e), fmt.Appendf(text, "%s,%s,%v,%d\n", e.Src, e.Dst, e.Weight, e.Capacity)
	}
	return edges, string(text)
}

func TestSameAnswerAsFromAFile(t *testing.T) {
	for seed := range uint64(8) {
		ctx, bipartite := t.Context(), seed%2 == 1
		edges, file := randomEdges(seed, 60, 5000)
		o := options{Bipartite: bipartite, EdgeCapacity: bmatch.PerEdge, Threads: int(seed % 3)}
		if bipartite {
			o.Src.B, o.Dst.B = 7, 7
		} else {
			o.All.B = 7
		}
		result := solveAndVerify(t, bmatch.FromSlice(edges), o)
		got := []byte("src,dst,weight,count\n")
		for _, p := range result.Pairs {
			got = fmt.Appendf(got, "%s,%s,%v,%d\n", p.Src, p.Dst, p.Weight, p.Count)
		}

		graph := must(formats.Open(ctx, []string{"-"}, formats.Options{Stdin: strings.NewReader(file), Bipartite: bipartite}))
		defer graph.Close()
		problem := state.Problem{B: must(graph.Capacities(ctx, formats.Capacities{Src: 7, Dst: 7}))}
		solved := must(passes.Solve(ctx, graph, problem, passes.Options{}))
		var pairs, proof bytes.Buffer
		outputs := formats.NewOutputs(&pairs)
		must(graph.WriteMatching(ctx, must(outputs.Create("-")), solved.Matching))
		if err := cmp.Or(outputs.Publish(), certificate.Write(&proof, graph.Vertices(), solved.Certificate)); err != nil {
			t.Fatal(err)
		}
		sorted := func(text []byte) [][]byte { return slices.SortedFunc(bytes.Lines(text), bytes.Compare) }
		if !reflect.DeepEqual(sorted(got), sorted(pairs.Bytes())) || !bytes.Equal(result.Certificate, proof.Bytes()) || result.Skipped != graph.Census().Skipped {
			t.Errorf("seed %d: the pairs, the certificate or the skipped rows differ\n%s\n%s", seed, got, &pairs)
		}
	}
}

type userID int16

func (userID) String() string { return "hidden" }

func keepsIDs[T bmatch.ID](t *testing.T, ids ...T) {
	t.Helper()
	var edges []bmatch.Edge[T]
	var want []bmatch.Pair[T]
	for i := 0; i < len(ids); i += 2 {
		edges = append(edges, bmatch.Edge[T]{Src: ids[i], Dst: ids[i+1], Weight: float64(i + 1)})
		want = append(want, bmatch.Pair[T]{Src: ids[i], Dst: ids[i+1], Weight: float64(i + 1), Count: 1})
	}
	for _, bipartite := range []bool{false, true} {
		got := solveAndVerify(t, bmatch.FromSlice(edges), bmatch.Options[T]{Bipartite: bipartite, Require: [][2]T{{ids[0], ids[1]}}}).Pairs
		slices.SortFunc(got, func(a, b bmatch.Pair[T]) int { return cmp.Compare(a.Weight, b.Weight) })
		if !slices.Equal(got, want) {
			t.Errorf("got %#v, want %#v", got, want)
		}
	}
}

func TestIDsComeBackAsGiven(t *testing.T) {
	keepsIDs(t, "7", "007", "-0", "0", "+7", " 7", "=a b%\n", "\xff\x00", strings.Repeat("é", 2048), "9223372036854775808")
	keepsIDs[int64](t, math.MaxInt64, math.MinInt64, -1, 0)
	keepsIDs[uint64](t, 5, 4, math.MaxUint64, math.MaxInt64, 0, math.MaxInt64+1)
	keepsIDs[uint8](t, 255, 0)
	keepsIDs[userID](t, 3, -2)
}

var path = []edge{{Src: "a", Dst: "b", Weight: 3}, {Src: "b", Dst: "c", Weight: 7}, {Src: "d", Dst: "c", Weight: 3}, {Src: "d", Dst: "e", Weight: -1}}

func TestOptions(t *testing.T) {
	for want, o := range map[string]options{
		"[{b c 7 1}] []":                      {},
		"[{a b 3 1} {b c 7 1} {d c 3 1}] []":  {All: loads{B: 2}},
		"[{b c 7 2}] []":                      {All: loads{B: 2}, EdgeCapacity: bmatch.Unlimited},
		"[{a b 3 1} {b c 7 2} {d c 3 1}] []":  {All: loads{B: 3}, EdgeCapacity: 2},
		"[{a b 3 1}] []":                      {All: loads{BOf: map[string]int{"c": 0}}},
		"[{b c 7 1} {d e -1 1}] []":           {All: loads{MinOf: map[string]int{"e": 1}}},
		"[{a b 3 1} {d e -1 1}] []":           {Minimize: true},
		"[{d e -1 1}] []":                     {Minimize: true, All: loads{MinOf: map[string]int{"a": 0}}},
		"[{a b 3 1} {b c 7 1} {d e -1 1}] []": {Bipartite: true, Src: loads{Min: 1}},
		"[{a b 3 1} {d c 3 1}] []":            {Forbid: [][2]string{{"c", "b"}}},
		`[{b c 7 1}] [ids in BOf or MinOf that no edge has: 1 ("z")]`:                         {All: loads{BOf: map[string]int{"z": 4}}},
		`[{a b 3 1} {b c 7 1}] [forbidden pairs with an id that no edge has: 1 (("c", "b"))]`: {Bipartite: true, Forbid: [][2]string{{"c", "b"}}},
	} {
		if result := solveAndVerify(t, bmatch.FromSlice(path), o); fmt.Sprint(result.Pairs, result.Warnings) != want {
			t.Errorf("%+v: got %v %v, want %s", o, result.Pairs, result.Warnings, want)
		}
	}
	if result := solveAndVerify(t, bmatch.FromSlice([]edge{}), options{}); len(result.Pairs) > 0 || !result.Optimal {
		t.Errorf("no edges gave %+v", result)
	}
}

func TestInfeasible(t *testing.T) {
	for want, o := range map[string]options{
		"need":         {All: loads{Fill: true}},
		`1 ("z")`:      {All: loads{MinOf: map[string]int{"z": 1}}},
		`1 ("y")`:      {Bipartite: true, Dst: loads{Fill: true, BOf: map[string]int{"y": 1}}},
		`("a", "z")`:   {Require: [][2]string{{"a", "z"}}},
		"self-loops":   {Require: [][2]string{{"a", "a"}}},
		"is not an ed": {Require: [][2]string{{"a", "e"}}},
	} {
		result, err := bmatch.Solve(t.Context(), bmatch.FromSlice(path), o)
		if !errors.Is(err, bmatch.ErrInfeasible) || !strings.Contains(err.Error(), want) || len(result.Pairs) > 0 {
			t.Errorf("%+v: %v, want %s", o, err, want)
		}
		if err := bmatch.Verify(t.Context(), bmatch.FromSlice(path), o, result); err != nil {
			t.Errorf("%+v: %v", o, err)
		}
		if err := bmatch.Verify(t.Context(), bmatch.FromSlice(path), options{Bipartite: o.Bipartite, FillMost: true}, result); !errors.Is(err, bmatch.ErrRejected) {
			t.Errorf("%+v: the proof passed for a feasible problem: %v", o, err)
		}
	}
}

func TestVerifyRejects(t *testing.T) {
	type result = bmatch.Result[string]
	for name, tamper := range map[string]func(*result){
		"no pairs":       func(r *result) { r.Pairs = nil },
		"unknown id":     func(r *result) { r.Pairs[0].Src = "z" },
		"weight":         func(r *result) { r.Pairs[0].Weight++ },
		"count":          func(r *result) { r.Pairs[0].Count = 2 },
		"negative count": func(r *result) { r.Pairs[0].Count = -1 },
		"no certificate": func(r *result) { r.Certificate = nil },
		"no prices":      func(r *result) { r.Certificate = regexp.MustCompile(`vertex .*\n`).ReplaceAll(r.Certificate, nil) },
	} {
		r := solveAndVerify(t, bmatch.FromSlice(path), options{})
		tamper(&r)
		if err := bmatch.Verify(t.Context(), bmatch.FromSlice(path), options{}, r); !errors.Is(err, bmatch.ErrRejected) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestBadInput(t *testing.T) {
	after := func(e edge) bmatch.Edges[string] { return bmatch.FromSlice(append(slices.Clone(path), e)) }
	good := bmatch.FromSlice(path)
	for _, c := range []struct {
		edges   bmatch.Edges[string]
		options options
		want    string
	}{
		{after(edge{Src: "x", Dst: "y", Weight: math.NaN()}), options{}, `("x", "y") at index 4: its weight is NaN`},
		{after(edge{Src: "x", Dst: "y", Weight: math.Inf(1)}), options{FillMost: true}, "its weight is +Inf"},
		{after(edge{Src: "x", Dst: "y", Weight: math.Inf(-1)}), options{Minimize: true}, "its weight is -Inf"},
		{after(edge{Src: "x", Weight: 1}), options{}, "an id has 0 bytes"},
		{after(edge{Src: strings.Repeat("x", 4097), Dst: "y"}), options{}, "an id has 4097 bytes"},
		{after(edge{Src: "x", Dst: "y", Capacity: 2}), options{}, "must be PerEdge"},
		{after(edge{Src: "x", Dst: "y", Capacity: -1}), options{EdgeCapacity: bmatch.PerEdge}, "Capacity is -1"},
		{good, options{All: loads{B: bmatch.Unlimited}}, "B is -1"},
		{good, options{All: loads{MinOf: map[string]int{"a": 2e9}}}, `for "a", MinOf is 2000000000`},
		{good, options{Src: loads{B: 2}}, "need Bipartite"},
		{good, options{Bipartite: true, All: loads{B: 2}}, "instead of All"},
		{good, options{EdgeCapacity: -3}, "EdgeCapacity is -3"},
		{good, options{Delta: 5}, "delta is 5"},
		{bmatch.Edges[string]{}, options{}, "FromSlice"},
		{bmatch.FromSeq2(func(yield func(edge, error) bool) { _ = yield(path[0], nil) && yield(edge{}, os.ErrClosed) }), options{}, os.ErrClosed.Error()},
	} {
		if result, err := bmatch.Solve(t.Context(), c.edges, c.options); err == nil || !strings.Contains(err.Error(), c.want) || !reflect.ValueOf(result).IsZero() {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
	if result := solveAndVerify(t, after(edge{Src: "a", Dst: "e", Weight: math.Inf(1)}), options{Minimize: true}); result.Skipped.Infinite != 1 {
		t.Errorf("an infinite cost gave %+v", result)
	}
}

// manyEdges yields rows among 1,000 vertices, and then calls atEnd.
func manyEdges(rows int, atEnd func()) bmatch.Edges[int] {
	return bmatch.FromSeq(func(yield func(bmatch.Edge[int]) bool) {
		random := rand.New(rand.NewPCG(1, 2))
		for range rows {
			if !yield(bmatch.Edge[int]{Src: random.IntN(1000), Dst: random.IntN(1000), Weight: random.Float64()}) {
				return
			}
		}
		atEnd()
	})
}

func TestIteratorIsReadOnceAndNotHeld(t *testing.T) {
	if testing.Short() {
		t.Skip("millions of edges")
	}
	heap := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	before, grown, dir := heap(), []int64{}, t.TempDir()
	solveAndVerify(t, manyEdges(2_500_000, func() { grown = append(grown, heap()-before) }), bmatch.Options[int]{TempDir: dir})
	if left := must(os.ReadDir(dir)); len(grown) != 2 || slices.Max(grown) > 10<<20 || len(left) > 0 {
		t.Errorf("at the end of each read the heap had grown by %v bytes, and the files %v were left", grown, left)
	}
	_, err := bmatch.Solve(t.Context(), manyEdges(2_500_000, func() {}), bmatch.Options[int]{TempDir: filepath.Join(dir, "absent")})
	if !errors.Is(err, os.ErrNotExist) || !strings.Contains(err.Error(), "TempDir") {
		t.Errorf("with no temporary folder: %v", err)
	}
}

func TestEndingEarly(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := bmatch.Solve(ctx, manyEdges(math.MaxInt, func() {}), bmatch.Options[int]{}); !errors.Is(err, context.Canceled) {
		t.Errorf("after a cancel: %v", err)
	}
	for _, fill := range []bool{false, true} {
		late := bmatch.Options[int]{Deadline: time.Unix(1, 0), All: bmatch.Loads[int]{Fill: fill}}
		if result, err := bmatch.Solve(t.Context(), manyEdges(50_000, func() {}), late); !errors.Is(err, bmatch.ErrNotCertified) || result.Bound < 499 {
			t.Errorf("after the deadline: bound %v, error %v", result.Bound, err)
		}
	}
}

// The lower packages read a Delta of 0 in two ways, which Claim bridges.
func TestDefaultsAgree(t *testing.T) {
	ctx := t.Context()
	graph := must(formats.Open(ctx, []string{"-"}, formats.Options{Stdin: strings.NewReader("a,b,97\nb,c,100\n")}))
	defer graph.Close()
	problem := state.Problem{B: must(graph.Capacities(ctx, formats.DefaultCapacities()))}
	result := must(passes.Solve(ctx, graph, problem, passes.Options{}))
	result.Matching = []state.Match{{Pair: state.Pair{U: 0, V: 1}, Weight: 97, Count: 1}}
	for i, o := range []passes.Options{{}, {Delta: 0.02}, {Exact: true, Delta: 0.5}} {
		if _, err := verify.Check(ctx, graph, state.Problem{}, o.Claim(result), 0); errors.Is(err, verify.ErrRejected) != (i > 0) {
			t.Errorf("97%% of the optimum under %+v: %v", o, err)
		}
	}
}

func TestLinksNoNetworkClient(t *testing.T) {
	packages := must(exec.CommandContext(t.Context(), "go", "list", "-deps", ".").Output())
	if found := regexp.MustCompile(`(?m)^net/http$|minio|grpc|cloud\.google`).Find(packages); found != nil || !bytes.Contains(packages, []byte("arrow")) {
		t.Errorf("found %q among\n%s", found, packages)
	}
}
