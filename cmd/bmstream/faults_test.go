//go:build unix

package main

import (
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"github.com/bmstream/bmstream/state"
)

// startOnOpenPipe starts a run and returns once it is reading from a pipe that
// never ends.
func (f folder) startOnOpenPipe(args ...string) *exec.Cmd {
	f.Helper()
	command := f.command(append([]string{"run", "-", "--temp-dir", "."}, args...)...)
	pipe, err := command.StdinPipe()
	if err != nil {
		f.Fatal(err)
	}
	if err := command.Start(); err != nil {
		f.Fatal(err)
	}
	// This is more than a pipe holds. It fails only if the run has ended already.
	_, _ = io.WriteString(pipe, "src,dst,weight,note\n"+strings.Repeat("1,2,3,x\n", 1<<18))
	return command
}

func (f folder) expectFiles(want string) {
	f.Helper()
	entries, err := os.ReadDir(f.dir)
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	if got := strings.Join(names, " "); got != want || err != nil {
		f.Errorf("the folder holds %q (%v), want %q", got, err, want)
	}
}

func (f folder) expectExit(command *exec.Cmd, code int) {
	f.Helper()
	if err := command.Wait(); command.ProcessState.ExitCode() != code {
		f.Fatalf("%v, want exit code %d", err, code)
	}
}

func TestSignalsLeaveNothingBehind(t *testing.T) {
	for signal, code := range map[syscall.Signal]int{syscall.SIGINT: 130, syscall.SIGTERM: 143} {
		t.Run(signal.String(), func(t *testing.T) {
			t.Parallel()
			f := newFolder(t)
			f.write("pairs.csv", "earlier")
			command := f.startOnOpenPipe("--out", "pairs.csv", "--report", "run.json")
			if err := command.Process.Signal(signal); err != nil {
				t.Fatal(err)
			}
			f.expectExit(command, code)
			f.expectFiles("pairs.csv")
			if got := f.read("pairs.csv"); got != "earlier" {
				t.Errorf("the earlier output became %q", got)
			}
		})
	}
}

func TestTimeRunsOutOnASilentPipe(t *testing.T) {
	t.Parallel()
	f := newFolder(t)
	f.write("pairs.cert", "earlier")
	f.expectExit(f.startOnOpenPipe("--time-limit", "200ms", "--keep", "note",
		"--out", "pairs.csv", "--certificate", "pairs.cert", "--report", "run.json", "--report", "run.html"), 3)
	f.expectFiles("pairs.cert pairs.csv run.html run.json")
	if got := f.read("pairs.csv") + f.read("pairs.cert"); got != "src,dst,weight,count,note\nearlier" {
		t.Errorf("the matching and certificate are %q", got)
	}
	if r := f.report(); r.Certified || r.Ratio != 0 || r.Stop != state.StopTimeLimit || r.UpperBound < 3 {
		t.Errorf("report: %+v", r)
	}
}

func TestClosedPipeEndsQuietlyAndPublishesNothing(t *testing.T) {
	f := newFolder(t)
	f.write("edges.csv", "1,2,3\n")
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer writer.Close()
	reader.Close()
	for _, line := range []string{"run edges.csv --certificate pairs.cert", "gen uniform", "convert edges.csv -", "inspect edges.csv", "completion bash"} {
		var stderr strings.Builder
		command := f.command(strings.Fields(line + " -q --temp-dir .")...)
		command.Stdout, command.Stderr = writer, &stderr
		if err := command.Start(); err != nil {
			t.Fatal(err)
		}
		f.expectExit(command, 141)
		f.expectFiles("edges.csv")
		if stderr.Len() > 0 {
			t.Errorf("%s: %s", line, &stderr)
		}
	}
}

// A limit on the size of files fails a write part of the way, as a full disk does.
func TestFailedWriteKeepsEarlierOutputs(t *testing.T) {
	f := newFolder(t)
	f.expect(0, "gen", "uniform", "--out", "edges.bms")
	f.expect(0, "gen", "uniform", "--out", "edges.csv")
	f.write("pairs.csv", "earlier")
	for input, want := range map[string]string{"edges.bms": "cannot write pairs.csv", "edges.csv": "temporary"} {
		command := exec.Command("sh", "-c", "ulimit -f 8 && exec bmstream run --temp-dir . -o pairs.csv --report run.json "+input)
		command.Dir = f.dir
		message, err := command.CombinedOutput()
		if command.ProcessState.ExitCode() != 1 || !strings.Contains(string(message), want) {
			t.Errorf("%s: %v\n%s", input, err, message)
		}
		f.expectFiles("edges.bms edges.csv pairs.csv")
		if got := f.read("pairs.csv"); got != "earlier" {
			t.Errorf("the earlier output became %.40q", got)
		}
	}
}
