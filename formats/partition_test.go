package formats_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/bmstream/bmstream/formats"
	"github.com/bmstream/bmstream/formats/internal/parquet"
	"github.com/bmstream/bmstream/formats/internal/table"
)

// putParquet writes a table of integers.
func putParquet(t *testing.T, path, csv string) {
	t.Helper()
	header, body, _ := strings.Cut(csv, "\n")
	var fields []table.Field
	for name := range strings.SplitSeq(header, ",") {
		fields = append(fields, table.Field{Name: name, Type: table.Int64})
	}
	var file bytes.Buffer
	w, err := parquet.NewWriter(&file, fields)
	check(t, err)
	for _, row := range strings.Fields(body) {
		var cells []table.Cell
		for value := range strings.SplitSeq(row, ",") {
			cells = append(cells, table.IDCell([]byte(value), table.Int64))
		}
		check(t, w.WriteRow(cells))
	}
	check(t, w.Close())
	put(t, path, file.String())
}

// readRows returns the rows of inputs and the warnings about them.
func readRows(t *testing.T, options formats.Options, inputs string) (rows, warnings string) {
	t.Helper()
	options.OnWarning = func(message string) { warnings += message + "\n" }
	return dump(t, open(t, options, strings.Fields(inputs)...)), warnings
}

func wantRows(t *testing.T, options formats.Options, inputs, want string) {
	t.Helper()
	rows, warnings := readRows(t, options, inputs)
	wantText(t, inputs, rows+warnings, want)
}

func wantRefusal(t *testing.T, inputs string, parts ...string) {
	t.Helper()
	_, err := formats.Open(t.Context(), strings.Fields(inputs), formats.Options{})
	wantError(t, err, parts...)
}

func TestPartitionsAreColumnsInEveryRoleAndFormat(t *testing.T) {
	names, rows := []string{"src", "dst", "weight", "capacity"}, [][]string{{"1", "7", "3", "2"}, {"2", "8", "5", "4"}}
	// Each bit of folders moves a column out of the files, which keep a note.
	for folders := 1; folders < 1<<len(names); folders++ {
		for _, format := range []string{"csv", "parquet"} {
			inFolder(t, nil)
			for _, row := range rows {
				path, header, line := "t", "", ""
				for i, name := range names {
					if folders>>i&1 == 1 {
						path += "/" + name + "=" + row[i]
					} else {
						header, line = header+name+",", line+row[i]+","
					}
				}
				csv := header + "note,batch\n" + line + "10,20\n"
				if path += "/part-0." + format; format == "csv" {
					put(t, path, csv)
				} else {
					putParquet(t, path, csv)
				}
			}
			for _, input := range []string{"t", "t/*", "t/*=*/"} {
				wantRows(t, formats.Options{Threads: 2, Header: "yes"}, input, "1 7 3 2\n2 8 5 4\n")
			}
		}
	}
}

func TestPartitionValues(t *testing.T) {
	const own = "dst,weight\nx,1\n"
	inFolder(t, map[string]string{
		"odd/src=a%2Fb%3Dc%25/0": own, "odd/src=1+1%/0": own, "odd/src=007/0": own, "odd/src=7/0": own,
		"null/src=7/0": own, "null/src=__HIVE_DEFAULT_PARTITION__/0": own,
		"floats/src=7.0/0": own, "words/weight=high/0": "src,dst\n1,2\n",
		"spelt/weight=1.50/0": "src,dst\n1,2\n", "spelt/weight=1.0E-4/0": "src,dst\n1,3\n",
		"both/src=9/0": "src,dst,weight\n1,2,3\n",
	})
	wantRows(t, formats.Options{}, "odd", "007 x 1\n1+1% x 1\n7 x 1\na/b=c% x 1\n")
	wantRows(t, formats.Options{}, "floats", "7 x 1\n")
	wantRows(t, formats.Options{}, "spelt", "1 3 0.0001\n1 2 1.5\n")
	wantRows(t, formats.Options{}, "both", "1 2 3\n")
	wantRefusal(t, "null", "__HIVE_DEFAULT_PARTITION__", `row 2, column "src"`, "null")
	wantRefusal(t, "words", `column "weight"`, `"high" is not a number`)
	if g := open(t, formats.Options{SkipBadRows: true}, "null"); dump(t, g) != "7 x 1\n" || g.Census().Rows != 2 {
		t.Errorf("with bad rows skipped the census is %+v", g.Census())
	}
}

