package csvwriter

import (
	"bytes"
	"encoding/csv"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text"
	"github.com/bmstream/bmstream/formats/internal/text/internal/batcher"
	"github.com/bmstream/bmstream/stream"
)

var edgeFields = []table.Field{{Name: "src", Type: table.String}, {Name: "dst", Type: table.String}, {Name: "weight", Type: table.Float64}}

func writeBatch(tb testing.TB, batch *stream.Batch, options Options) (text string, guarded int64) {
	tb.Helper()
	var out bytes.Buffer
	w := New(&out, edgeFields, options)
	if err := w.WriteEdges(batch); err != nil {
		tb.Fatal(err)
	}
	if err := w.Close(); err != nil {
		tb.Fatal(err)
	}
	return out.String(), w.Guarded()
}

func TestFormulasAreGuarded(t *testing.T) {
	for id, want := range map[string]string{
		"=1+1": "'=1+1", "+44": "'+44", "@ann": "'@ann", "-x": "'-x", "-1+2": "'-1+2", "\tx": "\"'\tx\"", " =1": `"' =1"`, "＝1": "'＝1",
		"'=1": "''=1", "'tis": "'tis", "'": "'", "-5": "-5", "-1.5e3": "-1.5e3", "a=b": "a=b", "a;=1": `"a;=1"`,
	} {
		var batch stream.Batch
		batcher.AddID(&batch.Src, []byte(id))
		batch.Dst.Ints, batch.Weight = []int64{-1}, []float64{-0.1}
		text, guarded := writeBatch(t, &batch, Options{Delimiter: ','})
		if text != "src,dst,weight\n"+want+",-1,-0.1\n" || int(guarded) != strings.Count(want, "'")-strings.Count(id, "'") {
			t.Errorf("%q is written as %q with %d guarded, want %s", id, text, guarded, want)
		}
		if text, guarded = writeBatch(t, &batch, Options{Delimiter: ',', RawText: true}); guarded > 0 || strings.Count(text, "'") != strings.Count(id, "'") {
			t.Errorf("%q is written raw as %q", id, text)
		}
	}
}

func TestWriteRow(t *testing.T) {
	var out bytes.Buffer
	w := New(&out, []table.Field{{Name: "=a"}, {Name: "b\tc"}, {Name: "d"}, {Name: "e"}}, Options{Delimiter: '\t'})
	err := w.WriteRow([]table.Cell{{Type: table.String, Text: []byte(`say "hi"`)}, {}, {Type: table.Int64, Int: -3}, {Type: table.Float64, Float: 1e-300}})
	const want = "'=a\t\"b\tc\"\td\te\n\"say \"\"hi\"\"\"\t\t-3\t1e-300\n"
	if err != nil || w.Close() != nil || out.String() != want {
		t.Errorf("got %q and error %v, want %q", out.String(), err, want)
	}
}

func openEdges(t *testing.T, written string) stream.Table {
	t.Helper()
	file, err := text.Open(table.NewInput("edges", strings.NewReader(written), int64(len(written))), table.Options{})
	if err != nil {
		t.Fatal(err)
	}
	edges, err := file.Edges(table.Columns{Src: 0, Dst: 1, Weight: 2, Capacity: table.None})
	if err != nil {
		t.Fatal(err)
	}
	return edges
}

func TestWhatIsWrittenReadsBack(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	pieces := []string{"'", "=", "-", "+", "#", "%", "\"", "\\", ",", ";", "|", "\t", " ", "\n", "\r", "\ufeff", "é", "a", "0", "7", "NA", `\N`, "src", "dst"}
	for trial := range 2000 {
		var batch stream.Batch
		var ids []string
		for range 1 + random.IntN(4) {
			for _, column := range []*stream.IDs{&batch.Src, &batch.Dst} {
				id := ""
				for range 1 + random.IntN(3) {
					id += pieces[random.IntN(len(pieces))]
				}
				batcher.AddID(column, []byte(id))
				ids = append(ids, id)
			}
			batch.Weight = append(batch.Weight, math.Ldexp(random.Float64(), random.IntN(200)-100))
		}
		options := Options{Delimiter: ",\t"[trial%2]}
		text, _ := writeBatch(t, &batch, options)

		var got []string
		var weights []float64
		err := openEdges(t, text).Read(t.Context(), 1, func(_ int, read *stream.Batch) error {
			for i := range read.Weight {
				got = append(got, string(Unguard(read.Src.AppendID(nil, i))), string(Unguard(read.Dst.AppendID(nil, i))))
			}
			weights = append(weights, read.Weight...)
			return nil
		})
		if err != nil || !slices.Equal(got, ids) || !slices.Equal(weights, batch.Weight) {
			t.Fatalf("%q reads back as %q with error %v, want %q", text, got, err, ids)
		}
		strict := csv.NewReader(strings.NewReader(text))
		strict.Comma = rune(options.Delimiter)
		if rows, err := strict.ReadAll(); err != nil || len(rows) != 1+len(weights) {
			t.Fatalf("encoding/csv finds %d rows in %q: %v", len(rows), text, err)
		}
	}
}
