package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bmstream/bmstream/cmd/internal/command"
	"github.com/bmstream/bmstream/cmd/internal/s3test"
	"github.com/bmstream/bmstream/formats/report"
)

// The test binary plays each program too, as roleVariable says.
const (
	roleVariable = "BEAM_TEST_ROLE"

	isolatedTests = "tests"
	local         = "bmstream"
	onBeam        = "bmstream-beam"
	onFlakyBeam   = "bmstream-beam with flaky workers"
)

// noNamespace is why Prism must not be started, or nil.
var noNamespace error

func TestMain(m *testing.M) {
	switch os.Getenv(roleVariable) {
	case local:
		os.Exit(command.Main(local, command.All(command.Local())...))
	case onBeam:
		main()
	case onFlakyBeam:
		os.Exit(run(&driver{newDoFns: newFlakyDoFns}))
	case isolatedTests:
		if noNamespace = onlyLoopback(); noNamespace == nil {
			noNamespace = raiseLoopback()
		}
	default:
		noNamespace = rerunIsolated()
	}
	os.Exit(m.Run())
}

// rerunIsolated runs the tests in a new network namespace, because Prism listens
// on all interfaces. It returns only if there is none to be had.
func rerunIsolated() (err error) {
	tests := exec.Command(os.Args[0], os.Args[1:]...)
	tests.Env, tests.Stdout, tests.Stderr = append(os.Environ(), roleVariable+"="+isolatedTests), os.Stdout, os.Stderr
	if tests.SysProcAttr, err = newNamespace(); err != nil {
		return err
	}
	if err := tests.Run(); tests.ProcessState == nil {
		return err
	}
	os.Exit(tests.ProcessState.ExitCode())
	return nil
}

func onlyLoopback() error {
	interfaces, err := net.Interfaces()
	for _, i := range interfaces {
		if i.Flags&net.FlagUp != 0 && i.Flags&net.FlagLoopback == 0 {
			return fmt.Errorf("interface %s is up", i.Name)
		}
	}
	return err
}

// A site is a folder in which programs run, with object stores of its own.
type site struct {
	*testing.T
	dir, temp string
	s3        *s3test.Server
	gcs       *fakeStore
}

func newSite(t *testing.T) *site {
	t.Helper()
	if noNamespace != nil {
		skip := t.Skipf
		if os.Getenv("CI") != "" {
			skip = t.Fatalf
		}
		skip("Prism needs a network namespace with nothing but loopback: %v", noNamespace)
	}
	t.Parallel()
	return &site{t, t.TempDir(), t.TempDir(), s3test.New(t), newFakeStore(t)}
}

func (s *site) check(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s *site) write(name, contents string) {
	s.Helper()
	s.check(os.MkdirAll(filepath.Dir(filepath.Join(s.dir, name)), 0o777))
	s.check(os.WriteFile(filepath.Join(s.dir, name), []byte(contents), 0o666))
}

func (s *site) read(name string) []byte {
	s.Helper()
	contents, err := os.ReadFile(filepath.Join(s.dir, name))
	s.check(err)
	return contents
}

// command inherits no variable, and so no cloud's credentials.
func (s *site) command(role, args string) *exec.Cmd {
	program, err := os.Executable()
	s.check(err)
	cmd := exec.CommandContext(s.Context(), program, strings.Fields(args)...)
	cmd.Dir, cmd.Env = s.dir, slices.Concat(s.s3.Variables(), s.gcs.variables(), []string{roleVariable + "=" + role, "TMPDIR=" + s.temp})
	return cmd
}

// run runs a program to the exit code that it should have, and returns its standard error.
func (s *site) run(role string, code int, args string) string {
	s.Helper()
	var stderr bytes.Buffer
	cmd := s.command(role, args)
	cmd.Stderr = &stderr
	if err := cmd.Run(); err != nil && !errors.As(err, new(*exec.ExitError)) || cmd.ProcessState.ExitCode() != code {
		s.Fatalf("%s %s: %v, want exit code %d\n%s", role, args, err, code, &stderr)
	}
	s.wantNothingLeft()
	return stderr.String()
}

func (s *site) wantNothingLeft() {
	s.Helper()
	left, err := os.ReadDir(s.temp)
	s.check(err)
	if objects := append(s.s3.Keys("tmp/"), s.gcs.list("tmp/")...); len(left)+len(objects)+s.s3.OpenUploads() > 0 {
		s.Errorf("temporary files are left: %v %v", left, objects)
	}
}

// An answer is all that a run writes, less what depends on where it ran.
type answer struct {
	matching, certificate, prices []byte
	report                        report.Report
	stderr                        string
}

func (s *site) solve(role string, code int, args string) answer {
	s.Helper()
	stderr := s.run(role, code, "run -o m.csv --certificate m.cert --prices p.csv --report r.json "+args)
	a := answer{matching: s.read("m.csv"), certificate: s.read("m.cert"), prices: s.read("p.csv"), stderr: stderr}
	r := &a.report
	s.check(json.Unmarshal(s.read("r.json"), r))
	r.Seconds, r.PeakMemoryBytes, r.Started, r.Command = 0, 0, time.Time{}, ""
	for i := range r.History {
		pass := &r.History[i]
		pass.Seconds, pass.ScanSeconds, pass.UpdateSeconds, pass.RoundSeconds = 0, 0, 0, 0
	}
	for i, input := range r.Inputs {
		r.Inputs[i] = filepath.Base(input)
	}
	return a
}

func (s *site) wantSame(got, want answer) {
	s.Helper()
	if !bytes.Equal(got.matching, want.matching) || !bytes.Equal(got.certificate, want.certificate) || !bytes.Equal(got.prices, want.prices) {
		s.Errorf("the matching, the certificate or the prices differ from those of bmstream run")
	}
	if !reflect.DeepEqual(got.report, want.report) {
		s.Errorf("the report is\n%+v\nwant\n%+v", got.report, want.report)
	}
}

// generate writes shards of a random graph, as Arrow and Parquet by turns.
func (s *site) generate(folder string, shards int, args string) {
	s.Helper()
	s.write(folder+"/_SUCCESS", "")
	for i := range shards {
		s.run(local, 0, fmt.Sprintf("gen %s --seed %d --out %s/%02d.%s", args, i, folder, i, []string{"arrow", "parquet"}[i%2]))
	}
}
