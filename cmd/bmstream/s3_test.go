package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/bmstream/bmstream/cmd/internal/s3test"
)

// A lake is a folder whose runs have an S3 server, and no other cloud settings.
type lake struct {
	folder
	*s3test.Server
	variables []string // besides the server's
}

func newLake(t *testing.T) *lake {
	t.Parallel()
	return &lake{folder: newFolder(t), Server: s3test.New(t)}
}

// run runs bmstream, which must end with code, and returns its standard error.
func (l *lake) run(code int, args ...string) string {
	l.Helper()
	var stderr bytes.Buffer
	command := l.command(args...)
	command.Stderr, command.Env = &stderr, slices.Concat(l.Variables(), l.variables, []string{"GORACE=atexit_sleep_ms=0"})
	if err := command.Run(); command.ProcessState.ExitCode() != code {
		l.Fatalf("bmstream %v: %v, want exit code %d\n%s", args, err, code, &stderr)
	}
	l.wantNoSecret(stderr.String())
	return stderr.String()
}

func (l *lake) line(code int, line string) string {
	l.Helper()
	return l.run(code, strings.Fields(line)...)
}

func (l *lake) wantNoSecret(text string) {
	l.Helper()
	for _, secret := range []string{s3test.KeyID, s3test.Secret, s3test.Token} {
		if strings.Contains(text, secret) {
			l.Errorf("%s shows in\n%s", secret, text)
		}
	}
}

func (l *lake) save(name, contents string) {
	l.Helper()
	if err := os.MkdirAll(filepath.Dir(filepath.Join(l.dir, name)), 0o777); err != nil {
		l.Fatal(err)
	}
	l.write(name, contents)
}

// saveShards puts shards with odd names on disk and in the bucket, and returns their size.
func (l *lake) saveShards(count int) int64 {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range count {
		rows := "src,dst,weight,note\n"
		for row := range 12 {
			rows += fmt.Sprintf("%d,%d,%d,n%d\n", random.IntN(800), random.IntN(800), 1+random.IntN(999), row)
		}
		l.save(fmt.Sprintf("edges/day=%d/a b%%20#?+é%d.csv", i%7, i), rows)
	}
	l.save("edges/_SUCCESS", "{}")
	l.save("edges/_temporary/0/part-0", "half")
	l.Put("edges/day=0/", nil)
	l.Put("edges.csv", []byte("beside the folder"))
	return l.PutFolder(l.dir, "edges")
}

// wantLocalAnswer runs a problem on disk and in the bucket, where @ stands for the
// place. It returns the bytes that were fetched.
func (l *lake) wantLocalAnswer(problem string) int64 {
	l.Helper()
	line := "run -o @m.csv --certificate @m.cert --prices @p.parquet --report @run.json " + problem
	l.line(0, strings.ReplaceAll(line, "@", ""))
	l.Fetched()
	l.line(0, strings.ReplaceAll(line, "@", "s3://lake/"))
	for _, name := range []string{"m.csv", "m.cert", "p.parquet"} {
		if l.Get(name) != l.read(name) {
			l.Errorf("with %s, %s differs from the local one", problem, name)
		}
	}
	l.wantNoSecret(l.Get("run.json"))
	return l.Fetched()
}

func TestS3ManyShardsAreFetchedOnce(t *testing.T) {
	l := newLake(t)
	shards := 2500
	if testing.Short() {
		shards = 1100 // still two pages of a listing
	}
	size := l.saveShards(shards)
	fetched := l.wantLocalAnswer("@edges --delta 0.0001 --keep note,day")
	r := l.report()
	if fetched > size || r.Passes < 3 || len(r.Inputs) != shards {
		t.Errorf("%d passes over %d files of %d bytes fetched %d", r.Passes, len(r.Inputs), size, fetched)
	}
	t.Logf("%d passes over %d bytes fetched %d", r.Passes, size, fetched)
}

