package flow

import (
	"math"

	"github.com/bmstream/bmstream/passes/internal/pages"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
)

// leastFraction is the least that may be rounded up. A smaller one marks an edge
// that the prices would only take back.
const leastFraction = 0.02

// RoundOff rounds the amounts of some edges so as to make up for the errors so far at its ends,
// above all at the end with the smaller b. The loads are then off by few units.
func RoundOff(g *subgraph.Graph, amounts []float32, useful []uint32) (counts []uint32) {
	type account struct{ owed, care float32 }
	accounts := pages.Make[account](len(g.B))
	for v, b := range g.B {
		accounts[v].care = 1 / float32(math.Sqrt(float64(float32(b))))
	}
	counts = pages.Make[uint32](len(g.Edges))
	for _, e := range useful {
		u, v, amount := &accounts[g.Edges[e].U], &accounts[g.Edges[e].V], amounts[e]
		whole := int64(amount)
		fraction := amount - float32(whole)
		// This is fraction + (the weighted mean of what is owed) > 1/2, with no division.
		pull := float32((u.owed+fraction-0.5)*u.care) + float32((v.owed+fraction-0.5)*v.care)
		counts[e] = uint32(min(whole+int64(oneIf(pull > 0)&oneIf(fraction > leastFraction)), int64(g.Units(int(e)))))
		u.owed, v.owed = u.owed+(amount-float32(counts[e])), v.owed+(amount-float32(counts[e]))
	}
	return counts
}
