package main

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
)

// writePeople writes shards with string ids, pairs that recur across shards,
// rows to be skipped and a column that tells the rows apart.
func (s *site) writePeople() {
	random := rand.New(rand.NewPCG(7, 7))
	for i, name := range []string{"0.arrow", "1.parquet", "day=2/2.parquet", "day=2/3.arrow", "day=3/4.arrow"} {
		rows := "src,dst,weight,capacity,note\n"
		for row := range 2000 {
			rows += fmt.Sprintf("person-%d,person-%d,%d,%d,%d:%d\n", random.IntN(150), random.IntN(150), 1+random.IntN(9), random.IntN(3), i, row)
		}
		s.write("rows.csv", rows)
		s.write("people/"+name, "")
		// With room for every edge, run is a convert that keeps columns.
		s.run(local, 0, "run rows.csv --bipartite --b 1000 --capacity none --keep capacity,note -o people/"+name)
	}
	s.write("people/5.parquet", "")
	s.write("people/_temporary/6.parquet", "half written")
}

// upload puts a folder in both stores, and returns its size.
func (s *site) upload(folder string) int64 {
	s.check(fs.WalkDir(os.DirFS(s.dir), folder, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			s.gcs.put(path, bytes.NewReader(s.read(path)))
		}
		return err
	}))
	return s.s3.PutFolder(s.dir, folder)
}

func TestSameAnswerWithIntegerIDs(t *testing.T) {
	s := newSite(t)
	s.generate("edges", 16, "uniform --vertices 3000 --edges 5000")
	for _, problem := range []string{"--b 1 --delta 0.005", "--b 3", "--bipartite --b-src 40 --b-dst 2", "--b 5 --edge-capacity unlimited"} {
		s.wantSame(s.solve(onBeam, 0, problem+" edges"), s.solve(local, 0, problem+" edges"))
		s.run(local, 0, "verify --matching m.csv --certificate m.cert edges "+problem)
	}
	// These are too many to be held whole, so one scan cannot be enough.
	s.generate("many", 4, "uniform --vertices 3000 --edges 90000")
	const hurried = "--b 2 --delta 0.0001 --max-passes 2 many/*"
	s.wantSame(s.solve(onBeam, 3, hurried+" --parts 3"), s.solve(local, 3, hurried))
}

func TestSameAnswerWithOddSets(t *testing.T) {
	s := newSite(t)
	for side, rows := range make([]string, 3) {
		for triangle := range 500 {
			rows += fmt.Sprintf("%d,%d,%d\n", 3*triangle+side, 3*triangle+(side+1)%3, 100+triangle%7)
			for k := range 5 {
				rows += fmt.Sprintf("%d,%d,%d\n", 3*triangle+side, (31*triangle+97*k+side)%1500, 1+(triangle*k)%60)
			}
		}
		s.write(fmt.Sprintf("edges/%d.csv", side), rows)
	}
	want := s.solve(local, 0, "--delta 0.001 edges")
	if want.report.OddSets == 0 {
		t.Fatal("the graph needs no odd sets")
	}
	s.wantSame(s.solve(onBeam, 0, "--delta 0.001 edges"), want)
}

func TestSameAnswerFromEachFileSystem(t *testing.T) {
	s := newSite(t)
	s.writePeople()
	s.upload("people")
	s.write("b.csv", "vertex,b\nperson-1,0\nperson-2,9\nnobody,1\n")
	const problem = "--b 3 --b-file b.csv --keep note "
	want := s.solve(local, 0, problem+"people")
	for _, places := range []string{"people", "s3://lake/people --temp-location s3://lake/tmp --parts 2", "gs://b/people/ --temp-location gs://b/tmp/"} {
		s.wantSame(s.solve(onBeam, 0, problem+places), want)
	}
}

func TestManyShardsWithOddKeysAreFetchedOnce(t *testing.T) {
	s := newSite(t)
	random := rand.New(rand.NewPCG(3, 3))
	for i := range 2500 {
		rows := "dst,weight\n"
		for range 8 {
			rows += fmt.Sprintf("%d,%d\n", random.IntN(900), 1+random.IntN(1000))
		}
		s.write(fmt.Sprintf("edges/src=%d/a b%%20#?+%d.csv", i%900, i), rows)
	}
	size := s.upload("edges")
	got := s.solve(onBeam, 0, "--delta 0.001 --parts 4 s3://lake/edges/")
	s.wantSame(got, s.solve(local, 0, "--delta 0.001 edges"))
	if fetched := s.s3.Fetched(); fetched != size || got.report.Passes < 2 || got.report.Columns.Src != "src" {
		t.Errorf("%d passes over %d bytes fetched %d, and read %+v", got.report.Passes, size, fetched, got.report.Columns)
	}
}

