//go:build unix

package main

import (
	"bufio"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// kill runs bmstream and kills it a delay after it has printed so many lines.
func (f folder) kill(lines int, delay time.Duration, args ...string) {
	f.Helper()
	command := f.command(args...)
	stderr, err := command.StderrPipe()
	if err != nil {
		f.Fatal(err)
	}
	if err := command.Start(); err != nil {
		f.Fatal(err)
	}
	for scanner := bufio.NewScanner(stderr); lines > 0 && scanner.Scan(); {
		lines--
	}
	time.Sleep(delay)
	// Both fail or not by whether the run ended first.
	_ = command.Process.Kill()
	_ = command.Wait()
}

func TestKilledRunsResumeToTheSameBytes(t *testing.T) {
	f := newFolder(t)
	f.expect(0, "gen", "product", "--vertices", "1000", "--edges", "420000", "--max-capacity", "2", "--out", "edges.csv")
	outputs := []string{"pairs.csv", "pairs.cert", "prices.csv"}
	flags := []string{"edges.csv", "--b", "2", "--delta", "0.005", "--out", outputs[0], "--certificate", outputs[1], "--prices", outputs[2]}
	unbroken := f.solve(flags...)
	if unbroken.Passes < 4 {
		t.Fatalf("a run of %d passes is too short to test resuming", unbroken.Passes)
	}
	want := map[string]string{}
	for _, name := range outputs {
		want[name] = f.read(name)
	}
	args := append([]string{"run", "--checkpoint", "saved", "--temp-dir", "."}, flags...)
	moments, resumed := 30, 0
	if testing.Short() {
		moments = unbroken.Passes + 1
	}
	random := rand.New(rand.NewPCG(6, 1))
	for moment := range moments {
		for _, name := range outputs {
			if err := os.Remove(filepath.Join(f.dir, name)); err != nil {
				t.Fatal(err)
			}
		}
		// The moments fall in each pass in turn, and then in the writing.
		lines, seconds := moment%(unbroken.Passes+1), 0.005
		if lines < unbroken.Passes {
			seconds += unbroken.History[lines].Seconds
		}
		f.kill(lines, time.Duration(random.Float64()*seconds*float64(time.Second)), args...)
		for _, name := range outputs {
			if got, err := os.ReadFile(filepath.Join(f.dir, name)); err == nil && string(got) != want[name] {
				t.Fatalf("moment %d: the kill left a partial %s", moment, name)
			}
		}
		log := f.expect(0, args...)
		if strings.Contains(log, "warning") {
			t.Errorf("moment %d: %s", moment, log)
		}
		resumed += strings.Count(log, "found a checkpoint")
		for _, name := range outputs {
			if f.read(name) != want[name] {
				t.Fatalf("moment %d: %s differs from that of an unbroken run", moment, name)
			}
		}
	}
	t.Logf("%d of %d runs of %d passes resumed from a checkpoint", resumed, moments, unbroken.Passes)
	if resumed == 0 {
		t.Error("no run resumed")
	}
}
