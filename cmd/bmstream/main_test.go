package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/bmstream/bmstream/formats/report"
)

// TestMain puts this test binary on the PATH as bmstream.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"bmstream": main})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "halve": halve},
	})
}

// exits CODE PROGRAM ARG... runs a program that must end with that code.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	code := 0
	if err := ts.Exec(args[1], args[2:]...); err != nil {
		exit, ok := errors.AsType[*exec.ExitError](err)
		if !ok {
			ts.Fatalf("%v", err)
		}
		code = exit.ExitCode()
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}

// halve FILE cuts off the second half of a file.
func halve(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(os.Truncate(ts.MkAbs(args[0]), int64(len(ts.ReadFile(args[0]))/2)))
}

// A folder is a scratch folder in which to run bmstream.
type folder struct {
	*testing.T
	dir string
}

func newFolder(t *testing.T) folder { return folder{t, t.TempDir()} }

func (f folder) command(args ...string) *exec.Cmd {
	command := exec.CommandContext(f.Context(), "bmstream", args...)
	command.Dir = f.dir
	return command
}

// expect runs bmstream, which must end with code, and returns its standard error.
func (f folder) expect(code int, args ...string) string {
	f.Helper()
	var stderr bytes.Buffer
	command := f.command(args...)
	command.Stderr = &stderr
	if err := command.Run(); command.ProcessState.ExitCode() != code {
		f.Fatalf("bmstream %v: %v, want exit code %d\n%s", args, err, code, &stderr)
	}
	return stderr.String()
}

// solve runs bmstream run, which must certify, and returns its report.
func (f folder) solve(args ...string) report.Report {
	f.Helper()
	f.expect(0, append([]string{"run", "--report", "run.json"}, args...)...)
	return f.report()
}

func (f folder) report() (r report.Report) {
	f.Helper()
	if err := json.Unmarshal([]byte(f.read("run.json")), &r); err != nil {
		f.Fatal(err)
	}
	return r
}

func (f folder) read(name string) string {
	f.Helper()
	content, err := os.ReadFile(filepath.Join(f.dir, name))
	if err != nil {
		f.Fatal(err)
	}
	return string(content)
}

func (f folder) write(name, content string) {
	f.Helper()
	if err := os.WriteFile(filepath.Join(f.dir, name), []byte(content), 0o666); err != nil {
		f.Fatal(err)
	}
}