func TestWhichFoldersArePartitions(t *testing.T) {
	const unweighted = "src,dst\n1,2\n"
	inFolder(t, map[string]string{
		"t/weight=5/part-0.csv": unweighted, "t/weight=6/x/mine.csv": unweighted, "t/weight=7/mine.csv": unweighted,
		"sweep/weight=2/data/part-0.csv": unweighted,
	})
	for inputs, want := range map[string]string{
		"t/weight=5":            "1 2 5\n",
		"t/weight=5/part-0.csv": "1 2 5\n",
		"t/weight=7/mine.csv":   "1 2 1\n",
		"sweep/weight=2/data":   "1 2 1\n",
		"sweep":                 "1 2 2\n",
		"t/weight=6/x/mine.csv t/weight=7/mine.csv": "1 2 6\n1 2 7\n",
	} {
		wantRows(t, formats.Options{}, inputs, want)
	}
	wantRows(t, formats.Options{Weight: "weight"}, "t/weight=7/mine.csv", "1 2 7\n")
}

func TestPartitionsAreKeptAndServeBFiles(t *testing.T) {
	inFolder(t, map[string]string{
		"t/day=2024-06-01/zone=a%20b/0.csv": "src,dst,weight\n1,2,3\n", "t/day=2024-06-02/zone=NULL/0.csv": "src,dst,weight\n3,4,5\n",
		"quotas/b=3/0.csv": "vertex,name\n1,one\n4,four\n", "quotas/b=0/0.csv": "vertex,name\n2,two\n",
	})
	g := open(t, formats.Options{Keep: []string{"zone", "day"}}, "t")
	writeMatching(t, g, "m.csv", match(t, g, "1", "2", 3, 1), match(t, g, "3", "4", 5, 1))
	wantText(t, "the matching", get(t, "m.csv"), "src,dst,weight,count,zone,day\n1,2,3,1,a b,2024-06-01\n3,4,5,1,,2024-06-02\n")
	b, err := g.Capacities(t.Context(), formats.Capacities{Src: 1, File: "quotas"})
	check(t, err)
	wantText(t, "b", fmt.Sprint(b), "[3 0 1 3]")
}

func TestUncommittedFilesAreLeftOut(t *testing.T) {
	const good, bad = "src,dst,weight\n1,2,3\n", "src,dst,weight\n1,2,99\n"
	for _, scratch := range []string{
		"_temporary/0/part-1", ".hive-staging_hive_2024/-ext-10000/000000_0", ".spark-staging-5f/day=1/part-1",
		"_tmp.day=1/000000_0", "__magic_job-1/task/part-1", "day=1/part-1._COPYING_", "day=1/.part-1.inprogress.5f",
	} {
		inFolder(t, map[string]string{"t/day=1/part-0": good, "t/_SUCCESS": `{"committer":"magic"}`, "t/" + scratch: bad})
		for _, input := range []string{"t", "t/*", "t/*/*", "*/*/*", "t/**", "t/**/*", "**/part-*"} {
			wantRows(t, formats.Options{}, input, "1 2 3\n")
		}
		// As a shell would pass them.
		names, err := filepath.Glob("t/*/*")
		check(t, err)
		rows, warnings := readRows(t, formats.Options{}, "t/_SUCCESS "+strings.Join(names, " "))
		if rows != "1 2 3\n" || !strings.Contains(warnings, "is left out") {
			t.Errorf("with %s named the rows are %q, and the warnings %q", scratch, rows, warnings)
		}
		if rows, warnings = readRows(t, formats.Options{}, "t/"+scratch); rows != "1 2 99\n" || !strings.Contains(warnings, "not committed") {
			t.Errorf("with %s alone the rows are %q, and the warnings %q", scratch, rows, warnings)
		}
	}
}

func TestGlobThatAsksForHiddenNamesLeavesOutTheUncommitted(t *testing.T) {
	inFolder(t, map[string]string{"t/_src=1/part-0": "dst,weight\n2,3\n", "t/_temporary/0/part-1": "dst,weight\n2,99\n", "t/_SUCCESS": "{}"})
	if rows, warnings := readRows(t, formats.Options{Src: "_src"}, "t/_*"); rows != "1 2 3\n" || !strings.Contains(warnings, "part-1 is left out") {
		t.Errorf("the rows are %q, and the warnings %q", rows, warnings)
	}
}

func TestDoubleStarMatchesAnyDepth(t *testing.T) {
	inFolder(t, map[string]string{"t/a.csv": "1,2,3\n", "t/x/b.csv": "3,4,5\n", "t/x/y/c.csv": "5,6,7\n", "t/x/notes.txt": "7,8,9\n"})
	check(t, os.Symlink("..", "t/x/loop"))
	wantRows(t, formats.Options{}, "t/**/*.csv", "1 2 3\n3 4 5\n5 6 7\n")
	wantRows(t, formats.Options{}, "**/y/**/*.csv", "5 6 7\n")
	wantRefusal(t, "absent/**/*.csv", "no file matches")
}

