package main

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	fnpb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/fnexecution_v1"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
	"google.golang.org/grpc"

	"github.com/bmstream/bmstream/cmd/internal/s3test"
)

// Prism never retries a bundle, so these DoFns do what other runners may. Each
// lets an attempt die halfway, retries after errors, and succeeds twice. The
// output of every attempt goes on to the shuffle.
type (
	flakyFoldFn  struct{ Folder folder }
	flakyMergeFn struct{ Folder folder }
)

func init() {
	register.DoFn3x1[context.Context, int, func(int, []byte), error](&flakyFoldFn{})
	register.DoFn3x2[context.Context, int, func(*[]byte) bool, int, error](&flakyMergeFn{})
}

func newFlakyDoFns(at folder) (fold, merge any) { return &flakyFoldFn{at}, &flakyMergeFn{at} }

// retry runs attempt until it has succeeded twice. The first to call die, dies.
func retry(name string, attempt func(die func()) error) (err error) {
	var death sync.Once
	die := func() { death.Do(func() { panic("death") }) }
	for successes, failures := 0, 0; successes < 2 && failures < 4; {
		func() {
			defer func() {
				if fault := recover(); fault != nil {
					err = fmt.Errorf("%v", fault)
				}
			}()
			err = attempt(die)
		}()
		if err == nil {
			successes++
		} else {
			failures++
			fmt.Fprintf(os.Stderr, "retrying a %s after: %v\n", name, err)
		}
	}
	return err
}

func (fn *flakyFoldFn) ProcessElement(ctx context.Context, part int, emit func(int, []byte)) error {
	return retry("fold", func(die func()) error {
		return (*foldFn)(fn).ProcessElement(ctx, part, func(key int, block []byte) {
			emit(key, block)
			die()
		})
	})
}

func (fn *flakyMergeFn) ProcessElement(ctx context.Context, key int, next func(*[]byte) bool) (int, error) {
	var blocks [][]byte
	for block := []byte(nil); next(&block); {
		blocks = append(blocks, block)
	}
	return key, retry("merge", func(die func()) error {
		slices.Reverse(blocks)
		rest := blocks
		_, err := (*mergeFn)(fn).ProcessElement(ctx, key, func(block *[]byte) bool {
			if len(rest) <= len(blocks)/2 {
				die()
			}
			if len(rest) == 0 {
				return false
			}
			*block, rest = rest[0], rest[1:]
			return true
		})
		return err
	})
}

func TestRetriedAndRepeatedBundlesChangeNothing(t *testing.T) {
	s := newSite(t)
	s.writePeople()
	s.upload("people")
	var denied atomic.Bool
	s.s3.Intercept(func(w http.ResponseWriter, r *http.Request, server http.Handler) {
		if s3test.IsDownload(r) && s3test.Key(r) == "people/1.parquet" && !denied.Swap(true) {
			s3test.Refuse(w, http.StatusForbidden, "AccessDenied", "")
		} else {
			server.ServeHTTP(w, r)
		}
	})
	const problem = "--b 3 --keep note "
	want := s.solve(local, 0, problem+"people")
	s.wantSame(s.solve(onFlakyBeam, 0, problem+"people"), want)
	got := s.solve(onFlakyBeam, 0, problem+"s3://lake/people --parts 2 --temp-location s3://lake/tmp")
	s.wantSame(got, want)
	for _, failure := range []string{"fold after: death", "merge after: death", "fold after: s3://lake/people/1.parquet: access is denied"} {
		if !strings.Contains(got.stderr, failure) {
			t.Errorf("there was no retry of a %s", failure)
		}
	}
}

func TestMergedFileMustBeWhole(t *testing.T) {
	at, ignore := folder(t.TempDir()), func([]byte) error { return nil }
	err := at.writeMerged(t.Context(), 0, func(write func([]byte) error) (int64, error) { return 4, write([]byte("rows")) })
	if shuffled, readErr := at.readMerged(t.Context(), 0, ignore); err != nil || readErr != nil || shuffled != 4 {
		t.Fatal(err, readErr, shuffled)
	}
	info, err := os.Stat(at.mergedPath(0))
	if err != nil {
		t.Fatal(err)
	}
	for size := info.Size() - 1; size >= 0; size-- {
		if err := os.Truncate(at.mergedPath(0), size); err != nil {
			t.Fatal(err)
		}
		if _, err := at.readMerged(t.Context(), 0, ignore); err == nil {
			t.Errorf("the first %d of %d bytes passed for the file", size, info.Size())
		}
	}
}

// A workerPool starts each worker as a process, with the arguments that Beam's
// container gives it.
type workerPool struct {
	fnpb.UnimplementedBeamFnExternalWorkerPoolServer
	site *site

	mu      sync.Mutex
	workers []*exec.Cmd
}

func (p *workerPool) StartWorker(_ context.Context, r *fnpb.StartWorkerRequest) (*fnpb.StartWorkerResponse, error) {
	worker := p.site.command(onBeam, fmt.Sprintf("--worker=true --id=%s --logging_endpoint=%s --control_endpoint=%s --semi_persist_dir=%s",
		r.GetWorkerId(), r.GetLoggingEndpoint().GetUrl(), r.GetControlEndpoint().GetUrl(), p.site.temp))
	worker.Dir = "/"
	p.mu.Lock()
	defer p.mu.Unlock()
	p.workers = append(p.workers, worker)
	return &fnpb.StartWorkerResponse{}, worker.Start()
}

// StopWorker leaves the process to end with the test.
func (*workerPool) StopWorker(context.Context, *fnpb.StopWorkerRequest) (*fnpb.StopWorkerResponse, error) {
	return &fnpb.StopWorkerResponse{}, nil
}

func TestWorkersInOtherProcesses(t *testing.T) {
	s := newSite(t)
	s.writePeople()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	s.check(err)
	pool, server := &workerPool{site: s}, grpc.NewServer()
	fnpb.RegisterBeamFnExternalWorkerPoolServer(server, pool)
	go func() { _ = server.Serve(listener) }()
	t.Cleanup(func() {
		for _, worker := range pool.workers {
			_ = worker.Wait() // It was killed.
		}
	})

	// The pool has the program, so a small file stands in for the one to be staged.
	options := " --temp-location s3://lake/tmp --worker_binary rows.csv --environment_type external --environment_config " + listener.Addr().String()
	got := s.solve(onBeam, 0, "people --keep note"+options)
	server.GracefulStop()
	s.wantSame(got, s.solve(local, 0, "people --keep note"))
	if len(pool.workers) != got.report.Passes {
		t.Errorf("%d workers ran %d passes", len(pool.workers), got.report.Passes)
	}
}
