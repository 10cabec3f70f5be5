package oddsets

import (
	"context"
	"math"
	"slices"

	"github.com/bmstream/bmstream/state"
)

// tolerance keeps rounding error from making a tight set look violated.
const tolerance = 1e-12

// A line is the test 2·load > slope·size - offset, for the load and size of an
// odd set. With y(v) for the load of vertex v, it is the same as
//
//	Σ slope·b(v) - y(v) over U  +  Σ slope·c(e) - y(e) over F  +  Σ y(e) over
//	the other edges that leave U  <  offset
//
// which is a cut once each vertex is linked to a root by its slack (Padberg and
// Rao). An edge's link takes the lesser of its two terms, and F is chosen for
// each cut afterwards (Letchford, Reinelt and Theis).
type line struct{ slope, offset float64 }

// capacity rounds a term of the cut upward, in units that make offset large.
func (l line) capacity(term float64) int64 {
	return int64(math.Ceil(min(max(term/l.offset, 0), 1) * large))
}

// A finder runs Algorithm 3 on one fractional solution.
//
// It builds the cut tree in two steps so that no flow strays far. A flow from
// each vertex to the root either merges the vertex into the root or cuts off a
// region. Regions nest, and each outermost one gets a tree of its own.
type finder struct {
	ws   *state.WorkingSet
	y    []float64
	load []float64
	line line

	whole, region network // the root is the last node of one and the first of the other
	tree          cutTree
	node          []int32 // in region, of each node of whole
	links         []link  // scratch
}

func newFinder(ws *state.WorkingSet, y []float64) *finder {
	f := &finder{ws: ws, y: y, load: make([]float64, len(ws.B)), node: make([]int32, len(ws.B)+1)}
	for e, edge := range ws.Edges {
		f.load[edge.U] += y[e]
		f.load[edge.V] += y[e]
	}
	return f
}

// maximal returns disjoint odd sets that pass the test of l, such that every
// other one that does shares a vertex with them.
func (f *finder) maximal(ctx context.Context, l line) ([]state.OddSet, error) {
	f.line = l
	f.buildWhole()
	var sets []state.OddSet
	for {
		regions, err := f.regions(ctx)
		if err != nil {
			return nil, err
		}
		before := len(sets)
		for _, region := range regions {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			sets = f.appendTopmost(sets, region)
		}
		if len(sets) == before {
			return sets, nil
		}
		for _, set := range sets[before:] {
			for _, v := range set.Members {
				f.whole.marks[v] = sink
			}
		}
	}
}

func (f *finder) buildWhole() {
	root, links := int32(len(f.ws.B)), slices.Grow(f.links[:0], len(f.ws.B)+len(f.ws.Edges))
	for v, b := range f.ws.B {
		links = append(links, link{int32(v), root, f.line.capacity(f.line.slope*float64(b) - f.load[v])})
	}
	for e, edge := range f.ws.Edges {
		if term := min(f.y[e], f.spare(uint32(e))); term > 0 {
			links = append(links, link{int32(edge.U), int32(edge.V), f.line.capacity(term)})
		}
	}
	f.whole.build(int(root)+1, links)
	f.whole.marks[root], f.links = sink, links
}

// spare is what edge e adds to a cut as a member of F.
func (f *finder) spare(e uint32) float64 {
	if limit := f.ws.Limit(e); limit != state.Unlimited {
		return f.line.slope*float64(limit) - f.y[e]
	}
	return math.Inf(1)
}

// regions returns the outermost sets that are a vertex's least minimum cut from
// the root, and merges into the root the vertices that have no small cut.
func (f *finder) regions(ctx context.Context) ([][]int32, error) {
	var regions [][]int32
	owner := make([]int32, len(f.ws.B)) // the source of the vertex's latest region, plus 1
	for v := range int32(len(owner)) {
		if f.whole.marks[v] == sink || owner[v] != 0 {
			continue
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		side := f.whole.smallCut(v)
		if len(side) == 0 {
			f.whole.marks[v] = sink
		}
		for _, u := range side {
			owner[u] = v + 1
		}
		if len(side) > 1 {
			regions = append(regions, slices.Clone(side))
		}
	}
	return slices.DeleteFunc(regions, func(region []int32) bool { return owner[region[0]] != region[0]+1 }), nil
}

// appendTopmost appends the odd sets nearest to the root in a region's cut tree.
func (f *finder) appendTopmost(sets []state.OddSet, region []int32) []state.OddSet {
	for i, v := range region {
		f.node[v] = int32(i + 1)
	}
	f.buildRegion(region)
	f.tree.build(&f.region)
	for rank := 1; rank <= len(region); rank++ {
		top := f.tree.order[rank]
		if !f.tree.small[top] || f.tree.size[top] == 1 {
			continue
		}
		if set, ok := f.oddSet(region, top); ok {
			sets = append(sets, set)
			rank += len(set.Members) - 1
		}
	}
	for _, v := range region {
		f.node[v] = 0
	}
	return sets
}

// buildRegion merges all that is outside region into the root.
func (f *finder) buildRegion(region []int32) {
	links := f.links[:0]
	for _, v := range region {
		outward := len(links)
		links = append(links, link{f.node[v], 0, 0})
		for _, arc := range f.whole.out(v) {
			if f.node[arc.to] == 0 {
				links[outward].capacity = min(links[outward].capacity+arc.room, large)
			} else if v < arc.to {
				links = append(links, link{f.node[v], f.node[arc.to], arc.room})
			}
		}
	}
	f.region.build(len(region)+1, links)
	f.links = links
}

// oddSet takes the subtree of top as U, picks the F that gives the least cut of
// odd size, and reports whether that passes the test.
func (f *finder) oddSet(region []int32, top int32) (set state.OddSet, ok bool) {
	var (
		size     uint64
		cut      float64
		boundary []uint32
		toggle   uint32 // the edge of odd capacity that is cheapest to move into or out of F
		toll     = math.Inf(1)
	)
	for _, node := range f.tree.subtree(top) {
		v := uint32(region[node-1])
		size += uint64(f.ws.B[v])
		cut += f.line.slope*float64(f.ws.B[v]) - f.load[v]
		for _, arc := range f.ws.At(v) {
			if f.tree.below(f.node[arc.To], top) {
				continue
			}
			y, spare, limit := f.y[arc.Edge], f.spare(arc.Edge), f.ws.Limit(arc.Edge)
			cut += min(y, spare)
			if spare < y {
				boundary, size = append(boundary, arc.Edge), size+uint64(limit)
			}
			if cost := math.Abs(spare - y); limit%2 == 1 && cost < toll {
				toggle, toll = arc.Edge, cost
			}
		}
	}
	if size%2 == 0 {
		cut += toll
	}
	if cut >= f.line.offset*(1-tolerance) {
		return set, false
	}
	if size%2 == 0 {
		if i := slices.Index(boundary, toggle); i >= 0 {
			boundary = slices.Delete(boundary, i, i+1)
		} else {
			boundary = append(boundary, toggle)
		}
	}
	for _, node := range f.tree.subtree(top) {
		set.Members = append(set.Members, uint32(region[node-1]))
	}
	slices.Sort(set.Members)
	slices.Sort(boundary)
	for _, e := range boundary {
		set.Boundary = append(set.Boundary, f.ws.Edges[e].Pair)
	}
	return set, true
}
