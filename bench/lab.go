package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/bmstream/bmstream/formats/report"
)

// A lab holds the programs and the inputs.
type lab struct {
	size
	families []string // of the large graphs
	folder   string
}

func (l *lab) path(name string) string { return filepath.Join(l.folder, name) }

// execute runs a command, discards its output, and fails unless it exits 0.
func execute(command ...string) (*os.ProcessState, error) {
	process := exec.Command(command[0], command[1:]...)
	var messages strings.Builder
	process.Stderr = &messages
	if err := process.Run(); err != nil {
		return nil, fmt.Errorf("%s: %w\n%s", strings.Join(command, " "), err, &messages)
	}
	return process.ProcessState, nil
}

func (l *lab) build() error {
	_, err := execute("go", "build", "-o", l.folder, "./cmd/bmstream", "./bench/internal/contender", "./bench/internal/rewrite")
	return err
}

// A graph is an input, at full size.
type graph struct {
	family         string
	vertices, rows int64
	extension      string
	flags          []string
}

// with generates a graph, passes its path to use, and deletes it.
func (l *lab) with(g graph, use func(input string) error) error {
	vertices, rows := strconv.FormatInt(g.vertices/l.divisor, 10), strconv.FormatInt(g.rows/l.divisor, 10)
	input := l.path(g.family + "-" + rows + g.extension)
	command := []string{l.path("bmstream"), "gen", g.family, "--vertices", vertices, "--edges", rows, "--seed", "1", "--out", input}
	if _, err := execute(append(command, g.flags...)...); err != nil {
		return err
	}
	return errors.Join(use(input), os.Remove(input))
}

type contender struct {
	name    string
	command []string // writes a JSON report to the lab's report path
}

func (l *lab) report() string { return l.path("report.json") }

func (l *lab) bmstream(name, input string, flags ...string) contender {
	return contender{name, append([]string{l.path("bmstream"), "run", input, "--quiet", "--report", l.report()}, flags...)}
}

func (l *lab) baseline(name, b, input string) contender {
	return contender{name, []string{l.path("contender"), name, b, input, l.report()}}
}

// An outcome is a contender's median run, with the median of its peak memory.
type outcome struct {
	name string
	report.Report
	seconds, bytes float64
}

// race runs the contenders of one problem in turn, and checks that none of them
// outweighs a bound that another proved.
func (l *lab) race(contenders ...contender) ([]outcome, error) {
	runs := make([][]outcome, len(contenders))
	for range l.runs {
		for i, c := range contenders {
			start := time.Now()
			process, err := execute(c.command...)
			if err != nil {
				return nil, err
			}
			run := outcome{name: c.name, seconds: time.Since(start).Seconds(), bytes: peakBytes(process)}
			text, err := os.ReadFile(l.report())
			if err = errors.Join(err, json.Unmarshal(text, &run.Report)); err != nil {
				return nil, err
			}
			runs[i] = append(runs[i], run)
		}
	}
	medians := make([]outcome, len(contenders))
	for i, runs := range runs {
		slices.SortFunc(runs, func(a, b outcome) int { return cmp.Compare(a.seconds, b.seconds) })
		medians[i] = runs[len(runs)/2]
		slices.SortFunc(runs, func(a, b outcome) int { return cmp.Compare(a.bytes, b.bytes) })
		medians[i].bytes = runs[len(runs)/2].bytes
	}
	for _, prover := range medians {
		for _, other := range medians {
			if prover.Certified && other.Weight > prover.UpperBound*(1+1e-9) {
				return nil, fmt.Errorf("%s has weight %v, above the bound %v of %s", other.name, other.Weight, prover.UpperBound, prover.name)
			}
		}
	}
	return medians, nil
}

func heading(title string) {
	fmt.Printf("\n### %s\n\n| Graph | Contender | Seconds | MB | Passes | Weight | Proven | Ratios |\n|---|---|--:|--:|--:|--:|--:|---|\n", title)
}

func (o outcome) print(graph, ratios string) {
	proven := ""
	if o.Certified {
		proven = fmt.Sprintf("%.4f", o.Ratio)
	}
	fmt.Printf("| %s | %s | %.2f | %.0f | %d | %.6g | %s | %s |\n", graph, o.name, o.seconds, o.bytes/1e6, o.Passes, o.Weight, proven, ratios)
}
