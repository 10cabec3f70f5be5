package formats_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/bmstream/bmstream/formats"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/state"
)

func TestMatchingReadsBack(t *testing.T) {
	inFolder(t, map[string]string{"g.csv": "src,dst,weight\n=a,'=a,0.1\n007,7,1e-300\n-3,\"#x, y\",2\n7,7,4\n"})
	for _, options := range []formats.Options{{}, {Bipartite: true}, {RawText: true}} {
		g := open(t, options, "g.csv")
		matching := []state.Match{match(t, g, "=a", "'=a", 0.1, 1), match(t, g, "007", "7", 1e-300, 1e9), match(t, g, "-3", "#x, y", 2, 3)}
		for _, name := range []string{"m.csv", "m.tsv.gz", "m.csv.zst", "m.arrow", "m.parquet"} {
			guarded := writeMatching(t, g, name, matching...)
			if wantGuard := strings.Contains(name, "sv") && !options.RawText; (guarded == 2) != wantGuard {
				t.Errorf("%s with %+v: %d cells were guarded", name, options, guarded)
			}
			if read, err := g.ReadMatching(t.Context(), name); err != nil || !slices.Equal(read, matching) {
				t.Errorf("%s with %+v: read %v, error %v", name, options, read, err)
			}
		}
		put(t, "m.csv", "src,dst,weight,count\n007,8,1,1\n")
		_, err := g.ReadMatching(t.Context(), "m.csv")
		wantError(t, err, `row 2, column "dst"`, "not in the graph")
	}
}

// The matching has more rows than the graph has vertices, and than a worker takes at once.
func TestLongMatchingAtAnyThreadCount(t *testing.T) {
	for _, ids := range [][]string{
		{"0", "1", "2"}, {"5", "70", "4294967295"}, {"5", "70", "4294967296"}, {"-1", "0", "1"}, {"5", "70", "x"},
	} {
		inFolder(t, map[string]string{"g.csv": fmt.Sprintf("src,dst\n%s,%s\n%[2]s,%s\n", ids[0], ids[1], ids[2])})
		random := rand.New(rand.NewPCG(1, 2))
		matching, want := make([]state.Match, 35_000), []byte("src,dst,weight,count\n")
		for i := range matching {
			u, weight := random.Uint32N(2), float64(1+random.IntN(1e6))/1e3
			matching[i] = state.Match{Pair: state.Pair{U: u, V: u + 1}, Weight: weight, Count: uint32(i)}
			want = fmt.Appendf(want, "%s,%s,%v,%d\n", ids[u], ids[u+1], weight, i)
		}
		var packed []string
		for _, threads := range []int{1, 3} {
			g := open(t, formats.Options{Threads: threads}, "g.csv")
			writeMatching(t, g, "m.csv", matching...)
			wantText(t, "the matching", get(t, "m.csv"), string(want))
			writeMatching(t, g, "m.csv.zst", matching...)
			writeMatching(t, g, "m.csv.gz", matching...)
			packed = append(packed, get(t, "m.csv.zst")+get(t, "m.csv.gz"))
		}
		if packed[0] != packed[1] {
			t.Errorf("with ids %v, compressed output depends on the threads", ids)
		}
	}
}

func TestKeepTakesTheHeaviestRow(t *testing.T) {
	csv := "src,dst,weight,capacity,note,count\n" +
		"1,2,1,9,lighter,0\n1,2,9,0,no capacity,0\n1,2,5,1,smaller,0\n1,2,5,x,unreadable,0\n2,1,5,2,=chosen,01\n1,2,5,2,later,0\n3,4,5,1,,2\n"
	inFolder(t, map[string]string{"g.csv": csv})
	for _, path := range []string{"g.csv", "-"} {
		g := open(t, formats.Options{Keep: []string{"note", "6"}, SkipBadRows: true, Stdin: strings.NewReader(csv)}, path)
		writeMatching(t, g, "m.csv", match(t, g, "1", "2", 5, 2), match(t, g, "3", "4", 5, 1))
		wantText(t, "the matching", get(t, "m.csv"), "src,dst,weight,count,note,input_count\n2,1,5,2,'=chosen,01\n3,4,5,1,,2\n")
	}
}

func TestKeepFromALongPipe(t *testing.T) {
	csv, _ := longCSV(0, 150_000)
	inFolder(t, nil)
	g := open(t, formats.Options{Keep: []string{"weight"}, Stdin: strings.NewReader(csv)}, "-")
	writeMatching(t, g, "m.csv", match(t, g, "449", "1667", 149_999.5, 1))
	wantText(t, "the matching", get(t, "m.csv"), "src,dst,weight,count,input_weight\n449,1667,149999.5,1,149999.5\n")
}

func TestKeepKeepsTypesThatShardsShare(t *testing.T) {
	fields := []table.Field{{Name: "src", Type: table.Int32}, {Name: "dst", Type: table.Int32}, {Name: "a", Type: table.Int8}, {Name: "b", Type: table.Int8}}
	inFolder(t, map[string]string{"d/1": arrowFile(t, fields, "1 2 3 4")})
	fields[3].Type = table.String
	put(t, "d/2", arrowFile(t, fields, "5 6 7 x"))
	g := open(t, formats.Options{Keep: []string{"a", "b"}}, "d")
	for _, name := range []string{"m.csv", "m.arrow"} {
		writeMatching(t, g, name, match(t, g, "1", "2", 3, 1), match(t, g, "5", "6", 7, 1))
	}
	wantText(t, "the matching", get(t, "m.csv"), "src,dst,weight,count,a,b\n1,2,3,1,3,4\n5,6,7,1,7,x\n")
	if kept := open(t, formats.Options{}, "m.arrow").Info().Columns[4:]; kept[0].Type != "int8" || kept[1].Type != "string" {
		t.Errorf("the kept columns are %v", kept)
	}
}

func TestPricesAndFractional(t *testing.T) {
	inFolder(t, map[string]string{"g.csv": "src,dst,weight\n7,x,3\n8,x,2\n"})
	g := open(t, formats.Options{Bipartite: true}, "g.csv")
	edge := match(t, g, "7", "x", 3, 2)
	result := &state.Result{Matching: []state.Match{edge}, Certificate: &state.Certificate{VertexPrice: []float64{0.5, 0, 2.5}}}
	publish(t, "p.csv", func(out *formats.Output) (int64, error) {
		return g.WritePrices(t.Context(), out, []uint32{2, 1, 3}, result)
	})
	wantText(t, "prices", get(t, "p.csv"), "vertex,b,load,price,side\n7,2,2,0.5,src\n8,1,0,0,src\nx,3,2,2.5,dst\n")
	publish(t, "f.tsv", func(out *formats.Output) (int64, error) {
		return g.WriteFractional(t.Context(), out, []state.Share{{Pair: edge.Pair, Weight: 3, Amount: 0.25}})
	})
	wantText(t, "the fractional solution", get(t, "f.tsv"), "src\tdst\tweight\tamount\n7\tx\t3\t0.25\n")
}