func TestS3ServesEveryInputAndOutput(t *testing.T) {
	l := newLake(t)
	l.saveShards(20)
	l.save("tables/b.csv", "vertex,b\n1,0\n")
	l.save("tables/forbid/src=2/0.csv", "dst\n3\n")
	l.PutFolder(l.dir, "tables")
	const problem = "@edges/day=[0-3]/*.csv @edges/day=5/ --b 2 --b-file @tables/b.csv --forbid @tables/forbid"
	l.wantLocalAnswer(problem)
	remote := strings.ReplaceAll(problem, "@", "s3://lake/")
	l.line(0, "verify --matching s3://lake/m.csv --certificate s3://lake/m.cert "+remote)

	const odd = "s3://lake/out/a b%20#?+.cert"
	nightly := append(strings.Fields("run -o s3://lake/n.csv --checkpoint s3://lake/state/ "+remote), "--warm-start", odd, "--certificate", odd)
	if first, second := l.run(0, nightly...), l.run(0, nightly...); !strings.Contains(first, "cold start") || strings.Contains(second, "cold start") {
		t.Errorf("the first night says\n%s\nand the second\n%s", first, second)
	}
	if keys := slices.Concat(l.Keys("out/"), l.Keys("state/")); !slices.Equal(keys, []string{"out/a b%20#?+.cert"}) || l.OpenUploads() > 0 {
		t.Errorf("the keys are %q, and %d uploads are open", keys, l.OpenUploads())
	}
	l.run(0, "inspect", "s3://lake/edges/day=1/a b%20#?+é1.csv")

	l.line(0, "gen product --vertices 3000 --edges 400000 --out s3://lake/g.bms")
	const resumable = "run s3://lake/g.bms --b 2 --delta 0.001 -o s3://lake/n.csv --checkpoint s3://lake/state"
	if l.line(3, resumable+" --max-passes 1"); !strings.Contains(l.line(0, resumable), "found a checkpoint") {
		t.Error("the run did not resume")
	}
}

func TestS3FetchesEachFormatOnce(t *testing.T) {
	l := newLake(t)
	for _, extension := range []string{"csv", "csv.gz", "arrow", "parquet", "bms"} {
		name := "g." + extension
		l.line(0, "gen uniform --vertices 500 --edges 30000 --out "+name)
		size := l.PutFolder(l.dir, name)
		for _, keep := range []string{"", " --keep weight"} {
			if fetched := l.wantLocalAnswer("@" + name + keep); fetched > size {
				t.Errorf("%d bytes of %s were fetched, which has %d", fetched, name, size)
			}
		}
	}
}

// The file is larger than a download's range and than an upload's part.
func TestS3LargeObjects(t *testing.T) {
	if testing.Short() {
		t.Skip("it moves 40 MB")
	}
	l := newLake(t)
	const graph = "gen uniform --vertices 5000 --edges 950000 --out "
	l.line(0, graph+"g.csv")
	l.Intercept(failEvery(3))
	l.line(0, graph+"s3://lake/g.csv")
	size := int64(len(l.read("g.csv")))
	if l.Get("g.csv") != l.read("g.csv") || size <= 16<<20 {
		t.Fatalf("the upload of %d bytes differs, or is one part", size)
	}
	if fetched := l.wantLocalAnswer("@g.csv"); fetched > size+size/10 {
		t.Errorf("%d bytes were fetched of %d", fetched, size)
	}
}

func TestS3FetchesOnlyTheColumnsInUse(t *testing.T) {
	l := newLake(t)
	random := rand.New(rand.NewPCG(5, 6))
	var rows strings.Builder
	rows.WriteString("src,dst,weight,essay\n")
	for i := range 8000 {
		fmt.Fprintf(&rows, "%d,%d,%d,", 2*i, 2*i+1, 1+i%9)
		for range 40 {
			fmt.Fprintf(&rows, "%x", random.Uint64())
		}
		rows.WriteByte('\n')
	}
	l.save("rows.csv", rows.String())
	l.line(0, "run rows.csv --keep essay -o wide.parquet")
	size := l.PutFolder(l.dir, "wide.parquet")
	if fetched := l.wantLocalAnswer("@wide.parquet"); fetched > size/10 {
		t.Errorf("%d bytes were fetched of %d", fetched, size)
	}
	if fetched := l.wantLocalAnswer("@wide.parquet --keep essay"); fetched > size {
		t.Errorf("with --keep, %d bytes were fetched of %d", fetched, size)
	}
}

