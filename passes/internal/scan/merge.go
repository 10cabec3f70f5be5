package scan

import (
	"runtime"
	"slices"
	"sort"

	"github.com/bmstream/bmstream/passes/internal/order"
	"github.com/bmstream/bmstream/passes/internal/pages"
	"github.com/bmstream/bmstream/passes/internal/parallel"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/state"
)

// Merge returns the known edges together with those that a settled scanner kept,
// and uses up the scanner. It is a counting sort by the lower end, and then a sort
// of each vertex's row.
func (s *Scanner) Merge(known *subgraph.Graph) *subgraph.Graph {
	if s.All {
		s.all.Demands, s.all.Threads = known.Demands, known.Threads
		s.setLimits(s.all)
		return s.all
	}
	n, threads := len(s.vertices), known.Threads
	// The known edges are the first part, and ranges of the lists are the others.
	cursors := make([][]uint32, 1+parallel.Parts(threads, len(s.lists.slots)))
	listsFrom := func(part int) uint32 {
		slots := uint32(len(s.lists.slots) * (part - 1) / (len(cursors) - 1))
		return uint32(sort.Search(n, func(v int) bool { return s.lists.first[2*v] >= slots }))
	}
	parallel.Each(threads, len(cursors), func(part int) {
		part = len(cursors) - 1 - part
		if cursors[part] = pages.Make[uint32](n); part > 0 {
			s.count(listsFrom(part), listsFrom(part+1), cursors[part])
			return
		}
		for _, edge := range known.Edges {
			cursors[0][edge.U]++
		}
	})
	first := parallel.Offsets(cursors)
	merged := &subgraph.Graph{B: known.B, Edges: pages.Make[state.Edge](int(first[n])), Demands: known.Demands, Threads: threads}
	if s.lists.capacities != nil {
		merged.Limits = pages.Make[uint32](len(merged.Edges))
	}
	parallel.Each(threads, len(cursors), func(part int) {
		if part = len(cursors) - 1 - part; part > 0 {
			s.place(listsFrom(part), listsFrom(part+1), cursors[part], merged)
			return
		}
		for e, edge := range known.Edges {
			at := &cursors[0][edge.U]
			if merged.Edges[*at] = edge; merged.Limits != nil {
				merged.Limits[*at] = known.Limit(e)
			}
			*at++
		}
	})
	s.lists, s.vertices = lists{}, nil
	sortRows(merged, first)
	s.setLimits(merged)
	return merged
}

// count counts the kept edges of some vertices by their lower ends. It empties the
// slots of best edges that the lower end plainly has too.
func (s *Scanner) count(lo, hi uint32, counts []uint32) {
	var loaded uint32
	for v := lo; v < hi; v++ {
		if v%prefetchVertices == 0 {
			for _, held := range s.lists.between(v, min(v+prefetchVertices, hi)) {
				u := min(held.other(), v)
				loaded += counts[u] + s.vertices[u].threshold
			}
		}
		slots, from := s.lists.of(v)
		if Offered(s.mostB, s.Problem.B[v]) {
			best := slots[:s.lists.first[2*v+1]-from]
			for i, held := range best {
				u := min(held.other(), v)
				best[i].rank &= -uint64(oneIf(u == v) | oneIf(held.high() <= s.vertices[u].threshold|sampleMask))
			}
		}
		for _, held := range slots {
			counts[min(held.other(), v)] += oneIf(held.rank != 0)
		}
	}
	runtime.KeepAlive(loaded)
}

// prefetchVertices have their loads started together, in a loop with no branch.
const prefetchVertices = 64

