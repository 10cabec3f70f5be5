package subgraph

import (
	"github.com/bmstream/bmstream/state"
)

// Demands are what makes prices negative. A vertex whose price is above its threshold
// is full, and one whose price is below it is at its minimum.
type Demands struct {
	Min []uint32

	// Where the number of uses is fixed, so is the capacity that each side leaves unused.
	// A price on that lowers the side's thresholds from 0.
	FirstDst   uint32 // the number of vertices if there is one side
	Slack      [2]uint64
	SlackPrice [2]float64
}

// Side returns the index of a vertex into Slack and SlackPrice.
func (d *Demands) Side(v int) int {
	if v >= int(d.FirstDst) {
		return 1
	}
	return 0
}

// Threshold returns the price at which v may have any load from its minimum to its b.
func (d *Demands) Threshold(v int) float64 { return 0 - d.SlackPrice[d.Side(v)] }

// Weightless returns a copy of g with weights of 0.
func (g *Graph) Weightless() *Graph {
	weightless := *g
	weightless.Edges = make([]state.Edge, len(g.Edges))
	for e, edge := range g.Edges {
		weightless.Edges[e].Pair = edge.Pair
	}
	return &weightless
}

// Loads returns how often a matching uses each vertex.
func (g *Graph) Loads(counts []uint32) []uint32 {
	loads := make([]uint32, len(g.B))
	for e, count := range counts {
		if count > 0 {
			loads[g.Edges[e].U] += count
			loads[g.Edges[e].V] += count
		}
	}
	return loads
}

// Unmet returns how far a matching falls short of the minimum loads.
func (g *Graph) Unmet(counts []uint32) (units uint64) {
	for v, load := range g.Loads(counts) {
		units += uint64(g.Demands.Min[v] - min(load, g.Demands.Min[v]))
	}
	return units
}

// PayVertices calls pay with the terms that the vertices from lo up to hi add to a
// bound. fromSets is what [SetsAtMinimum] returns.
func (g *Graph) PayVertices(lo, hi int, price func(v int) float64, slackPrice [2]float64, fromSets []float64, pay func(times uint64, price float64)) {
	for v := lo; v < hi; v++ {
		x := price(v)
		if x >= 0 {
			pay(uint64(g.B[v]), x)
			continue
		}
		others, least := slackPrice[g.Demands.Side(v)], g.Demands.Min[v]
		if fromSets != nil {
			others += fromSets[v]
		}
		pay(uint64(least), x)
		pay(uint64(g.B[v]-least), max(x, -others))
	}
}

// SetsAtMinimum returns what some sets pay toward the unused capacity of each vertex,
// or nil if none does.
func SetsAtMinimum(sets []state.OddSet, vertices int) (paid []float64) {
	for _, set := range sets {
		if paid == nil && len(set.AtMinimum) > 0 {
			paid = make([]float64, vertices)
		}
		for _, v := range set.AtMinimum {
			paid[v] += set.Price
		}
	}
	return paid
}

// Counts returns how often a matching uses each edge. It must be sorted by pair.
func (g *Graph) Counts(matching []state.Match) []uint32 {
	counts, e := make([]uint32, len(g.Edges)), 0
	for _, match := range matching {
		for e < len(counts) && Compare(g.Edges[e].Pair, match.Pair) < 0 {
			e++
		}
		if e < len(counts) && g.Edges[e].Pair == match.Pair {
			counts[e] = match.Count
		}
	}
	return counts
}

// Unused returns the capacity that a matching leaves on each side.
func (g *Graph) Unused(counts []uint32) (units [2]uint64) {
	for v, load := range g.Loads(counts) {
		units[g.Demands.Side(v)] += uint64(g.B[v] - load)
	}
	return units
}
