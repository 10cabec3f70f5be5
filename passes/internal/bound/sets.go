package bound

import (
	"slices"

	"github.com/bmstream/bmstream/passes/internal/arith"
	"github.com/bmstream/bmstream/passes/internal/pages"
	"github.com/bmstream/bmstream/passes/internal/parallel"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/state/nesting"
)

// Payments returns what some sets pay toward each edge, or nil if there are none. It
// also returns the sets without the edges of their boundaries that are not in g,
// and b(U) + c(F) of each.
func Payments(g *subgraph.Graph, sets []state.OddSet) (paid []float64, taken []state.OddSet, sizes []uint64) {
	if len(sets) == 0 {
		return nil, nil, nil
	}
	paid = pages.Make[float64](len(g.Edges))
	if family, laminar := state.NewLaminar(len(g.B), sets); laminar {
		parallel.For(g.Threads, len(paid), func(lo, hi int) {
			for e := lo; e < hi; e++ {
				paid[e] = family.Shared(g.Edges[e].U, g.Edges[e].V)
			}
		})
	} else {
		payInsideCrossing(g, sets, paid)
	}
	taken, sizes = make([]state.OddSet, len(sets)), make([]uint64, len(sets))
	members, starts := nesting.Pack(sets, len(g.B))
	before := make([]uint64, len(members)+1)
	for at, v := range members {
		before[at+1] = before[at] + uint64(g.B[v])
	}
	var present []state.Pair
	for i, set := range sets {
		sizes[i] = before[starts[i]+len(set.Members)] - before[starts[i]]
		taken[i] = state.OddSet{Members: set.Members, Price: set.Price, AtMinimum: set.AtMinimum}
		for _, v := range set.AtMinimum {
			sizes[i] += uint64(g.B[v] - g.Demands.Min[v])
		}
		present = present[:0]
		for e := range g.FindAll(set.Boundary) {
			// Rounding down keeps a deep nest from paying more than its prices.
			paid[e], sizes[i] = -arith.Less(-paid[e], set.Price), sizes[i]+uint64(g.Units(e))
			present = append(present, g.Edges[e].Pair)
		}
		// The boundaries of a deep nest can outweigh the working set, so they are shared.
		if taken[i].Boundary = set.Boundary; len(present) < len(set.Boundary) {
			taken[i].Boundary = slices.Clone(present)
		}
	}
	return paid, taken, sizes
}

func payInsideCrossing(g *subgraph.Graph, sets []state.OddSet, paid []float64) {
	lastSet := make([]int, len(g.B))
	for i, set := range sets {
		for _, v := range set.Members {
			lastSet[v] = i + 1
		}
		for _, u := range set.Members {
			for e, _ := g.Find(state.Pair{U: u, V: u}); e < len(g.Edges) && g.Edges[e].U == u; e++ {
				if lastSet[g.Edges[e].V] == i+1 {
					paid[e] += set.Price
				}
			}
		}
	}
}
