package formats_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bmstream/bmstream/formats"
	"github.com/bmstream/bmstream/stream"
)

const (
	triangle       = "src,dst,weight\n1,2,3\n2,3,4\n3,1,5\n"
	triangleDumped = "1 2 3\n2 3 4\n3 1 5\n"
)

var writable = []string{"csv", "tsv", "csv.gz", "tsv.zst", "arrow", "arrows", "parquet", "bms"}

func TestEveryFormatIsFoundByContentInFilesAndPipes(t *testing.T) {
	csv, want := longCSV(0, 60_000)
	inFolder(t, map[string]string{"g.csv": csv})
	original := open(t, formats.Options{}, "g.csv")
	fingerprint, sketch := original.Census().Fingerprint, original.Vertices().Outline()
	for _, extension := range writable {
		convert(t, formats.Options{}, "g.csv", "out."+extension)
		check(t, os.Rename("out."+extension, "data"))
		for _, path := range []string{"data", "-"} {
			g := open(t, formats.Options{Threads: 3, TempDir: ".", Stdin: strings.NewReader(get(t, "data"))}, path)
			wantText(t, extension+" from "+path, dump(t, g), want)
			if stats := g.Census(); stats.Fingerprint != fingerprint || (stats.Passes == 0) != (extension == "bms") {
				t.Errorf("%s from %s: stats %+v", extension, path, stats)
			}
			if sketch == nil || !reflect.DeepEqual(g.Vertices().Outline(), sketch) {
				t.Errorf("%s from %s has another sketch", extension, path)
			}
			if spooled := g.Info().SpoolBytes > 0; spooled && (extension == "bms" || extension == "arrow") {
				t.Errorf("%s from %s was spooled", extension, path)
			}
			check(t, g.Close())
		}
	}
	if left, _ := filepath.Glob("*bmstream*"); len(left) > 0 {
		t.Errorf("temporary files are left: %v", left)
	}
}

func TestShards(t *testing.T) {
	files := map[string]string{
		"d/_SUCCESS": "", "d/.part-0.crc": "x", "d/part-0.crc": "x", "d/_temporary/part-9": "x",
		"d/day=0/empty": "", "d/day=0/header": "src,dst,weight\n",
	}
	var want string
	for i, rows := range []int{10, 40_000, 5, 7, 20, 3000, 1} {
		csv, dumped := longCSV(100_000*i, rows)
		files[fmt.Sprintf("d/day=%d/part-%d", 1+i/3, i)], want = csv, want+dumped
	}
	inFolder(t, files)
	for _, paths := range [][]string{{"d"}, {"d/*"}, {"d/day=*/part-?"}, {"d/day=1", "d/day=2", "./d/day=1", "d/day=3/part-6"}} {
		wantText(t, fmt.Sprint(paths), dump(t, open(t, formats.Options{Threads: 3}, paths...)), want)
	}
}

func TestShardsOfMixedKinds(t *testing.T) {
	inFolder(t, map[string]string{"g.csv": triangle, "headless": "7,8,9\n", "names.csv": "src,dst,weight\n1,x,2\n"})
	convert(t, formats.Options{}, "g.csv", "g.bms")
	convert(t, formats.Options{}, "names.csv", "names.arrow")
	g := open(t, formats.Options{}, "g.bms", "names.arrow", "headless")
	wantText(t, "the graph", dump(t, g), triangleDumped+"1 x 2\n7 8 9\n")
}

func TestEmptyGraphs(t *testing.T) {
	inFolder(t, map[string]string{"header.csv": "src,dst,weight\n", "comment.txt": "# nothing today\n"})
	for _, from := range []string{"header.csv", "comment.txt"} {
		for _, extension := range writable {
			convert(t, formats.Options{}, from, "out."+extension)
			if g := open(t, formats.Options{}, "out."+extension); g.Vertices().Len() != 0 || dump(t, g) != "" {
				t.Errorf("%s as %s is not empty", from, extension)
			}
		}
		writeMatching(t, open(t, formats.Options{Keep: []string{"weight"}}, from), "m.csv")
		wantText(t, "the matching", get(t, "m.csv"), "src,dst,weight,count,input_weight\n")
	}
}

func TestOpenExplainsFaults(t *testing.T) {
	inFolder(t, map[string]string{
		"g.csv": triangle, "empty": "", "other.csv": "from,to,score\n1,2,3\n", "none/_SUCCESS": "", "one.csv": "src\n1\n",
		"bad.csv": triangle + "4,5,heavy\n", "g.zip": "PK\x03\x04\x00\x00", "delta/_delta_log/0.json": "{}",
	})
	for _, c := range []struct {
		options formats.Options
		paths   string
		want    []string
	}{
		{paths: "missing.csv", want: []string{"missing.csv", "does not exist"}},
		{paths: "missing-*", want: []string{"no file matches"}},
		{paths: "empty", want: []string{"empty is empty"}},
		{paths: "none", want: []string{"no data files"}},
		{paths: "delta", want: []string{"delta is a Delta table", "no commit"}},
		{paths: "one.csv", want: []string{"one.csv"}},
		{paths: "g.zip", want: []string{"g.zip", "zip archive"}},
		{paths: "g.csv other.csv", want: []string{"same columns", "other.csv", `"score"`}},
		{paths: "g.csv bad.csv", want: []string{`bad.csv, row 5, column "weight"`}},
		{formats.Options{Weight: "cost"}, "g.csv", []string{"--weight", `"src", "dst", "weight"`}},
		{formats.Options{Keep: []string{"note"}}, "g.csv", []string{"--keep", `"note"`}},
		{formats.Options{Format: "bms"}, "g.csv", []string{"not a .bms file"}},
		{formats.Options{Format: "xml"}, "g.csv", []string{"--format"}},
		{formats.Options{Delimiter: "ab"}, "g.csv", []string{"--delimiter"}},
		{formats.Options{TempDir: "nowhere"}, "g.csv", []string{"nowhere", "--temp-dir"}},
	} {
		_, err := formats.Open(t.Context(), strings.Fields(c.paths), c.options)
		wantError(t, err, c.want...)
	}
}

