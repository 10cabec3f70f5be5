// Command bench measures bmstream against its peers and prints Markdown tables.
// Run it from the root of the project:
//
//	go run ./bench -size full
//	go run ./bench -size full -suites jobs -families market,offers -without lemon,release
//
// Each contender is a whole process. The contenders on one input take turns, and
// the figures are medians. Ratios are to the first row of the same graph. The
// results are checked too, and a wrong or uncertified one is a failure; a slow
// one is not.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/bmstream/bmstream/bench/gen"
)

// A size scales the graphs down from those of the full benchmark.
type size struct {
	divisor int64
	runs    int
}

var sizes = map[string]size{"quick": {200, 1}, "full": {1, 3}}

type suite struct {
	name string
	run  func(*lab) error
}

var suites = []suite{
	{"jobs", twoSidedJobs},
	{"general", generalJobs},
	{"constraints", constrainedJobs},
	{"scale", marketAtScale},
	{"exact-large", exactAtScale},
	{"market-arrow", marketFromArrow},
	{"suitor", againstSuitor},
	{"text", againstOnePass},
	{"lemon", againstLemonMatching},
	{"arrow", fromArrow},
	{"rows", tenTimesTheRows},
	{"tight", tightDelta},
	{"real", realGraphs},
	{"billion", billionRows},
}

// A part is something that -without can leave out.
type part string

const (
	lemonPart     part = "lemon"
	releasePart   part = "release"
	suitorPart    part = "suitor"
	finePart      part = "fine" // delta 0.001
	exactPart     part = "exact"
	shuffledPart  part = "shuffled"
	oneThreadPart part = "one-thread"
	oneSidedPart  part = "one-sided" // without --bipartite
	verifyPart    part = "verify"
)

var parts = []part{lemonPart, releasePart, suitorPart, finePart, exactPart, shuffledPart, oneThreadPart, oneSidedPart, verifyPart}

// settings are what the flags choose.
type settings struct {
	size
	suites   []string
	families []string // nil for each suite's own
	without  []part
	lemonCap time.Duration
	tempDir  string
}

// listFlag defines a flag whose value is some of the choices, with commas between.
func listFlag[T ~string](name string, target *[]T, choices []T, help string) {
	flag.Func(name, fmt.Sprintf("%s; a comma-separated `list` from %v", help, choices), func(list string) error {
		*target = nil
		for item := range strings.SplitSeq(list, ",") {
			if !slices.Contains(choices, T(item)) {
				return fmt.Errorf("there is no %q", item)
			}
			*target = append(*target, T(item))
		}
		return nil
	})
}

func parseFlags() (s settings, err error) {
	var names []string
	for _, suite := range suites {
		names = append(names, suite.name)
	}
	s.suites = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == "real" || name == "billion" })
	sizeName := flag.String("size", "quick", "quick or full")
	listFlag("suites", &s.suites, names, "the suites to run (default: all but real and billion)")
	listFlag("families", &s.families, gen.Families(), "the families to run (default: each suite's own)")
	listFlag("without", &s.without, parts, "what to leave out")
	runs := flag.Int("runs", 0, "runs of each contender (default 1 for quick and 3 for full; the slowest cases run once)")
	flag.DurationVar(&s.lemonCap, "lemon-cap", 15*time.Minute, "how long one of LEMON's solvers may take")
	flag.StringVar(&s.tempDir, "temp-dir", "", "where to put the inputs: 4 GB for full, 10 GB for billion")
	flag.Parse()
	var known bool
	if s.size, known = sizes[*sizeName]; !known {
		return s, fmt.Errorf("no size %q", *sizeName)
	}
	if s.lemonCap < time.Millisecond {
		return s, errors.New("-lemon-cap must be at least 1ms")
	}
	if *runs > 0 {
		s.runs = *runs
	}
	return s, nil
}

func main() {
	s, err := parseFlags()
	if err == nil {
		err = run(s)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(s settings) (err error) {
	l := &lab{settings: s, built: map[string]bool{}, uncertified: new([]error)}
	if l.folder, err = os.MkdirTemp(s.tempDir, "bmstream-bench-"); err != nil {
		return err
	}
	defer func() { err = errors.Join(errors.Join(*l.uncertified...), err, os.RemoveAll(l.folder)) }()
	if err := l.build(); err != nil {
		return err
	}
	fmt.Printf("%s/%s, %d cores, %s, median of %d\n", runtime.GOOS, runtime.GOARCH, runtime.GOMAXPROCS(0), runtime.Version(), s.runs)
	for _, name := range s.suites {
		chosen := suites[slices.IndexFunc(suites, func(s suite) bool { return s.name == name })]
		if err := chosen.run(l); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return nil
}
