package subgraph

import "github.com/bmstream/bmstream/round"

// A Task is what every solver in memory is given. It answers with a [round.Solution]
// whose counts, like the amounts, are indexed like the graph's edges.
type Task struct {
	Graph *Graph

	// A fractional matching and its prices, to start from. Neither need be feasible.
	Amounts []float32
	Prices  []float64

	// Edges with less than LeastAmount may be left out of the search.
	LeastAmount float32

	// Lowest is as in a state.WorkingSet. It goes with a goal that has a magnitude.
	Lowest []float64

	Goal round.Goal
}

// Useful reports whether edge e is worth searching. Without amounts all are.
func (t *Task) Useful(e int) bool { return t.Amounts == nil || t.Amounts[e] >= t.LeastAmount }
