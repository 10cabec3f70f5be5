package suite

import (
	"errors"
	"flag"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/bmstream/bmstream/bench/gen"
	"github.com/bmstream/bmstream/bench/internal/shapes"
)

// A size scales the graphs down from those of the full benchmark.
type size struct {
	divisor           int64
	runs              int
	scale, denseScale float64 // of the shapes
}

var sizes = map[string]size{"quick": {200, 1, 0.005, 0.0005}, "full": {1, 3, 1, 1}}

// A part is something that -without can leave out.
type part string

const (
	lemonPart     part = "lemon"
	orToolsPart   part = "ortools"
	potPart       part = "pot"
	releasePart   part = "release"
	suitorPart    part = "suitor"
	finePart      part = "fine" // delta 0.001
	exactPart     part = "exact"
	shuffledPart  part = "shuffled"
	oneThreadPart part = "one-thread"
	oneSidedPart  part = "one-sided" // without --bipartite
	verifyPart    part = "verify"
)

// extras are the parts that -only-releases leaves out.
var extras = []part{lemonPart, orToolsPart, potPart, suitorPart, finePart, shuffledPart, oneThreadPart, oneSidedPart, verifyPart}

// Settings are what the flags choose.
type Settings struct {
	size
	suites        []string
	families      []string // nil for each suite's own
	tactics       []string // nil for all
	without       []part
	seed          uint64 // of the shapes
	shuffledPeers bool
	lemonCap      time.Duration
	timeLimit     time.Duration
	python        string
	tempDir       string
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

// ParseFlags reads the command line.
func ParseFlags() (s Settings, err error) {
	var names, usual []string
	for _, suite := range suites {
		if names = append(names, suite.name); !suite.onRequest {
			usual = append(usual, suite.name)
		}
	}
	sizeName := flag.String("size", "quick", "quick or full")
	listFlag("suites", &s.suites, names, "the suites to run (default: all but tactics, real and billion)")
	listFlag("families", &s.families, append(gen.Families(), shapes.Names()...), "the families and shapes to run (default: each suite's own)")
	listFlag("without", &s.without, append([]part{releasePart, exactPart}, extras...), "what to leave out")
	flag.Func("tactics", "the tactics to measure, as a comma-separated `list` (default: all)", func(list string) error {
		s.tactics = strings.Split(list, ",")
		return nil
	})
	onlyReleases := flag.Bool("only-releases", false,
		"leave out other solvers, variants and verify; the suites default to jobs, general, constraints, suitor and lemon")
	runs := flag.Int("runs", 0, "runs of each contender (default 1 for quick and 3 for full; the slowest cases run once)")
	scale := flag.Float64("scale", 0, "the shapes' rows, as a share of their full size (default: that of -size)")
	flag.Uint64Var(&s.seed, "seed", 1, "the shapes' seed")
	flag.BoolVar(&s.shuffledPeers, "shuffled-peers", false, "give the peers the shuffled file of a shape too")
	flag.DurationVar(&s.lemonCap, "lemon-cap", 15*time.Minute, "how long one solver of LEMON, OR-Tools or POT may take")
	flag.DurationVar(&s.timeLimit, "time-limit", time.Minute, "the --time-limit of releases, and of our runs in shapes, dense, limits and tactics")
	flag.StringVar(&s.python, "python", "python3", "the `interpreter` that has "+pythonFolder+"requirements.txt installed")
	flag.StringVar(&s.tempDir, "temp-dir", "", "where to put the inputs: 4 GB for full and 10 GB for billion, and about four times that with the releases")
	flag.Parse()
	var known bool
	if s.size, known = sizes[*sizeName]; !known {
		return s, fmt.Errorf("no size %q", *sizeName)
	}
	if min(s.lemonCap, s.timeLimit) < time.Millisecond {
		return s, errors.New("-lemon-cap and -time-limit must be at least 1ms")
	}
	if *runs > 0 {
		s.runs = *runs
	}
	if *scale != 0 {
		s.scale, s.denseScale = *scale, *scale
	}
	if *onlyReleases {
		s.without, usual = append(s.without, extras...), []string{"jobs", "general", "constraints", "suitor", "lemon"}
	}
	if s.suites == nil {
		s.suites = usual
	}
	return s, nil
}