// failEvery throttles or cuts off, by turns, one request in n.
func failEvery(n int64) s3test.Hook {
	var requests atomic.Int64
	return func(w http.ResponseWriter, r *http.Request, server http.Handler) {
		switch requests.Add(1) % (2 * n) {
		case 0:
			s3test.Refuse(w, http.StatusServiceUnavailable, "SlowDown", "Please reduce your request rate.")
		case n:
			s3test.CutOff(w, r, server)
		default:
			server.ServeHTTP(w, r)
		}
	}
}

func TestS3OutlastsThrottlingAndDroppedConnections(t *testing.T) {
	l := newLake(t)
	size := l.saveShards(300)
	l.Intercept(failEvery(10))
	fetched := l.wantLocalAnswer("@edges/")
	if t.Logf("%d bytes were fetched of %d", fetched, size); fetched > size+size/10 {
		t.Error("that is over a tenth too many")
	}
}

// Of each kind of request the first is cut off, after the server has acted on it.
func TestS3OutlastsALostAnswerToEachRequest(t *testing.T) {
	l := newLake(t)
	l.saveShards(2)
	var seen sync.Map
	l.Intercept(func(w http.ResponseWriter, r *http.Request, server http.Handler) {
		query := r.URL.Query()
		if _, again := seen.LoadOrStore(fmt.Sprint(r.Method, s3test.Key(r) == "", query.Has("uploadId"), query.Get("prefix") == "edges/"), true); again {
			server.ServeHTTP(w, r)
		} else {
			s3test.CutOff(w, r, server)
		}
	})
	l.wantLocalAnswer("@edges")
}

