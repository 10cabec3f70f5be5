package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// A lab holds the programs and the inputs.
type lab struct {
	settings
	folder string
	built  map[string]bool // whether each peer that was tried could be built

	// A run of ours that is not certified fails the benchmark only at its end, so
	// that it does not cost the other figures.
	uncertified *[]error
}

func (l *lab) path(name string) string { return filepath.Join(l.folder, name) }

func (l *lab) has(p part) bool { return !slices.Contains(l.without, p) }

func (l *lab) wants(family string) bool {
	return l.families == nil || slices.Contains(l.families, family)
}

// once is the same lab with one run of each contender.
func (l *lab) once() *lab {
	once := *l
	once.runs = 1
	return &once
}

// execute runs a command, discards its output, and fails unless it exits 0. The
// state is nil only if it did not start.
func execute(command ...string) (*os.ProcessState, error) {
	process := exec.Command(command[0], command[1:]...)
	var messages strings.Builder
	process.Stderr = &messages
	if err := process.Run(); err != nil {
		return process.ProcessState, fmt.Errorf("%s: %w\n%s", strings.Join(command, " "), err, &messages)
	}
	return process.ProcessState, nil
}

func (l *lab) build() error {
	_, err := execute("go", "build", "-o", l.folder, "./cmd/bmstream", "./bench/internal/contender", "./bench/internal/renumber", "./bench/internal/rewrite")
	return err
}

// buildPeer runs the commands that build a peer when it is first needed, and
// reports whether it is there. If not, it says why, once.
func (l *lab) buildPeer(name, needs string, commands ...[]string) bool {
	if built, tried := l.built[name]; tried {
		return built
	}
	for _, command := range commands {
		if _, err := execute(command...); err != nil {
			fmt.Fprintf(os.Stderr, "%s is left out: it needs %s.\n%v\n", name, needs, err)
			l.built[name] = false
			return false
		}
	}
	l.built[name] = true
	return true
}
