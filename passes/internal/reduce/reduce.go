// Package reduce is the one reduction from a working set to the solvers in memory, and back.
//
// It puts the weights in integers, splits the graph into parts that share no edge, and
// solves those side by side. A part without an odd cycle is a minimum-cost flow. Any other
// is first solved as a flow on its double cover, which gives the optimum without odd sets,
// and then finished by the blossom algorithm.
//
// No result exceeds a b or an edge's capacity, or depends on the number of threads.
package reduce

import (
	"context"
	"math"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/state"
)

// A Task asks for the heaviest matching that meets a graph's demands. One must exist.
type Task struct {
	Graph *subgraph.Graph

	// Counts and Prices are where to start. Neither need be feasible, and either may be nil.
	Counts []uint32
	Prices []float64

	// Gap is about the share of its weight by which each part may miss its optimum. 0 asks for the optimum.
	Gap float64

	// PerOne, if positive, makes every weight a whole number. The prices of the optimum are
	// then multiples of half a unit.
	PerOne float64

	Most *Most // nil unless the most uses leave capacity unused on both sides

	// MostBoundary, if positive, is the most edges that the boundaries of the sets may list.
	MostBoundary int64

	Reclaim func() // is called when large arrays have been dropped
}

// A Status says how a solve ended.
type Status int

// Under each, the counts exceed no capacity.
const (
	Solved      Status = iota
	Cramped            // the matching is the optimum, but the sets that prove it do not fit
	Unsolved           // the demands cannot be met, or their prices are past the range of float64
	outOfRange         // the integers need a coarser unit
	Interrupted        // the context ended
)

// An Answer has prices only if it is solved or cramped.
type Answer struct {
	Status     Status
	Counts     []uint32
	Prices     state.Prices
	SlackPrice float64
}

// Solve returns the optimum, or a matching within the gap of it.
//
// Three sizes can be known only from the answer: how far the prices go, which costs matter,
// and what unused capacity must cost. Each starts from a guess, and is changed if it proves wrong.
func Solve(ctx context.Context, task Task) Answer {
	m := newModel(task)
	m.restrict()
	layout := m.split()
	m.guessRange()
	for {
		m.chooseUnits()
		answer := m.solve(ctx, layout)
		switch {
		case answer.Status == outOfRange && m.widenRange():
		case answer.Status == outOfRange:
			return Answer{Status: Unsolved, Counts: answer.Counts}
		case answer.Status > Cramped:
			return answer
		case m.refitCosts(answer):
		case m.raiseSlackPrice(answer):
		default:
			m.lift(&answer)
			return answer
		}
	}
}

// A model is a task in the terms of the solvers.
type model struct {
	Task
	b, min     []uint32 // of each vertex, less the edges that are settled beforehand
	weightless bool
	slackPrice float64
	units
	magnitudes
}

func newModel(task Task) *model {
	m := &model{Task: task, b: task.Graph.B}
	if demands := task.Graph.Demands; demands != nil {
		m.min = demands.Min
	} else {
		m.min = make([]uint32, len(m.b))
	}
	return m
}

// weight returns the weight of an edge in units.
func (m *model) weight(e uint32) int64 {
	if m.weightless {
		return 0
	}
	edge := &m.Graph.Edges[e]
	weight := m.held(max(edge.Weight, -m.mostCost))
	if m.slackPrice > 0 {
		weight -= m.held(m.slackPrice * m.Most.along(edge.Pair))
	}
	return weight
}

// threshold returns the price, in units, at which v may have any load from its minimum to its b.
func (m *model) threshold(v uint32) int64 {
	if m.slackPrice == 0 {
		return 0
	}
	return -m.held(m.slackPrice * m.Most.depth(m.Graph.Demands, v))
}

func largest(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	return max(math.Abs(slices.Min(values)), slices.Max(values))
}
