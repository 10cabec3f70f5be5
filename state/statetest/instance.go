// Package statetest provides small instances with known optima, and a plain
// check of an answer, for tests.
package statetest

import (
	"bufio"
	"cmp"
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
	"github.com/bmstream/bmstream/stream/streamtest"
)

// An Instance is a graph in memory, with distinct edges sorted by pair.
type Instance struct {
	B          []uint32
	Edges      []state.Edge
	Capacities []uint32 // all state.Unlimited, or none of them
}

// Random returns a seeded instance of 3 to maxVertices vertices. The seed
// modulo 4 picks its kind: plain matching, uncapacitated, simple or capacitated.
// Ties and near ties are common, since they are what needs odd sets.
func Random(seed uint64, maxVertices int) Instance {
	rng := rand.New(rand.NewPCG(seed, 1))
	n := 3 + rng.IntN(maxVertices-2)
	instance := Instance{B: make([]uint32, n)}
	maxB := []int{1, 5, 3, 5}[seed%4]
	for v := range instance.B {
		instance.B[v] = uint32(1 + rng.IntN(1+rng.IntN(maxB)))
	}
	weight := []func() float64{
		func() float64 { return 1 },
		func() float64 { return float64(1 + rng.IntN(4)) },
		func() float64 { return float64(90 + rng.IntN(11)) },
		func() float64 { return 1 - rng.Float64() },
		func() float64 { return math.Exp(2 * rng.NormFloat64()) },
	}[rng.IntN(5)]
	density, cluster := (1.5+5*rng.Float64()*rng.Float64())/float64(n), 1+2*rng.IntN(3)
	for u := range n {
		for v := u + 1; v < n; v++ {
			boost := 1.0
			if u/cluster == v/cluster && rng.IntN(8) > 0 {
				boost = float64(1 + seed/4%2)
			} else if rng.Float64() > density {
				continue
			}
			instance.Edges = append(instance.Edges, state.Edge{Pair: state.Pair{U: uint32(u), V: uint32(v)}, Weight: boost * weight()})
			instance.Capacities = append(instance.Capacities, []uint32{state.Unlimited, state.Unlimited, 1, uint32(1 + rng.IntN(3))}[seed%4])
		}
	}
	return instance
}

// Small reads small.jsonl from the folder that BMSTREAM_CORPUS names, with the
// optimum of each instance. It skips the test if the variable is unset.
func Small(t testing.TB) (instances []Instance, optima []float64) {
	t.Helper()
	folder := os.Getenv("BMSTREAM_CORPUS")
	if folder == "" {
		t.Skip("BMSTREAM_CORPUS is not set")
	}
	file, err := os.Open(filepath.Join(folder, "small.jsonl"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = file.Close() })
	for decoder := json.NewDecoder(bufio.NewReader(file)); decoder.More(); {
		var record struct {
			B       []uint32
			Edges   [][4]float64
			Optimum float64
		}
		if err := decoder.Decode(&record); err != nil {
			t.Fatal(err)
		}
		slices.SortFunc(record.Edges, func(a, b [4]float64) int {
			return cmp.Or(cmp.Compare(min(a[0], a[1]), min(b[0], b[1])), cmp.Compare(max(a[0], a[1]), max(b[0], b[1])))
		})
		instance := Instance{B: record.B}
		for _, row := range record.Edges {
			pair := state.Pair{U: uint32(min(row[0], row[1])), V: uint32(max(row[0], row[1]))}
			instance.Edges = append(instance.Edges, state.Edge{Pair: pair, Weight: row[2]})
			instance.Capacities = append(instance.Capacities, cmp.Or(uint32(row[3]), state.Unlimited))
		}
		instances, optima = append(instances, instance), append(optima, record.Optimum)
	}
	return instances, optima
}

// WorkingSet returns all the edges as a working set.
func (in Instance) WorkingSet() *state.WorkingSet {
	return state.NewWorkingSet(in.B, in.Edges, slices.Clone(in.Capacities))
}

// Source returns the edges as a source, one row each, with their problem.
func (in Instance) Source() (stream.Source, state.Problem) {
	var rows stream.Block
	for _, edge := range in.Edges {
		rows.U, rows.V, rows.Weight = append(rows.U, edge.U), append(rows.V, edge.V), append(rows.Weight, edge.Weight)
	}
	problem := state.Problem{B: in.B}
	if slices.Contains(in.Capacities, state.Unlimited) {
		problem.EdgeCapacity = state.Unlimited
	} else {
		rows.Capacity = in.Capacities
	}
	return streamtest.New(len(in.B), rows), problem
}
