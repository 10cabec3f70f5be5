package state

import (
	"cmp"
	"math"
	"slices"

	"github.com/bmstream/bmstream/state/internal/laminar"
)

// Prices are the dual variables of a [Certificate] without the edge prices,
// which follow from the rest. They need not cover any edge.
type Prices struct {
	Vertex []float64
	Sets   []OddSet
}

// Spread returns the vertex prices after each set has handed half its price to
// each of its members. They cover every edge inside a set that p covers.
func (p *Prices) Spread() []float64 {
	spread := slices.Clone(p.Vertex)
	if family, ok := NewLaminar(len(spread), p.Sets); ok {
		for v := range family.innermost {
			spread[v] += family.Shared(uint32(v), uint32(v)) / 2
		}
		return spread
	}
	for _, set := range p.Sets {
		for _, v := range set.Members {
			spread[v] += set.Price / 2
		}
	}
	return spread
}

// A Laminar family answers how much its sets pay toward an edge inside them.
type Laminar struct {
	innermost []int32 // of each vertex; 0 is the whole graph
	sets      []nestedSet
}

// A nestedSet comes after every set that contains it. Each set and its largest
// child are on one chain, so a vertex is in few chains however deep it lies.
type nestedSet struct {
	parent    int32
	outermost int32
	head      int32 // the outermost set of its chain
	hasChild  bool
	price     float64 // its own and that of the sets around it
	lost      float64 // to the rounding of that sum, which so does not grow with the depth
}

// NewLaminar indexes sets over n vertices. It returns false if two of them cross.
func NewLaminar(n int, sets []OddSet) (*Laminar, bool) {
	if len(sets) == 0 {
		return &Laminar{}, true
	}
	members := make([][]uint32, len(sets))
	for s := range sets {
		members[s] = sets[s].Members
	}
	forest := laminar.Arrange(members, n)
	if len(forest.Crossing) > 0 {
		return nil, false
	}
	family := &Laminar{innermost: forest.Innermost, sets: make([]nestedSet, 1, len(sets)+1)}
	indexOf := make([]int32, len(sets)+1)
	for _, s := range forest.Nested {
		set, index, parent := sets[s], int32(len(family.sets)), indexOf[forest.Parent[s]]
		indexOf[s] = index
		around := family.sets[parent]
		nested := nestedSet{parent: parent, outermost: cmp.Or(around.outermost, index), head: index, price: around.price + set.Price, lost: around.lost}
		if !around.hasChild {
			nested.head, family.sets[parent].hasChild = around.head, true
		}
		if nested.price <= math.MaxFloat64 {
			nested.lost += max(around.price, set.Price) - nested.price + min(around.price, set.Price)
		}
		family.sets = append(family.sets, nested)
	}
	for v, s := range family.innermost {
		family.innermost[v] = indexOf[s]
	}
	return family, true
}

// Shared returns the total price of the sets that hold both u and v.
func (f *Laminar) Shared(u, v uint32) float64 {
	if f.innermost == nil {
		return 0
	}
	a, b := f.innermost[u], f.innermost[v]
	if f.sets[a].outermost != f.sets[b].outermost {
		return 0
	}
	for f.sets[a].head != f.sets[b].head {
		if f.sets[a].head < f.sets[b].head {
			a, b = b, a
		}
		a = f.sets[f.sets[a].head].parent
	}
	a = min(a, b)
	return f.sets[a].price + f.sets[a].lost
}
