// Package shapes makes everyday jobs whose options are neighbours in space, in time
// or in a score, and dense matrices. Unlike those of package gen, a job is held in
// memory, and comes with the problem that is to be solved on it.
//
// At scale 1 a sparse shape has 2 to 3 M rows and a dense one 25 M. Weights are whole.
package shapes

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

// A Fill is a value of --fill.
type Fill string

const (
	FillNone Fill = ""
	FillSrc  Fill = "src"
	FillAll  Fill = "all"
	FillMost Fill = "most"
)

// Rules are the part of a problem that is not about single vertices.
type Rules struct {
	Fill      Fill
	Minimize  bool
	Unlimited bool // an edge may be used any number of times
}

var (
	cheapestMost    = Rules{Fill: FillMost, Minimize: true}
	cheapestPerfect = Rules{Fill: FillAll, Minimize: true}
)

type row struct {
	src, dst int32
	weight   int64
}

// A Job is a graph and its problem. Each side has its own ids, from 0.
type Job struct {
	Rules
	rows []row
	b    [][]int // by side and id; one side means one population
}

func (j *Job) add(src, dst int, weight float64) {
	j.rows = append(j.rows, row{int32(src), int32(dst), int64(math.RoundToEven(weight))})
}

// same is a side of n vertices with the same b.
func same(n, b int) []int { return slices.Repeat([]int{b}, n) }

type shape struct {
	name  string
	dense bool
	make  func(r random, scale float64) Job
}

var shapes = []shape{
	{"strata", false, strata},
	{"caliper", false, caliper},
	{"trips", false, trips},
	{"taxis", false, taxis},
	{"depots", false, depots},
	{"fallback", false, fallback},
	{"bids", false, bids},
	{"qualities", false, qualities},
	{"pairs", false, pairs},
	{"regular", false, regular},
	{"ratings", false, ratings},
	{"grid", false, grid},
	{"hubs", false, hubs},
	{"denseline", true, denseLine},
	{"denseproduct", true, denseProduct},
	{"denserandom", true, denseRandom},
	{"denseplane", true, densePlane},
}

func names(dense bool) (names []string) {
	for _, s := range shapes {
		if s.dense == dense {
			names = append(names, s.name)
		}
	}
	return names
}

// Sparse lists the shapes that have a few rows for each vertex.
func Sparse() []string { return names(false) }

// Dense lists the shapes that are square matrices.
func Dense() []string { return names(true) }

// Names lists all that New accepts.
func Names() []string { return append(Sparse(), Dense()...) }

// The least scales leave each vertex enough others to choose from.
const leastScale, leastDenseScale = 0.004, 1e-6

// New makes a job whose rows grow in proportion to the scale.
func New(name string, scale float64, seed uint64) (Job, error) {
	i := slices.IndexFunc(shapes, func(s shape) bool { return s.name == name })
	if i < 0 {
		return Job{}, fmt.Errorf("no shape %q; there are %v", name, Names())
	}
	least := leastScale
	if shapes[i].dense {
		least = leastDenseScale
	}
	if !(scale >= least) {
		return Job{}, fmt.Errorf("%s needs a scale of at least %v", name, least)
	}
	return shapes[i].make(random{rand.New(rand.NewPCG(seed, 0))}, scale), nil
}

// Shuffle puts the rows in a random order.
func (j *Job) Shuffle(seed uint64) {
	rand.New(rand.NewPCG(seed, 1)).Shuffle(len(j.rows), func(a, b int) { j.rows[a], j.rows[b] = j.rows[b], j.rows[a] })
}

func scaled(full int, scale float64) int { return int(math.Round(float64(full) * scale)) }