func TestS3FaultsLeaveTheOldOutputs(t *testing.T) {
	l := newLake(t)
	l.variables = []string{"AWS_MAX_ATTEMPTS=2"}
	const rows = "src,dst,weight\n1,2,3\n"
	// when lets the server answer all but the requests that choose picks.
	when := func(choose func(*http.Request) bool, hook s3test.Hook) s3test.Hook {
		return func(w http.ResponseWriter, r *http.Request, server http.Handler) {
			if choose(r) {
				hook(w, r, server)
			} else {
				server.ServeHTTP(w, r)
			}
		}
	}
	about := func(key string) func(*http.Request) bool {
		return func(r *http.Request) bool { return s3test.Key(r) == key }
	}
	download := func(r *http.Request) bool { return s3test.IsDownload(r) && s3test.Key(r) == "in/b.csv" }
	refuse := func(status int, code string) s3test.Hook {
		return func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
			s3test.Refuse(w, status, code, r.Header.Get("Authorization")[:50]+r.Header.Get("X-Amz-Security-Token"))
		}
	}
	replace := func() { l.Put("in/b.csv", []byte("src,dst,weight\n1,2,4\n")) }
	const changed = "s3://lake/in/b.csv: the input changed"
	for _, c := range []struct {
		args string
		hook s3test.Hook
		want string
	}{
		{"s3://nowhere/in/", nil, "the bucket nowhere does not exist"},
		{"s3://nowhere/in/a.csv", nil, "the bucket nowhere does not exist"},
		{"s3://lake/in --prices s3://nowhere/p.csv", nil, "cannot write s3://nowhere/p.csv: the bucket nowhere does not exist"},
		{"s3://lake/in --warm-start s3://nowhere/m.cert", nil, "the bucket nowhere does not exist"},
		{"s3://lake/in/c.csv", nil, "s3://lake/in/c.csv: file does not exist"},
		{"s3://lake/in/*.tsv", nil, "no file matches"},
		{"s3://lake/in --b-file s3://lake/b.csv", nil, "s3://lake/b.csv: file does not exist"},
		{"s3://lake/in --prices s3://lake/in/a.csv", nil, "both an input and an output"},
		{"s3://lake/**/[ab].csv --prices s3://lake/in/a.csv", nil, "both an input and an output"},
		{"s3://lake/in --prices s3://lake/m.csv", nil, "two outputs"},
		{"gs://lake/in", nil, "no file system gs://, only local files and s3://"},
		{"s3://lake/in", when(about("in/b.csv"), refuse(403, "AccessDenied")), "s3://lake/in/b.csv: access is denied"},
		{"s3://lake/in/b.csv", when(about("in/b.csv"), refuse(403, "AccessDenied")), "s3://lake/in/b.csv: access is denied"},
		{"s3://lake/in", when(about("run.json"), refuse(403, "AccessDenied")), "cannot write s3://lake/run.json: access is denied"},
		{"s3://lake/in", when(download, refuse(503, "SlowDown")), "(tried 2 times)"},
		{"s3://lake/in", when(download, func(w http.ResponseWriter, r *http.Request, server http.Handler) { replace(); server.ServeHTTP(w, r) }), changed},
		{"s3://lake/in", when(download, func(w http.ResponseWriter, r *http.Request, server http.Handler) { server.ServeHTTP(w, r); replace() }), changed},
		{"s3://lake/in", when(download, refuse(412, "PreconditionFailed")), changed},
		{"s3://lake/in", when(func(r *http.Request) bool { return about("run.json")(r) && r.ContentLength > 1 }, refuse(500, "InternalError")), "cannot write s3://lake/run.json"},
	} {
		l.Put("in/a.csv", []byte(rows))
		l.Put("in/b.csv", []byte(rows))
		l.Put("m.csv", []byte("old"))
		l.save("m.cert", "old")
		l.Intercept(c.hook)
		got := l.line(1, "run -q -o s3://lake/m.csv --certificate m.cert --report s3://lake/run.json "+c.args)
		if !strings.Contains(got, c.want) || strings.Count(got, "\n") != 1 {
			t.Errorf("with %s the message is %q, want one line with %q", c.args, got, c.want)
		}
		if l.Get("m.csv")+l.read("m.cert") != "oldold" || len(l.Keys("run.json"))+l.OpenUploads() > 0 {
			t.Errorf("with %s (%s) an output changed, or an upload is open", c.args, c.want)
		}
	}
	l.line(2, "run s3://"+s3test.KeyID+":"+s3test.Secret+"@lake/in")
	l.line(2, "run s3://lake/in/a.csv?X-Amz-Credential="+s3test.KeyID+"&X-Amz-Security-Token="+s3test.Token)
}

func TestS3ObjectNeedsNoRightToList(t *testing.T) {
	l := newLake(t)
	l.line(0, "gen uniform --vertices 10 --out part-0.parquet")
	l.PutFolder(l.dir, "part-0.parquet")
	l.Intercept(func(w http.ResponseWriter, r *http.Request, server http.Handler) {
		if s3test.Key(r) == "" {
			s3test.Refuse(w, http.StatusForbidden, "AccessDenied", "")
		} else {
			server.ServeHTTP(w, r)
		}
	})
	l.wantLocalAnswer("@part-0.parquet")
}