func TestDatabricksMarkersDecideWhichFilesCount(t *testing.T) {
	const old, kept, failed, unmarked = "part-00000-tid-1-a.csv", "part-00000-tid-2-b.csv", "part-00000-tid-3-c.csv", "part-00000-tid-4-d.csv"
	inFolder(t, map[string]string{
		"t/" + old: "1,2,99\n", "t/" + kept: "1,2,3\n", "t/" + failed: "1,2,98\n", "t/" + unmarked: "4,5,6\n",
		"t/_started_2": "", "t/_committed_2": `{"added":["` + kept + `"],"removed":["` + old + `"]}`, "t/_started_3": "",
	})
	for _, input := range []string{"t", "t/*.csv"} {
		wantRows(t, formats.Options{}, input, "1 2 3\n4 5 6\n")
	}
	if rows, warnings := readRows(t, formats.Options{}, "t/"+old+" t/"+kept); rows != "1 2 3\n" || !strings.Contains(warnings, old+" is left out") {
		t.Errorf("named files have the rows %q and the warnings %q", rows, warnings)
	}
	put(t, "t/_committed_3", `{"added":[`)
	wantRefusal(t, "t", "_committed_3", "cannot be read")
}

func TestTablesOfBAndOfPairsHaveOnlyTheirLiveRows(t *testing.T) {
	inFolder(t, map[string]string{
		"edges.csv": "src,dst,weight\n1,2,3\n3,4,5\n", "ice/metadata/v1.metadata.json": "{}",
		"pairs/src=1/part-0": "dst\n2\n", "pairs/_temporary/src=3/part-0": "dst\n4\n",
	})
	putParquet(t, "t/b=9/a.parquet", "vertex\n1")
	putParquet(t, "t/b=2/a.parquet", "vertex\n3")
	putParquet(t, "ice/data/a.parquet", "src,dst\n1,2")
	putLog(t, 0, ".json", readers(1), schema("vertex:long b:long", "b"), add("b=9/a.parquet", "b", "9"), add("b=2/a.parquet", "b", "2"))
	putLog(t, 1, ".json", remove("b=9/a.parquet"))
	g := open(t, formats.Options{}, "edges.csv")
	read := func(bFile, pairs string) (string, error) {
		c := formats.Constraints{Capacities: formats.Capacities{Src: 1, File: bFile}, Forbid: []string{pairs}}
		tables, err := c.Open(t.Context(), &formats.Options{})
		check(t, err)
		defer tables.Close()
		problem, err := tables.Problem(t.Context(), g.Vertices(), g.Info())
		return fmt.Sprint(problem.B, problem.Forbid), err
	}
	for _, below := range []string{"", "/*", "/*/*"} {
		got, err := read("t"+below, "pairs"+below)
		check(t, err)
		wantText(t, "the problem", got, "[1 1 2 1] [{0 1}]")
	}
	_, err := read("t", "ice/data")
	wantError(t, err, "Iceberg")
}

func TestSparkSinkIsReadByItsLog(t *testing.T) {
	batch := func(paths ...string) string {
		text := "v1"
		for _, path := range paths {
			text += fmt.Sprintf("\n"+`{"path":"hdfs://name:8020/run=1/old/%s","isDir":false,"action":"add"}`, path)
		}
		return text
	}
	inFolder(t, map[string]string{
		"t/src=a%3Ab/part-0": "dst,weight\nx,1\n", "t/src=c/part-1": "dst,weight\nx,2\n", "t/src=c/part-2": "dst,weight\nx,99\n",
		"t/_spark_metadata/8": batch("src=c/part-2"), "t/_spark_metadata/9.compact": batch("src=a%253Ab/part-0"),
		"t/_spark_metadata/10": batch("src=c/part-1"), "t/_spark_metadata/.11.tmp": batch("src=c/part-2"),
	})
	for _, input := range []string{"t", "t/*", "t/*/part-*", "."} {
		wantRows(t, formats.Options{}, input, "a:b x 1\nc x 2\n")
	}
	wantRows(t, formats.Options{}, "t/src=c", "c x 2\n")
	check(t, os.Remove("t/src=c/part-1"))
	wantRefusal(t, "t", "part-1", "does not exist")
	put(t, "t/_spark_metadata/12", batch())
	wantRefusal(t, "t", "lacks batch 11")
}

func TestIcebergAndHudiAreRefusedFromWithin(t *testing.T) {
	for log, advice := range map[string]string{"metadata/00003-5f.metadata.json": "iceberg_scan", ".hoodie/hoodie.properties": `format("hudi")`} {
		inFolder(t, map[string]string{"t/" + log: "{}", "t/notes/edges.csv": "1,2,3\n"})
		putParquet(t, "t/data/day=1/0.parquet", "src,dst,weight\n1,2,3")
		check(t, os.Symlink("t/data", "link"))
		for _, input := range []string{".", "t", "t/data", "t/d*/*/*.parquet", "link", "t/data/day=1"} {
			wantRefusal(t, input, "deleted rows", advice)
		}
		if rows, warnings := readRows(t, formats.Options{}, "t/data/day=1/0.parquet"); rows != "1 2 3\n" || !strings.Contains(warnings, advice) {
			t.Errorf("a named file has the rows %q and the warnings %q", rows, warnings)
		}
		wantRows(t, formats.Options{}, "t/notes", "1 2 3\n")
	}
}