func (s *Scanner) place(lo, hi uint32, cursor []uint32, merged *subgraph.Graph) {
	var pairs []state.Pair
	var places []uint32
	for ; lo < hi; lo += prefetchVertices {
		end := min(lo+prefetchVertices, hi)
		size := len(s.lists.between(lo, end))
		pairs, places = slices.Grow(pairs[:0], size)[:size], slices.Grow(places[:0], size)[:size]
		kept := uint32(0)
		for v := lo; v < end; v++ {
			slots, from := s.lists.of(v)
			for i, held := range slots {
				pairs[kept], places[kept] = state.Pair{U: min(v, held.other()), V: max(v, held.other())}, from+uint32(i)
				kept += oneIf(held.rank != 0)
			}
		}
		for i, pair := range pairs[:kept] {
			at := cursor[pair.U]
			cursor[pair.U]++
			if merged.Edges[at] = (state.Edge{Pair: pair, Weight: s.lists.slots[places[i]].weight}); merged.Limits != nil {
				merged.Limits[at] = s.lists.capacities[places[i]]
			}
		}
	}
}

// sortRows sorts the edges of each lower end, and keeps the heaviest row of each pair.
func sortRows(g *subgraph.Graph, first []uint32) {
	// A task has the rows that begin in its range of edges.
	const taskEdges = 1 << 15
	tasks := len(g.Edges)/taskEdges + 1
	rowFrom := func(task int) int {
		u, _ := slices.BinarySearch(first, uint32(min(task*taskEdges, len(g.Edges))))
		return u
	}
	ends := make([]uint32, tasks)
	parallel.Each(g.Threads, tasks, func(task int) {
		var sorter rowSorter
		lo, hi := rowFrom(task), rowFrom(task+1)
		end := first[lo]
		for u := lo; u < hi; u++ {
			end = sorter.sort(g, first[u], first[u+1], end)
		}
		ends[task] = end
	})
	total := 0
	for task, end := range ends {
		from := first[rowFrom(task)]
		if g.Limits != nil {
			copy(g.Limits[total:], g.Limits[from:end])
		}
		total += copy(g.Edges[total:], g.Edges[from:end])
	}
	if g.Edges = g.Edges[:total]; g.Limits != nil {
		g.Limits = g.Limits[:total]
	}
}

type rowSorter struct {
	order, spare []uint64 // the higher end of an edge, then its place in the row
	weights      []float64
	limits       []uint32
}

// sort writes the distinct edges of a row in order from out on, and returns their end.
func (s *rowSorter) sort(g *subgraph.Graph, from, to, out uint32) uint32 {
	if from == to {
		return out
	}
	row, u := g.Edges[from:to], g.Edges[from].U
	s.order, s.weights = slices.Grow(s.order[:0], len(row))[:len(row)], slices.Grow(s.weights[:0], len(row))[:len(row)]
	for i, edge := range row {
		s.order[i], s.weights[i] = uint64(edge.V)<<32|uint64(i), edge.Weight
	}
	if g.Limits != nil {
		s.limits = append(s.limits[:0], g.Limits[from:to]...)
	}
	s.order, s.spare = order.Sort(s.order, s.spare)
	last := u
	for _, entry := range s.order {
		v := uint32(entry >> 32)
		weight, limit := s.weights[uint32(entry)], uint32(0)
		if g.Limits != nil {
			limit = s.limits[uint32(entry)]
		}
		if v != last {
			out++
		} else if held := g.Edges[out-1].Weight; weight < held || weight == held && limit <= g.Limit(int(out-1)) {
			continue
		}
		g.Edges[out-1] = state.Edge{Pair: state.Pair{U: u, V: v}, Weight: weight}
		if g.Limits != nil {
			g.Limits[out-1] = limit
		}
		last = v
	}
	return out
}

// setLimits turns the capacities of the rows into limits.
func (s *Scanner) setLimits(g *subgraph.Graph) {
	common := s.Problem.EdgeCapacity
	if common >= s.mostKeeperB {
		return
	}
	if common != 0 {
		g.Limits = pages.Make[uint32](len(g.Edges))
	}
	limited := parallel.Collect(g.Threads, len(g.Edges), func(lo, hi int) (limited bool) {
		for e := lo; e < hi; e++ {
			if common != 0 {
				g.Limits[e] = common
			}
			if g.Limits[e] < s.leastB || g.Limits[e] < min(g.B[g.Edges[e].U], g.B[g.Edges[e].V]) {
				limited = true
			} else {
				g.Limits[e] = state.Unlimited
			}
		}
		return limited
	})
	if !slices.Contains(limited, true) {
		g.Limits = nil
	}
}