func TestS3TablesAreReadAsOnDisk(t *testing.T) {
	l := newLake(t)
	for name, rows := range map[string]string{"src=a/0": "1,2,9", "src=a/1": "1,2,3", "src=b%2F/2": "1,4,5", "src=b%2F/3": "1,4,99"} {
		l.save("rows.csv", rows+"\n")
		l.save("t/"+name+".parquet", "")
		l.line(0, "convert rows.csv t/"+name+".parquet")
	}
	l.save("t/_delta_log/00000000000000000000.json", `{"protocol":{"minReaderVersion":1}}
{"metaData":{"schemaString":"{\"fields\":[{\"name\":\"src\"},{\"name\":\"dst\"},{\"name\":\"weight\"}]}","partitionColumns":["src"]}}
{"add":{"path":"src=a/0.parquet","partitionValues":{"src":"a"}}}
{"add":{"path":"src=b%252F/2.parquet","partitionValues":{"src":"b/"}}}`)
	l.save("t/_delta_log/00000000000000000001.json", `{"remove":{"path":"src=a/0.parquet"}}
{"add":{"path":"src=a/1.parquet","partitionValues":{"src":"a"}}}`)
	l.PutFolder(l.dir, "t")
	for input, want := range map[string]float64{"t": 8, "t/": 8, "t/*/*.parquet": 8, "t/src=a": 3, "t/src=a/1.parquet": 3} {
		if l.wantLocalAnswer("--bipartite @" + input); l.report().Weight != want {
			t.Errorf("%s weighs %v, want %v", input, l.report().Weight, want)
		}
	}
	l.Put("ice/metadata/v1.metadata.json", []byte("{}"))
	l.Put("ice/data/0.parquet", []byte(l.read("t/src=a/0.parquet")))
	if got := l.line(1, "run s3://lake/ice/data/"); !strings.Contains(got, "Iceberg") {
		t.Errorf("the message is %q", got)
	}
}

func TestS3KeysWithTwoSlashesAreRead(t *testing.T) {
	l := newLake(t)
	for key, row := range map[string]string{"in/a.csv": "1,2,1", "in//b.csv": "3,4,2", "in/x///c.csv": "5,6,4"} {
		l.Put(key, []byte(row+"\n"))
	}
	for input, want := range map[string]float64{"in": 7, "in/": 7, "in/**/*.csv": 7, "in//": 2, "in//b.csv": 2} {
		if l.line(0, "run --report run.json s3://lake/"+input); l.report().Weight != want {
			t.Errorf("%s weighs %v, want %v", input, l.report().Weight, want)
		}
	}
}

// A listing is no snapshot: it may pass a file's place before the file is written,
// and reach the log after it is committed.
func TestS3DeltaCommitDuringTheListing(t *testing.T) {
	l := newLake(t)
	l.save("rows.csv", "1,2,3\n")
	l.line(0, "convert rows.csv rows.parquet")
	l.Put("t/_delta_log/00000000000000000000.json", []byte(`{"protocol":{"minReaderVersion":1}}
{"metaData":{"schemaString":"{\"fields\":[{\"name\":\"src\"},{\"name\":\"dst\"},{\"name\":\"weight\"}]}"}}
{"add":{"path":"0.parquet"}}`))
	file := []byte(l.read("rows.parquet"))
	var written sync.Once
	l.Intercept(func(w http.ResponseWriter, r *http.Request, server http.Handler) {
		if s3test.IsDownload(r) {
			written.Do(func() { l.Put("t/0.parquet", file) })
		}
		server.ServeHTTP(w, r)
	})
	if l.line(0, "run --report run.json s3://lake/t"); l.report().Weight != 3 {
		t.Errorf("the table weighs %v", l.report().Weight)
	}
}

func TestLibrariesLinkNoCloudClient(t *testing.T) {
	t.Parallel()
	list := exec.CommandContext(t.Context(), "go", "list", "-deps", "./passes/...", "./stream/...", "./state", "./round", "./oddsets",
		"./formats", "./formats/certificate", "./formats/checkpoint", "./formats/report", "./formats/store")
	list.Dir = "../.."
	packages, err := list.Output()
	if err != nil || !bytes.Contains(packages, []byte("formats/internal/listing")) {
		t.Fatalf("go list: %v\n%s", err, packages)
	}
	for _, client := range []string{"github.com/minio/", "github.com/aws/", "cloud.google.com/", "formats/store/s3"} {
		if bytes.Contains(packages, []byte(client)) {
			t.Errorf("a library links %s", client)
		}
	}
}
