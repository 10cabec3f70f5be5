// Command bench measures bmstream against its peers and prints Markdown tables.
// Run it from the root of the project:
//
//	go run ./bench -size full
//
// Each contender is a whole process. The contenders on one input take turns, and
// the figures are medians. The results are checked too, and a wrong one is a
// failure; a slow one is not.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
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
	{"suitor", againstSuitor},
	{"text", againstOnePass},
	{"lemon", againstLemon},
	{"arrow", fromArrow},
	{"rows", tenTimesTheRows},
	{"tight", tightDelta},
	{"billion", billionRows},
}

func main() {
	sizeName := flag.String("size", "quick", "quick or full")
	only := flag.String("suites", "suitor,text,lemon,arrow,rows,tight", "the suites to run; there is also billion")
	families := flag.String("families", "uniform,rmat,geometric,product,ascending", "the families of the large graphs")
	runs := flag.Int("runs", 0, "runs of each contender (default 1 for quick and 3 for full; the slowest cases run once)")
	folder := flag.String("temp-dir", "", "where to put the inputs: 4 GB for full, 10 GB for billion")
	flag.Parse()
	if err := run(*sizeName, strings.Split(*only, ","), strings.Split(*families, ","), *runs, *folder); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(sizeName string, names, families []string, runs int, folder string) (err error) {
	size, ok := sizes[sizeName]
	if !ok {
		return fmt.Errorf("no size %q", sizeName)
	}
	if runs > 0 {
		size.runs = runs
	}
	var chosen []suite
	for _, name := range names {
		i := slices.IndexFunc(suites, func(s suite) bool { return s.name == name })
		if i < 0 {
			return fmt.Errorf("no suite %q", name)
		}
		chosen = append(chosen, suites[i])
	}
	l := &lab{size: size, families: families}
	if l.folder, err = os.MkdirTemp(folder, "bmstream-bench-"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(l.folder)) }()
	if err := l.build(); err != nil {
		return err
	}
	fmt.Printf("%s/%s, %d cores, %s, median of %d\n", runtime.GOOS, runtime.GOARCH, runtime.GOMAXPROCS(0), runtime.Version(), size.runs)
	for _, s := range chosen {
		if err := s.run(l); err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
	}
	return nil
}
