package certificate_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/bmstream/bmstream/formats/certificate"
	"github.com/bmstream/bmstream/passes/verify"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
	"github.com/bmstream/bmstream/stream/streamtest"
)

// edges is a table of unit weights.
type edges [][2]string

func (e edges) Read(_ context.Context, _ int, visit func(int, *stream.Batch) error) error {
	var batch stream.Batch
	for _, edge := range e {
		for side, ids := range []*stream.IDs{&batch.Src, &batch.Dst} {
			ids.Text = append(ids.Text, edge[side]...)
			ids.Ends = append(ids.Ends, uint32(len(ids.Text)))
		}
		batch.Weight = append(batch.Weight, 1)
	}
	return visit(0, &batch)
}

func (e edges) open(t testing.TB, twoSided bool) stream.Source {
	t.Helper()
	vertices, totals, err := stream.Index(t.Context(), e, stream.IndexOptions{Workers: 1, TwoSided: twoSided})
	if err != nil {
		t.Fatal(err)
	}
	return stream.InPlace(e, vertices, totals)
}

// The golden graph has the vertex numbers 0 to 5 in this order of ids.
var (
	goldenIDs   = []string{"-3", "7", "007", "a b", "5%\n", "Zürich"}
	goldenEdges = edges{{"-3", "7"}, {"7", "007"}, {"007", "-3"}, {"007", "a b"}, {"a b", "5%\n"}, {"5%\n", "Zürich"}}
)

const goldenOptimum = 3

func goldenCertificate(source stream.Source) *state.Certificate {
	number := func(i int) uint32 {
		v, _ := source.Vertices().Lookup(stream.Src, goldenIDs[i])
		return v
	}
	pair := func(i, j int) state.Pair {
		return state.Pair{U: min(number(i), number(j)), V: max(number(i), number(j))}
	}
	c := &state.Certificate{
		Fingerprint: source.Census().Fingerprint, Bound: 3.75, VertexPrice: make([]float64, len(goldenIDs)),
		EdgePrices: []state.EdgePrice{{Pair: pair(4, 5), Price: 0.75}},
		OddSets: []state.OddSet{
			{Members: []uint32{number(0), number(1), number(2)}, Price: 0.75},
			{Members: []uint32{number(0), number(1), number(2), number(3), number(4)}, Boundary: []state.Pair{pair(4, 5)}, Price: 0.25},
		},
	}
	c.VertexPrice[number(3)], c.VertexPrice[number(5)] = 1, 0.5
	return c
}

