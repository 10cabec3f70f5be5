package main

import (
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// eachCase gives the fields of each row of a folder's cases.tsv, and that folder, to run.
func eachCase(t *testing.T, name string, run func(f folder, fields []string)) {
	dir := filepath.Join(corpus(t).dir, name)
	for _, line := range strings.Split(strings.TrimSpace(folder{t, dir}.read("cases.tsv")), "\n")[1:] {
		fields := strings.Split(line, "\t")
		t.Run(strings.Join(fields[:3], " "), func(t *testing.T) { run(folder{t, dir}, fields) })
	}
}

// findsOptimum solves a problem exactly and under --strict. It returns false, and
// what the command said, if that ends with an error.
func (f folder) findsOptimum(optimum string, problem ...string) (ran bool, said string) {
	f.Helper()
	want, err := strconv.ParseFloat(optimum, 64)
	if err != nil {
		f.Fatal(err)
	}
	out := newFolder(f.T)
	files := []string{filepath.Join(out.dir, "pairs.csv"), "--certificate", filepath.Join(out.dir, "pairs.cert"), "--exact", "--strict"}
	command := f.command(slices.Concat([]string{"run", "--report", filepath.Join(out.dir, "run.json"), "--out"}, files, problem)...)
	if output, err := command.CombinedOutput(); err != nil {
		return false, string(output)
	}
	f.expect(0, slices.Concat([]string{"verify", "--matching"}, files, problem)...)
	if got := out.report().Weight; math.Abs(got-want) > 1e-11*want {
		f.Errorf("the optimum is %v, not %v", want, got)
	}
	return true, ""
}

func TestFilesThatWereMisread(t *testing.T) {
	// What the message must name, of the cases that are not read.
	causes := map[string]string{"03-iceberg-data": "Iceberg", "16-two-kinds-of-id": "--bipartite"}
	eachCase(t, "misread", func(f folder, fields []string) {
		ran, said := f.findsOptimum(fields[3], append(strings.Fields(fields[2]), fields[1])...)
		if cause := causes[fields[0]]; !ran && (fields[4] != "yes" || cause == "" || !strings.Contains(said, cause)) {
			f.Error(said)
		}
	})
}

func TestRealScoreMatrices(t *testing.T) {
	eachCase(t, "scores", func(f folder, fields []string) {
		if ran, said := f.findsOptimum(fields[3], append(strings.Fields(fields[2]), "--b-dst-file", fields[1], fields[0])...); !ran {
			f.Error(said)
		}
	})
}

func TestRealGraphsLeaveNoDoubt(t *testing.T) {
	graphs, seen := corpus(t), map[string]bool{}
	for _, line := range strings.Split(strings.TrimSpace(graphs.read("real.tsv")), "\n")[1:] {
		fields, code := strings.Split(line, "\t"), 0
		if seen[fields[0]] {
			continue
		}
		if seen[fields[0]] = true; fields[0] == "bcsstk13.mtx" { // Over half of its entries are negative.
			code = 1
		}
		graphs.expect(code, append(strings.Fields("inspect --strict "+fields[1]), filepath.Join("real", fields[0]))...)
	}
}

func TestStrictStopsOnADoubtFromAnyFile(t *testing.T) {
	f := newFolder(t)
	f.write("clean.csv", "src,dst,weight\n1,2,5\n")
	f.write("costs.csv", "src,dst,cost\n1,2,5\n")
	f.write("kinds.csv", "user_id,item_id\n1,2\n2,1\n")
	f.write("square.txt", "4 1 3\n2 0 5\n3 2 2\n")
	f.write("b.csv", "name,shoes,slots\n1,40,2\n")
	f.write("pairs.csv", "src,dst\n001,2\n")
	f.write("none.csv", "src,dst,weight,count\n")
	for doubtful, settling := range map[string]string{
		"costs.csv": "--weight cost", "kinds.csv": "--bipartite=false", "square.txt": "--format matrix",
		"clean.csv --b-file b.csv": "--b-column slots", "clean.csv --forbid pairs.csv": "",
	} {
		if said := f.expect(0, strings.Fields("run "+doubtful)...); !strings.Contains(said, "warning: ") {
			t.Errorf("%s gives no warning", doubtful)
		}
		for _, command := range []string{"run", "inspect", "verify --matching none.csv"} {
			if said := f.expect(1, strings.Fields(command+" --strict "+doubtful)...); !strings.Contains(said, "--strict") || strings.Contains(said, "pass 2") {
				t.Errorf("%s --strict %s says %s", command, doubtful, said)
			}
		}
		if settling != "" {
			f.expect(0, strings.Fields("run --strict "+doubtful+" "+settling)...)
		}
	}
}

func TestRowsKeepTheirDirection(t *testing.T) {
	f := newFolder(t)
	const rows = "9,1,5,1\n2,8,4,1\n7,3,3,1\n"
	f.write("in.csv", "src,dst,weight,n\n"+rows+"1,9,2,1\n")
	for _, input := range []string{"in.csv", "in.parquet", "in.bms"} {
		if input != "in.csv" {
			f.expect(0, "convert", "in.csv", input)
		}
		if f.solve("--out", "out.csv", input); f.read("out.csv") != "src,dst,weight,count\n"+rows {
			t.Errorf("%s gives\n%s", input, f.read("out.csv"))
		}
	}
}
