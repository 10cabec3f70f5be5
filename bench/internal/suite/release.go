package suite

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bmstream/bmstream/bench/internal/process"
)

type release struct {
	commit string
	basic  bool // it has neither --exact nor constraints
}

// releases has the oldest first. scripts/check-api.sh reads their commits from here.
var releases = []release{
	{commit: "d79f085", basic: true},
	{commit: "54f9535"},
}

func (r release) solves(c contender) bool {
	return !r.basic || !c.hasMinimums && !slices.ContainsFunc(c.problem, func(flag string) bool {
		return flag == "--exact" || flag == "--minimize" || flag == "--fill"
	})
}

func (l *lab) hasRelease(r release) bool {
	archive, source := l.path("release.tar"), r.commit+"-source"
	return l.has(releasePart) && l.buildPeer("Release "+r.commit, "that commit in this clone, and tar",
		[]string{"git", "archive", "--prefix", source + "/", "--output", archive, r.commit},
		[]string{"tar", "-xf", archive, "-C", l.folder},
		[]string{"go", "build", "-C", l.path(source), "-buildvcs=false", "-o", l.path(r.commit), "./cmd/bmstream"})
}

// inRelease is a run of ours made by a release instead, on the given input. Some
// jobs stall a release, so it has a time limit.
func (l *lab) inRelease(r release, c contender, input string) contender {
	old := contender{name: "release " + r.commit, role: peerRole, command: slices.Clone(c.command)}
	old.command[0], old.command[slices.Index(c.command, c.problem[0])] = l.path(r.commit), input
	if c.role == infeasibleRole {
		old.role = infeasibleRole
	}
	return old.within(l.timeLimit)
}

// inReleases returns a run of ours in each release that can solve it, if the suite asks for that.
func (l *lab) inReleases(c contender) (olds []contender, err error) {
	if !l.suite.besideReleases || c.problem == nil || c.role == twinRole {
		return nil, nil
	}
	for _, r := range releases {
		if !r.solves(c) || !l.hasRelease(r) {
			continue
		}
		input, err := l.releaseCopy(r, c.problem[0])
		if err != nil {
			return nil, err
		}
		olds = append(olds, l.inRelease(r, c, input))
	}
	return olds, nil
}

// releaseCopy returns an input as the release writes it, since its .bms files may
// differ from ours. The copy lies beside the input, and is deleted with it.
func (l *lab) releaseCopy(r release, input string) (string, error) {
	if filepath.Ext(input) != ".bms" {
		return input, nil
	}
	g, copied, arrow := l.graphs[input], input+"."+r.commit+".bms", input+".arrow"
	if _, err := os.Stat(copied); err == nil {
		return copied, nil
	}
	convert := []string{l.path(r.commit), "convert", arrow, copied}
	if slices.Contains(g.flags, "--bipartite") {
		convert = append(convert, "--bipartite")
	}
	if err := l.generate(g, arrow); err != nil {
		return "", err
	}
	return copied, errors.Join(process.Run(convert...), os.Remove(arrow))
}

func (l *lab) scoreAgainstReleases(o outcome) {
	if o.releases == nil {
		return
	}
	job := []string{o.name + ":"}
	for _, argument := range o.command[slices.Index(o.command, o.problem[0]):] {
		job = append(job, filepath.Base(argument))
	}
	best := fastest(o.releases)
	l.scores.add("Our time / the faster release's", aim{most: 1.1}, score{strings.Join(job, " "), o.seconds / best.seconds, best.gaveUp, o.gaveUp})
}

func (o outcome) printReleases() {
	for _, old := range o.releases {
		ratios := "the slower release"
		if old.name == fastest(o.releases).name {
			ratios = fmt.Sprintf("to %s: %s", o.name, old.ratiosTo(o))
		}
		old.print("", ratios)
	}
}
