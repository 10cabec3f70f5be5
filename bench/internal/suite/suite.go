// Package suite holds the benchmark's suites, and the races and tables that they share.
package suite

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
)

type suite struct {
	name string
	run  func(*lab) error

	besideReleases bool // each job also runs in every release that can solve it
	onRequest      bool // it runs only if -suites names it
}

var suites = []suite{
	{name: "shapes", run: sparseShapes},
	{name: "dense", run: denseShapes},
	{name: "limits", run: limits},
	{name: "tactics", run: tactics, onRequest: true},
	{name: "jobs", run: twoSidedJobs, besideReleases: true},
	{name: "general", run: generalJobs, besideReleases: true},
	{name: "constraints", run: constrainedJobs, besideReleases: true},
	{name: "scale", run: marketAtScale, besideReleases: true},
	{name: "exact-large", run: exactAtScale, besideReleases: true},
	{name: "market-arrow", run: marketFromArrow, besideReleases: true},
	{name: "suitor", run: againstSuitor, besideReleases: true},
	{name: "text", run: againstOnePass, besideReleases: true},
	{name: "lemon", run: againstLemonMatching, besideReleases: true},
	{name: "arrow", run: fromArrow, besideReleases: true},
	{name: "rows", run: tenTimesTheRows, besideReleases: true},
	{name: "tight", run: tightDelta, besideReleases: true},
	{name: "real", run: realGraphs, besideReleases: true, onRequest: true},
	{name: "billion", run: billionRows, besideReleases: true, onRequest: true},
}

// Run builds the programs and runs the chosen suites.
func Run(s Settings) (err error) {
	l := &lab{Settings: s, built: map[string]bool{}, graphs: map[string]graph{}, failures: new([]error)}
	if l.folder, err = os.MkdirTemp(s.tempDir, "bmstream-bench-"); err != nil {
		return err
	}
	defer func() { err = errors.Join(errors.Join(*l.failures...), err, os.RemoveAll(l.folder)) }()
	if err := l.build(); err != nil {
		return err
	}
	fmt.Printf("%s/%s, %d cores, %s, median of %d\n", runtime.GOOS, runtime.GOARCH, runtime.GOMAXPROCS(0), runtime.Version(), s.runs)
	for _, name := range s.suites {
		l.suite, l.scores = suites[slices.IndexFunc(suites, func(s suite) bool { return s.name == name })], &scores{}
		if err := l.suite.run(l); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		l.scores.print()
	}
	return nil
}