func golden(t testing.TB) []byte {
	t.Helper()
	file, err := os.ReadFile("testdata/v1.cert")
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func written(t testing.TB, vertices *stream.Vertices, c *state.Certificate) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := certificate.Write(&file, vertices, c); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// describe lists a certificate's sets in an order that ignores how they are stored.
func describe(sets []state.OddSet) (lines []string) {
	for _, set := range sets {
		lines = append(lines, fmt.Sprint(slices.Sorted(slices.Values(set.Members)), set.Boundary, set.Price))
	}
	slices.Sort(lines)
	return lines
}

func checkRead(t *testing.T, file []byte, source stream.Source, want *state.Certificate) {
	t.Helper()
	got, err := certificate.Read(bytes.NewReader(file), source)
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(describe(got.OddSets), describe(want.OddSets)) {
		t.Fatalf("read sets %v, want %v", got.OddSets, want.OddSets)
	}
	if got.OddSets = want.OddSets; !reflect.DeepEqual(got, want) {
		t.Fatalf("read %+v, want %+v", got, want)
	}
}

func TestGoldenFile(t *testing.T) {
	source := goldenEdges.open(t, false)
	want := goldenCertificate(source)
	if got := written(t, source.Vertices(), want); !bytes.Equal(got, golden(t)) {
		t.Errorf("wrote\n%s", got)
	}
	checkRead(t, golden(t), source, want)
	checkRead(t, bytes.ReplaceAll(golden(t), []byte("\n"), []byte("\r\n")), source, want)
	if _, err := verify.Check(t.Context(), source, state.Problem{}, verify.Claim{Certificate: want, Delta: 1}, 1); err != nil {
		t.Error(err)
	}
}

func TestAnyIDsPricesAndSetsComeBack(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	graph := edges{{"", "7"}, {"7", "src:7"}, {"dst:", "end"}}
	for c := range 256 {
		graph = append(graph, [2]string{string([]byte{byte(c)}), string([]byte{'%', byte(c), '0'})})
	}
	for trial := range 20 {
		source := graph.open(t, trial%2 == 0)
		n := source.Vertices().Len()
		c := &state.Certificate{Fingerprint: source.Census().Fingerprint, Bound: random.Float64()}
		var order []uint32
		for _, v := range random.Perm(n) {
			order = append(order, uint32(v))
			c.VertexPrice = append(c.VertexPrice, math.Ldexp(random.Float64(), random.IntN(2100)-1080))
		}
		for range 60 {
			lo := 1 + random.IntN(40)
			set := state.OddSet{Members: order[lo : lo+1+random.IntN(9)], Price: random.Float64()}
			if random.IntN(2) == 0 {
				set.Boundary = []state.Pair{{U: min(order[0], order[lo]), V: max(order[0], order[lo])}}
			}
			c.OddSets = append(c.OddSets, set)
		}
		checkRead(t, written(t, source.Vertices(), c), source, c)
	}
}

func TestNestedSetsShareTheirLines(t *testing.T) {
	const n = 601
	source := streamtest.New(n, stream.Block{})
	c := &state.Certificate{VertexPrice: make([]float64, n)}
	var members []uint32
	for v := range uint32(n) {
		if members = append(members, n-1-v); v%2 == 0 {
			c.OddSets = append(c.OddSets, state.OddSet{Members: slices.Clone(members), Price: 1})
		}
	}
	file := written(t, source.Vertices(), c)
	if lines := bytes.Count(file, []byte("member")); lines != n {
		t.Errorf("%d member lines for %d vertices", lines, n)
	}
	checkRead(t, file, source, c)
}

func TestSimilarGraph(t *testing.T) {
	source := edges{{"7", "007"}, {"007", "a b"}, {"a b", "newcomer"}}.open(t, false)
	if _, err := certificate.Read(bytes.NewReader(golden(t)), source); err == nil || !strings.Contains(err.Error(), "another graph") {
		t.Errorf("the strict read gave %v", err)
	}
	c, err := certificate.ReadSimilar(bytes.NewReader(golden(t)), source.Vertices())
	if err != nil {
		t.Fatal(err)
	}
	got := fmt.Sprint(c.VertexPrice, c.EdgePrices, describe(c.OddSets))
	if want := "[0 0 1 NaN] [] [[0 1 2] [] 0.25 [0 1] [] 0.75]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestMalformedFilesAreExplained(t *testing.T) {
	source := goldenEdges.open(t, false)
	for _, test := range []struct{ old, new, want string }{
		{"bmstream-certificate 1", "src,dst", "not a bmstream certificate"},
		{"certificate 1", "certificate 3", `version "3" is not supported`},
		{"sides 1", "sides 2", "--bipartite"},
		{"vertex 7 0", "vertex 8 0", `line 6: vertex "8" is not in the graph`},
		{"vertex 7 0", "vertex -3 0", "has a price already"},
		{"vertex 7 0", "vertex 7 -1", "finite price"},
		{"vertex 7 0", "vertex 7 NaN", "finite price"},
		{"vertex 7 0", "vertex %7 0", "well-formed"},
		{"vertex 7 0", "vertex " + strings.Repeat("7", 1<<20), "line 6"},
		{"member 7", "member 007", "twice"},
		{"set 3", "set 4", "cannot have"},
		{"set 5 0.25\n", "", "must follow its set"},
		{"boundary 5%25%0A", "boundary Z%C3%BCrich", "two different ids"},
		{"0.25\n", "0.25\nboundary 7 007\n", "exactly one end"},
		{"end\n", "", "cut short"},
		{"end\n", "end\nend\n", "after the end"},
	} {
		file := strings.Replace(string(golden(t)), test.old, test.new, 1)
		if _, err := certificate.Read(strings.NewReader(file), source); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%.40q for %q: got %v, want %q", test.new, test.old, err, test.want)
		}
	}
}

// checkSound fails if a file is accepted as the proof of a false bound.
func checkSound(t *testing.T, source stream.Source, file []byte) {
	if c, err := certificate.ReadSimilar(bytes.NewReader(file), source.Vertices()); err == nil {
		written(t, source.Vertices(), c)
	}
	c, err := certificate.Read(bytes.NewReader(file), source)
	if err != nil {
		return
	}
	verdict, err := verify.Check(t.Context(), source, state.Problem{}, verify.Claim{Certificate: c, Delta: 1}, 1)
	if err == nil && verdict.UpperBound < goldenOptimum {
		t.Errorf("the bound %v was accepted from\n%s", verdict.UpperBound, file)
	}
}

func TestDamageNeverProvesAFalseBound(t *testing.T) {
	source, file := goldenEdges.open(t, false), golden(t)
	for size := range len(file) - len("\n") {
		if _, err := certificate.Read(bytes.NewReader(file[:size]), source); err == nil {
			t.Errorf("the first %d bytes were accepted", size)
		}
	}
	for bit := range 8 * len(file) {
		file[bit/8] ^= 1 << (bit % 8)
		checkSound(t, source, file)
		file[bit/8] ^= 1 << (bit % 8)
	}
}

func FuzzRead(f *testing.F) {
	source := goldenEdges.open(f, false)
	f.Add(golden(f))
	f.Add(golden2(f))
	f.Fuzz(func(t *testing.T, file []byte) { checkSound(t, source, file) })
}

func BenchmarkMillionVertices(b *testing.B) {
	source := streamtest.New(1e6, stream.Block{})
	c := &state.Certificate{}
	for v := range source.Vertices().Len() {
		c.VertexPrice = append(c.VertexPrice, math.Sqrt(float64(v)))
	}
	file := written(b, source.Vertices(), c)
	b.Run("write", func(b *testing.B) {
		for b.Loop() {
			if err := certificate.Write(io.Discard, source.Vertices(), c); err != nil {
				b.Fatal(err)
			}
		}
	})
	b.Run("read", func(b *testing.B) {
		for b.Loop() {
			if _, err := certificate.Read(bytes.NewReader(file), source); err != nil {
				b.Fatal(err)
			}
		}
	})
}
