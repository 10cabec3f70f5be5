package reduce

import (
	"cmp"
	"math"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/blossom"
	"github.com/bmstream/bmstream/state"
)

// Each set of a deep nest saves little, and lists nearly the same boundary as the next. So
// sets are given up for this share of the gap, and for more if their boundaries do not fit.
const (
	wastePerGap = 1.0 / 16
	leastWaste  = 0x1p-30
	wasteRise   = 16
)

// listSets returns the sets that are worth their memory, and hands the prices of the others to
// their members.
func (p *problem) listSets(g *oddGraph, found blossom.Sets) (Status, []state.OddSet) {
	var weight float64
	for _, edge := range g.edges {
		weight += float64(float64(edge.Count) * float64(edge.Weight))
	}
	status, room := Solved, float64(p.MostBoundary)*float64(len(p.edges))/float64(len(p.Graph.Edges))
	for waste := wastePerGap * p.Gap; ; waste = max(wasteRise*waste, leastWaste) {
		p.dropSets(&found, g, waste*max(math.Abs(weight), 1))
		sizes, total := make([]int, len(found.Sets)), 0
		for set := range p.boundaries(g, found) {
			sizes[set]++
			if total++; p.MostBoundary > 0 && float64(total) > room {
				break
			}
		}
		if p.MostBoundary == 0 || float64(total) <= room {
			return status, p.translate(g, found, sizes)
		}
		if p.Gap == 0 {
			status = Cramped
		}
	}
}

// dropSets drops sets, least saving for each member first, while the savings that are lost stay
// within an allowance. A set saves half its price.
func (p *problem) dropSets(found *blossom.Sets, g *oddGraph, allowance float64) {
	if allowance == 0 {
		return
	}
	order := make([]int, len(found.Sets))
	for s := range order {
		order[s] = s
	}
	perMember := func(s int) float64 { return float64(found.Sets[s].Price) / float64(found.Sets[s].Size) }
	slices.SortStableFunc(order, func(s, t int) int { return cmp.Compare(perMember(s), perMember(t)) })
	dropped := make([]bool, len(order))
	for _, s := range order {
		allowance -= float64(found.Sets[s].Price / 2)
		dropped[s] = allowance >= 0
	}
	// These go by a set's old number plus 1, so that 0 stands for none.
	around, handed := make([]int32, len(order)+1), make([]int64, len(order)+1)
	around[0] = -1
	kept := found.Sets[:0]
	for s, set := range found.Sets {
		around[s+1], handed[s+1] = around[set.Parent+1], handed[set.Parent+1]
		if dropped[s] {
			handed[s+1] += set.Price / 2
			continue
		}
		set.Parent, around[s+1] = around[s+1], int32(len(kept))
		kept = append(kept, set)
	}
	found.Sets = kept
	for v, s := range found.Innermost {
		found.Innermost[v] = around[s+1]
		if v < len(p.prices) {
			p.prices[v] += handed[s+1] * g.half
		}
	}
}

// boundaries yields each set with each edge of its boundary.
func (p *problem) boundaries(g *oddGraph, found blossom.Sets) func(yield func(set int32, e uint32) bool) {
	return func(yield func(int32, uint32) bool) {
		for i, e := range p.edges {
			edge := &g.edges[i]
			if edge.Limit-edge.Count > 1 {
				continue
			}
			for a, b := found.Innermost[edge.U], found.Innermost[edge.V]; a != b; a = found.Sets[a].Parent {
				a, b = max(a, b), min(a, b)
				if found.Sets[a].Pays(uint32(i), edge) && !yield(a, e) {
					return
				}
			}
		}
	}
}

// translate leaves out the stand-ins. A set that held one has its owner at its minimum.
func (p *problem) translate(g *oddGraph, found blossom.Sets, boundarySizes []int) []state.OddSet {
	n := uint32(len(p.vertices))
	var members, owners []uint32
	before := make([]uint32, len(found.Members)+1) // members up to each place
	for at, v := range found.Members {
		if v < n {
			members = append(members, p.vertices[v])
		} else {
			owners = append(owners, p.vertices[g.owners[v-n]])
		}
		before[at+1] = uint32(len(members))
	}
	sets := make([]state.OddSet, len(found.Sets))
	for s, set := range found.Sets {
		lo, hi := set.Start, set.Start+set.Size
		sets[s] = state.OddSet{Members: slices.Clip(members[before[lo]:before[hi]]), Price: p.unscaled(set.Price * g.half)}
		sets[s].Boundary = slices.Grow(sets[s].Boundary, boundarySizes[s])
		if int(set.Size) > len(sets[s].Members) {
			sets[s].AtMinimum = slices.Clip(owners[lo-before[lo] : hi-before[hi]])
		}
	}
	for s, e := range p.boundaries(g, found) {
		sets[s].Boundary = append(sets[s].Boundary, p.Graph.Edges[e].Pair)
	}
	return sets
}