func TestTruncatedFilesAreRefused(t *testing.T) {
	csv, _ := longCSV(0, 2000)
	inFolder(t, map[string]string{"g.csv": csv})
	for _, extension := range []string{"csv.gz", "csv.zst", "arrow", "parquet", "bms"} {
		convert(t, formats.Options{}, "g.csv", "whole."+extension)
		whole := get(t, "whole."+extension)
		for _, size := range []int{3, 9, len(whole) / 2, len(whole) - 1} {
			put(t, "cut."+extension, whole[:size])
			_, err := formats.Open(t.Context(), []string{"cut." + extension}, formats.Options{SkipBadRows: true})
			wantError(t, err, "cut."+extension)
		}
	}
}

func TestTextThatStartsLikeASignature(t *testing.T) {
	inFolder(t, map[string]string{"genes": "PAR1,ORC2,1\nORC2,BZh,2\n"})
	wantText(t, "the graph", dump(t, open(t, formats.Options{}, "genes")), "PAR1 ORC2 1\nORC2 BZh 2\n")
}

func TestChangeBetweenPassesIsNoticed(t *testing.T) {
	inFolder(t, map[string]string{"a.csv": triangle, "b.csv": strings.Replace(triangle, "3,4", "1,4", 1)})
	for _, extension := range []string{"arrow", "bms"} {
		name := "g." + extension
		convert(t, formats.Options{}, "b.csv", name)
		other := get(t, name)
		convert(t, formats.Options{}, "a.csv", name)
		g := open(t, formats.Options{}, name)
		put(t, name, other)
		check(t, os.Chtimes(name, time.Time{}, time.Now().Add(time.Hour)))
		err := g.Scan(t.Context(), 1, func(int, *stream.Block) error { return nil })
		if wantError(t, err, name); !errors.Is(err, stream.ErrChanged) {
			t.Errorf("%s: error %v", name, err)
		}
	}
}

func TestSilentPipeDoesNotBlockCancellation(t *testing.T) {
	silent, feed := io.Pipe()
	defer feed.Close()
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		_, _ = feed.Write([]byte("src,"))
		cancel()
	}()
	if _, err := formats.Open(ctx, []string{"-"}, formats.Options{Stdin: silent}); !errors.Is(err, context.Canceled) {
		t.Errorf("error %v", err)
	}
}

func TestCapacities(t *testing.T) {
	inFolder(t, map[string]string{
		"g.csv": triangle, "b.csv": "b;vertex\n5;3\n0;1\n2;nobody\n5;3\n", "b.txt": "2 7\n",
		"twice.csv": "vertex,b\n1,2\n1,3\n", "half.csv": "vertex,b\n1,2.5\n", "null.csv": "vertex,b\n2,1\n1,\n",
	})
	var warnings []string
	g := open(t, formats.Options{OnWarning: func(message string) { warnings = append(warnings, message) }}, "g.csv")
	b, err := g.Capacities(t.Context(), formats.Capacities{Src: 2, File: "b.csv"})
	if err != nil || !slices.Equal(b, []uint32{0, 2, 5}) || len(warnings) != 1 || !strings.Contains(warnings[0], `"nobody"`) {
		t.Errorf("b is %v, error %v, warnings %q", b, err, warnings)
	}
	for file, want := range map[string]string{"twice.csv": "row 3", "half.csv": "2.5 is not a whole number", "null.csv": `row 3, column "b"`} {
		_, err := g.Capacities(t.Context(), formats.Capacities{Src: 1, File: file})
		wantError(t, err, file, want)
	}
	g = open(t, formats.Options{Bipartite: true}, "g.csv")
	b, err = g.Capacities(t.Context(), formats.Capacities{Src: 1, Dst: 4, DstFile: "b.txt"})
	if err != nil || !slices.Equal(b, []uint32{1, 1, 1, 4, 7, 4}) {
		t.Errorf("two-sided b is %v, error %v", b, err)
	}
}

func TestCorpusColumnarFilesHoldOneGraph(t *testing.T) {
	corpus := os.Getenv("BMSTREAM_CORPUS")
	if corpus == "" {
		t.Skip("BMSTREAM_CORPUS is unset")
	}
	want := dump(t, open(t, formats.Options{}, filepath.Join(corpus, "columnar", "edges.csv")))
	paths, err := filepath.Glob(filepath.Join(corpus, "columnar", "*"))
	check(t, err)
	for _, path := range paths {
		name := filepath.Base(path)
		if strings.Contains(name, "nullweights") || strings.HasPrefix(name, "malformed") {
			_, err := formats.Open(t.Context(), []string{path}, formats.Options{})
			wantError(t, err, name)
			continue
		}
		wantText(t, name, strings.ReplaceAll(dump(t, open(t, formats.Options{}, path)), "v", ""), want)
	}
}