func TestDeltaTable(t *testing.T) {
	s := newSite(t)
	for name, rows := range map[string]string{"a": "2,9\n3,4\n", "b": "4,5\n", "c": "2,1\n4,2\n"} {
		s.write("rows.csv", "src,dst,weight\n1,"+strings.ReplaceAll(strings.TrimSpace(rows), "\n", "\n1,")+"\n")
		s.write("table/"+name+".parquet", "")
		s.run(local, 0, "convert rows.csv table/"+name+".parquet")
	}
	s.write("table/_delta_log/00000000000000000000.json", `{"protocol":{"minReaderVersion":1}}
{"metaData":{"schemaString":"{\"fields\":[{\"name\":\"src\",\"type\":\"long\"},{\"name\":\"dst\"},{\"name\":\"weight\"}]}","partitionColumns":["src"]}}
{"add":{"path":"a.parquet","partitionValues":{"src":"7"}}}
{"add":{"path":"b.parquet","partitionValues":{"src":"8"}}}`)
	s.write("table/_delta_log/00000000000000000001.json", `{"remove":{"path":"a.parquet"}}
{"add":{"path":"c.parquet","partitionValues":{"src":"7"}}}`)
	s.upload("table")
	for _, table := range []string{"table", "s3://lake/table", "gs://b/table"} {
		if got := string(s.solve(onBeam, 0, table).matching); got != "src,dst,weight,count\n7,2,1,1\n8,4,5,1\n" {
			t.Errorf("the matching of %s is\n%s", table, got)
		}
	}
}

func TestGraphWithoutEdges(t *testing.T) {
	s := newSite(t)
	s.write("empty.csv", "src,dst,weight,note\n")
	s.wantSame(s.solve(onBeam, 0, "empty.csv --keep note"), s.solve(local, 0, "empty.csv --keep note"))
}

var shuffledBytes = regexp.MustCompile(`shuffled_bytes=(\d+)`)

func TestShuffleDoesNotGrowWithEdges(t *testing.T) {
	s := newSite(t)
	var firstTwoPasses [2][2]int
	for i, edges := range []string{"80000", "800000"} {
		// Both have more rows than pairs, and so the full allowance of a small graph, but too many to be held whole.
		s.generate(edges, 4, "product --vertices 400 --edges "+edges)
		log := s.run(onBeam, 3, "run --beam-log --b 2 --delta 1e-4 --max-passes 2 "+edges)
		for pass, found := range shuffledBytes.FindAllStringSubmatch(log, 2) {
			firstTwoPasses[i][pass], _ = strconv.Atoi(found[1])
		}
	}
	for pass, few := range firstTwoPasses[0] {
		if many := firstTwoPasses[1][pass]; many == 0 || many > few+few/5 {
			t.Errorf("pass %d shuffles %d bytes, and %d with ten times the edges", pass+1, few, many)
		}
	}
}

func TestBadInputGetsTheLocalMessage(t *testing.T) {
	s := newSite(t)
	s.write("good.csv", "src,dst,weight\n1,2,3\n")
	s.write("bad.csv", "src,dst,weight\n1,2,3\n2,3,NaN\n")
	s.write("other.csv", "from,to,weight\n1,2,3\n")
	s.run(local, 0, "convert good.csv good.parquet")
	s.write("cut.parquet", string(s.read("good.parquet")[:100]))
	for _, args := range []string{"bad.csv", "other.csv", "cut.parquet", "absent.arrow", "--weight score", "--keep colour"} {
		if got, want := s.run(onBeam, 1, "run good.csv "+args), s.run(local, 1, "run good.csv "+args); got != want {
			t.Errorf("with %s the message is\n%swant\n%s", args, got, want)
		}
	}
	const skipping = "good.csv bad.csv --skip-bad-rows"
	s.wantSame(s.solve(onBeam, 0, skipping), s.solve(local, 0, skipping))
}

func TestRefusals(t *testing.T) {
	s := newSite(t)
	s.write("e.csv", "1,2,3\n")
	for _, c := range []struct {
		args    string
		code    int
		message string
	}{
		{"e.csv --method greedy", 2, "only working-set"},
		{"e.csv --runner flink", 2, "--temp-location"},
		{"e.csv --runner flink --temp-location .", 1, "endpoint"},
		{"e.csv --runner flunk --temp-location .", 2, "flunk"},
		{"e.csv --async", 2, "no flag --async"},
		{"e.csv --runner dataflow", 2, "--project"},
		{"e.csv --parts 0", 2, "--parts"},
		{"e.csv --temp-location e.csv/tmp", 1, "temp location"},
		{"-", 1, "not a regular file"},
		{"s3://lake/nothing", 1, "s3://lake/nothing: file does not exist"},
		{"hdfs://b/edges", 1, "no file system hdfs://"},
	} {
		if got := s.run(onBeam, c.code, "run "+c.args); !strings.Contains(got, c.message) || strings.Count(got, "\n") > 1 {
			t.Errorf("with %s the message is %q, want one line with %q", c.args, got, c.message)
		}
	}
}

func TestInterruptLeavesNothing(t *testing.T) {
	s := newSite(t)
	s.generate("edges", 4, "uniform --vertices 50000 --edges 200000")
	cmd := s.command(onBeam, "run --beam-log --delta 1e-6 edges -o m.csv")
	stderr, err := cmd.StderrPipe()
	s.check(err)
	s.check(cmd.Start())
	for lines := bufio.NewScanner(stderr); lines.Scan() && !strings.Contains(lines.Text(), "Submitted job: job-002"); {
	}
	s.check(cmd.Process.Signal(syscall.SIGTERM))
	rest, _ := io.ReadAll(stderr)
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != 143 {
		t.Errorf("%v, want exit code 143\n%s", err, rest)
	}
	s.wantNothingLeft()
}

func TestTimeLimitStillWritesAMatching(t *testing.T) {
	s := newSite(t)
	s.generate("edges", 4, "uniform --vertices 200000 --edges 400000")
	for _, limit := range []string{"10ms", "100ms", "2s"} {
		s.run(onBeam, 3, "run --delta 1e-9 edges -o m.csv --time-limit "+limit)
		s.run(local, 0, "verify --matching m.csv edges")
	}
}
