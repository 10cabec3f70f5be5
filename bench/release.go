package main

import (
	"os"
	"slices"
)

const (
	releaseCommit = "d79f085"

	// Some workloads stall the release, which then reports how far it came.
	releaseTimeLimit = "60s"
)

func (l *lab) hasRelease() bool {
	archive, source := l.path("release.tar"), l.path("release-source")
	return l.has(releasePart) && l.buildPeer("The release", "commit "+releaseCommit+" in this clone, and tar",
		[]string{"git", "archive", "--prefix", "release-source/", "--output", archive, releaseCommit},
		[]string{"tar", "-xf", archive, "-C", l.folder},
		[]string{"go", "build", "-C", source, "-buildvcs=false", "-o", l.path("release"), "./cmd/bmstream"})
}

// withReleaseCopy passes use the graph as the release writes it, since its .bms
// files may differ from ours. The path is empty if the release is left out.
func (l *lab) withReleaseCopy(g graph, use func(input string) error) error {
	if !l.hasRelease() {
		return use("")
	}
	return l.withFile(g.family+".bms", func(input string) error {
		arrow := input + ".arrow"
		convert := []string{l.path("release"), "convert", arrow, input}
		if slices.Contains(g.flags, "--bipartite") {
			convert = append(convert, "--bipartite")
		}
		if err := l.generate(g, arrow); err != nil {
			return err
		}
		if _, err := execute(convert...); err != nil {
			return err
		}
		if err := os.Remove(arrow); err != nil {
			return err
		}
		return use(input)
	})
}

func (l *lab) release(input string, flags ...string) []contender {
	if !l.hasRelease() {
		return nil
	}
	command := []string{l.path("release"), "run", input, "--quiet", "--report", l.report(), "--time-limit", releaseTimeLimit}
	return []contender{{name: "release " + releaseCommit, role: peerRole, command: append(command, flags...)}}
}
