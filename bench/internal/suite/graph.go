package suite

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/bmstream/bmstream/bench/internal/process"
)

type shape struct{ vertices, rows int64 }

// scaled shrinks a shape of the full benchmark to the lab's size.
func (l *lab) scaled(full shape) shape {
	return shape{full.vertices / l.divisor, full.rows / l.divisor}
}

// A graph is an input that gen can write.
type graph struct {
	family string
	shape
	extension string
	flags     []string
}

// as is the same graph in another file.
func (g graph) as(extension string, flags ...string) graph {
	g.extension, g.flags = extension, slices.Concat(g.flags, flags)
	return g
}

// withFile passes use a path of its own, and deletes the file afterwards.
func (l *lab) withFile(name string, use func(path string) error) error {
	folder, err := os.MkdirTemp(l.folder, "")
	if err != nil {
		return err
	}
	return errors.Join(use(filepath.Join(folder, name)), os.RemoveAll(folder))
}

func (l *lab) generate(g graph, path string) error {
	return process.Run(append([]string{
		l.path("bmstream"), "gen", g.family, "--vertices", strconv.FormatInt(g.vertices, 10),
		"--edges", strconv.FormatInt(g.rows, 10), "--seed", "1", "--out", path,
	}, g.flags...)...)
}

// with generates a graph, passes its path to use, and deletes it.
func (l *lab) with(g graph, use func(input string) error) error {
	return l.withFile(g.family+g.extension, func(input string) error {
		if err := l.generate(g, input); err != nil {
			return err
		}
		l.graphs[input] = g
		return use(input)
	})
}

// withPart is with, but passes use an empty path if the part is left out.
func (l *lab) withPart(p part, g graph, use func(input string) error) error {
	if !l.has(p) {
		return use("")
	}
	return l.with(g, use)
}

// A workload is a family that imitates a user's job. Its quick shape is given, since
// dividing vertices and rows alike would leave more rows than pairs.
type workload struct {
	family      string
	full, quick shape
	unlimited   bool     // an edge may be used any number of times
	b           []string // for one population, each b to run; none means the family's own
}

var market = workload{family: "market", full: shape{510_000, 25 * million}, quick: shape{2550, 30_000}}

var transport = workload{family: "transport", full: shape{12_500, 25 * million}, quick: shape{500, 40_000}}

var twoSidedWorkloads = []workload{
	market,
	{family: "stars", full: market.full, quick: market.quick},
	{family: "offers", full: shape{million + 20, 20 * million}, quick: shape{1520, 30_000}},
	transport,
	{family: "quotas", full: market.full, quick: market.quick},
	{family: "ranks", full: shape{802_000, 24 * million}, quick: shape{6015, 30_000}},
	{family: "shipping", full: shape{10_000, 24 * million}, quick: shape{300, 21_600}, unlimited: true},
}

// costWorkloads are solved at least cost, with every vertex full.
var costWorkloads = []workload{
	{family: "distances", full: transport.full, quick: transport.quick},
	transport,
	{family: "neighbours", full: shape{50_000, 2_500_000}, quick: shape{1000, 30_000}},
}

var generalWorkloads = []workload{
	{family: "images", full: shape{60_000, 4_400_000}, quick: shape{1000, 30_000}, b: []string{"1", "10"}},
	{family: "friends", full: shape{36_000, 15 * million}, quick: shape{1000, 30_000}, b: []string{"1", "5"}},
	{family: "social", full: shape{500_000, 20 * million}, quick: shape{1500, 30_000}},
}

func findWorkload(among []workload, family string) (workload, bool) {
	i := slices.IndexFunc(among, func(w workload) bool { return w.family == family })
	if i < 0 {
		return workload{}, false
	}
	return among[i], true
}

func isWorkload(family string) bool {
	_, found := findWorkload(slices.Concat(twoSidedWorkloads, generalWorkloads, costWorkloads), family)
	return found
}

func (l *lab) graphOf(w workload) graph {
	if l.divisor > 1 {
		return graph{family: w.family, shape: w.quick, extension: ".bms"}
	}
	return graph{family: w.family, shape: w.full, extension: ".bms"}
}

// A job is a two-sided graph with its capacities.
type job struct {
	graph            graph // with --bipartite
	input            string
	edgeCapacity     string
	srcFile, dstFile string
	bFile            string   // of both sides
	flags            []string // state the problem, with --bipartite
}

// withJob generates a two-sided graph and its tables of b.
func (l *lab) withJob(g graph, unlimited bool, use func(job) error) error {
	j := job{graph: g.as(g.extension, "--bipartite"), edgeCapacity: "1", srcFile: l.path("b-src.csv"), dstFile: l.path("b-dst.csv"), bFile: l.path("b-both.csv")}
	if unlimited {
		j.edgeCapacity = "unlimited"
	}
	return l.with(j.graph.as(g.extension, "--b-src-file", j.srcFile, "--b-dst-file", j.dstFile, "--b-file", j.bFile), func(input string) error {
		l.graphs[input] = j.graph // so that a copy leaves the tables as they are
		src, err := sideFlags("--b-src", j.srcFile)
		if err != nil {
			return err
		}
		dst, err := sideFlags("--b-dst", j.dstFile)
		if err != nil {
			return err
		}
		j.input, j.flags = input, slices.Concat([]string{"--bipartite", "--edge-capacity", j.edgeCapacity}, src, dst)
		return use(j)
	})
}

// oneSidedFlags state the same problem without --bipartite.
func (j job) oneSidedFlags() []string {
	return []string{"--b-file", j.bFile, "--edge-capacity", j.edgeCapacity}
}

// sideFlags states the b of one side as a user would: by a number if the table has
// only one, and otherwise by the table.
func sideFlags(flag, path string) ([]string, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	var only string
	lines := bufio.NewScanner(file)
	for lines.Scan(); lines.Scan(); {
		_, b, _ := strings.Cut(lines.Text(), ",")
		if only != "" && b != only {
			return []string{flag + "-file", path}, nil
		}
		only = b
	}
	if err := lines.Err(); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return []string{flag, only}, nil
}

// at adds a delta to the flags of a problem.
func at(delta string, flags []string) []string {
	return append([]string{"--delta", delta}, flags...)
}
