// Package methodtest sets up and checks the tracker of a method under test.
package methodtest

import (
	"math/rand/v2"
	"testing"

	"github.com/bmstream/bmstream/passes/internal/incumbent"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/state/statetest"
	"github.com/bmstream/bmstream/stream"
	"github.com/bmstream/bmstream/stream/streamtest"
)

// Delta is the loss that [Tracker] allows.
const Delta = 0.05

// Tracker returns a fresh tracker for a problem.
func Tracker(source stream.Source, problem state.Problem) *incumbent.Tracker {
	problem, err := problem.Resolve(source)
	if err != nil {
		panic(err)
	}
	return incumbent.New(incumbent.Job{Source: source, Problem: problem, Delta: Delta, Threads: 1})
}

// Close ends the last pass, and fails the test unless the tracker's matching and
// certificate hold for the instance.
func Close(t testing.TB, tracker *incumbent.Tracker, instance statetest.Instance) *state.Result {
	t.Helper()
	tracker.EndPass()
	tracker.Best.Certified = tracker.Certified()
	if err := instance.Check(&tracker.Best, tracker.Delta); err != nil {
		t.Fatalf("%v: %v", instance, err)
	}
	return &tracker.Best
}

// Repeated returns the instance as a source in which the row that counts for each
// pair is shuffled among rows that do not, in both directions.
func Repeated(instance statetest.Instance, seed uint64) (stream.Source, state.Problem) {
	rng := rand.New(rand.NewPCG(seed, 3))
	var rows stream.Block
	add := func(u, v uint32, weight float64, capacity uint32) {
		rows.U, rows.V, rows.Weight = append(rows.U, u), append(rows.V, v), append(rows.Weight, weight)
		rows.Capacity = append(rows.Capacity, min(capacity, stream.MaxCapacity))
	}
	for e, edge := range instance.Edges {
		add(edge.U, edge.V, edge.Weight, instance.Capacities[e])
		add(edge.V, edge.U, edge.Weight, 1+rng.Uint32N(instance.Capacities[e]))
		for range rng.IntN(3) {
			add(edge.V, edge.U, edge.Weight*(0.99-0.9*rng.Float64()), 1+rng.Uint32N(5))
		}
	}
	rng.Shuffle(len(rows.U), func(i, j int) {
		rows.U[i], rows.U[j], rows.V[i], rows.V[j] = rows.U[j], rows.U[i], rows.V[j], rows.V[i]
		rows.Weight[i], rows.Weight[j] = rows.Weight[j], rows.Weight[i]
		rows.Capacity[i], rows.Capacity[j] = rows.Capacity[j], rows.Capacity[i]
	})
	return streamtest.New(len(instance.B), rows), state.Problem{B: instance.B}
}

// Relaxation returns the optimum without odd sets. With every capacity doubled no
// set is odd, so it is half the optimum of that instance.
func Relaxation(instance statetest.Instance) float64 {
	doubled := statetest.Instance{Edges: instance.Edges}
	for _, b := range instance.B {
		doubled.B = append(doubled.B, 2*b)
	}
	for _, c := range instance.Capacities {
		doubled.Capacities = append(doubled.Capacities, 2*min(c, stream.MaxCapacity))
	}
	return doubled.Optimum() / 2
}
