package scan

import (
	"cmp"
	"math"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/parallel"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// Finds is the outcome of a pass.
type Finds struct {
	// Edges are the known edges and the new ones, distinct and sorted by pair.
	Edges      []state.Edge
	Capacities []uint32 // nil if no edge has a capacity that matters

	// Any prices of at least Floors cover every other edge, together with the
	// request's sets. A floor can be negative, and is -Inf at a vertex that kept
	// all its edges.
	Floors []float64
}

// Settle ends the visits.
func (s *Scanner) Settle(threads int) {
	for _, w := range s.workers {
		for stripe := range uint32(stripes) {
			if w != nil {
				s.flush(w, stripe)
			}
		}
	}
	s.workers, s.family = nil, nil
	parallel.For(threads, len(s.shelf.piles), func(lo, hi int) {
		for _, pile := range s.shelf.piles[lo:hi] {
			if pile != nil {
				pile.settle()
			}
		}
	})
}

// Rows returns what a settled scanner keeps for the vertices from lo up to hi.
func (s *Scanner) Rows(lo, hi int) *stream.Block {
	var rows stream.Block
	add := func(u, v uint32, weight float64, capacity uint32) {
		rows.U, rows.V, rows.Weight = append(rows.U, u), append(rows.V, v), append(rows.Weight, weight)
		if s.Problem.EdgeCapacity == 0 {
			rows.Capacity = append(rows.Capacity, capacity)
		}
	}
	s.shelf.each(lo, hi, add)
	return &rows
}

// Finish settles the scanner and uses it up.
func (s *Scanner) Finish(threads int) Finds {
	s.Settle(threads)
	floors := make([]float64, len(s.gates))
	parallel.For(threads, len(floors), func(lo, hi int) {
		for v := lo; v < hi; v++ {
			floors[v] = s.floor(uint32(v))
		}
	})
	s.gates, s.prices = nil, nil
	edges, capacities := s.gather(threads)
	return Finds{edges, capacities, floors}
}

// floor is half of what an edge that v turned away can lack, on top of v's
// price. An edge that is left in the file was turned away at both ends.
func (s *Scanner) floor(v uint32) float64 {
	least, _ := s.shelf.least(v)
	if least == 0 || s.Problem.B[v] == 0 {
		return math.Inf(-1)
	}
	scaled := ceiling(least) / 2
	if s.prices != nil {
		scaled += float64(s.prices[v])
	}
	if floor := scaled / s.Scale; floor*s.Scale >= scaled {
		return floor
	}
	return math.Nextafter(scaled/s.Scale, math.Inf(1))
}

// eachHeld passes every edge held for the vertices from lo to hi to visit.
func (s *Scanner) eachHeld(lo, hi int, visit func(u, v uint32, weight float64, capacity uint32)) {
	s.shelf.each(lo, hi, visit)
	if s.Known == nil {
		return
	}
	byLowerEnd := func(edge state.Edge, u uint32) int { return cmp.Compare(edge.U, u) }
	from, _ := slices.BinarySearchFunc(s.Known.Edges, uint32(lo), byLowerEnd)
	for e := from; e < len(s.Known.Edges) && int(s.Known.Edges[e].U) < hi; e++ {
		edge := &s.Known.Edges[e]
		visit(edge.U, edge.V, edge.Weight, s.Known.Limit(uint32(e)))
	}
}

// gather sorts the held edges in two steps that each stay in the cache: into
// buckets by their lower end, and then within each bucket.
func (s *Scanner) gather(threads int) ([]state.Edge, []uint32) {
	n := len(s.Problem.B)
	buckets, parts := parallel.Chunks(n), min(threads, 16)
	next := make([][]int, parts) // where each part writes in each bucket
	parallel.Each(threads, parts, func(part int) {
		sizes := make([]int, buckets)
		s.eachHeld(n*part/parts, n*(part+1)/parts, func(u, v uint32, _ float64, _ uint32) { sizes[min(u, v)/parallel.Chunk]++ })
		next[part] = sizes
	})
	first := make([]int, buckets+1)
	for bucket := range buckets {
		at := first[bucket]
		for part := range parts {
			at, next[part][bucket] = at+next[part][bucket], at
		}
		first[bucket+1] = at
	}

	all := edgeList{edges: make([]state.Edge, first[buckets])}
	if s.Problem.EdgeCapacity == 0 {
		all.capacities = make([]uint32, len(all.edges))
	}
	parallel.Each(threads, parts, func(part int) {
		next := next[part]
		s.eachHeld(n*part/parts, n*(part+1)/parts, func(u, v uint32, weight float64, capacity uint32) {
			at := &next[min(u, v)/parallel.Chunk]
			all.edges[*at] = state.Edge{Pair: state.Pair{U: min(u, v), V: max(u, v)}, Weight: weight}
			if all.capacities != nil {
				all.capacities[*at] = capacity
			}
			*at++
		})
	})
	s.shelf, s.Known = shelf{}, nil

	distinct := make([]int, buckets)
	parallel.Each(threads, parts, func(part int) {
		var sorter bucketSorter
		for bucket := part; bucket < buckets; bucket += parts {
			distinct[bucket] = sorter.sort(all.slice(first[bucket], first[bucket+1]))
		}
	})
	total := 0
	for bucket, count := range distinct {
		all.slice(total, total+count).copyFrom(all.slice(first[bucket], first[bucket]+count))
		total += count
	}
	all = all.slice(0, total)
	if c := s.Problem.EdgeCapacity; c != 0 && n > 0 && c < slices.Max(s.Problem.B) {
		all.capacities = slices.Repeat([]uint32{c}, total)
	}
	return all.edges, all.capacities
}

type edgeList struct {
	edges      []state.Edge
	capacities []uint32 // nil or parallel to edges
}

func (l edgeList) slice(lo, hi int) edgeList {
	if l.capacities == nil {
		return edgeList{edges: l.edges[lo:hi]}
	}
	return edgeList{l.edges[lo:hi], l.capacities[lo:hi]}
}

func (l edgeList) copyFrom(other edgeList) {
	copy(l.edges, other.edges)
	copy(l.capacities, other.capacities)
}

type bucketSorter struct {
	order    []uint64 // the higher end of an edge, then its place in unsorted
	unsorted edgeList
}

// sort puts the distinct edges of a bucket first, in order, and counts them.
// Copies of an edge are equal, as each holds the pair's heaviest row.
func (s *bucketSorter) sort(bucket edgeList) (distinct int) {
	s.unsorted.edges = append(s.unsorted.edges[:0], bucket.edges...)
	s.unsorted.capacities = append(s.unsorted.capacities[:0], bucket.capacities...)
	s.order = slices.Grow(s.order[:0], len(bucket.edges))[:len(bucket.edges)]
	var next [parallel.Chunk + 1]uint32
	for _, edge := range bucket.edges {
		next[edge.U%parallel.Chunk+1]++
	}
	for u := range parallel.Chunk {
		next[u+1] += next[u]
	}
	for i, edge := range bucket.edges {
		s.order[next[edge.U%parallel.Chunk]] = uint64(edge.V)<<32 | uint64(i)
		next[edge.U%parallel.Chunk]++
	}
	from := uint32(0)
	for _, to := range next[:parallel.Chunk] {
		row := s.order[from:to]
		slices.Sort(row)
		for i, entry := range row {
			if i > 0 && entry>>32 == row[i-1]>>32 {
				continue
			}
			bucket.edges[distinct] = s.unsorted.edges[uint32(entry)]
			if bucket.capacities != nil {
				bucket.capacities[distinct] = s.unsorted.capacities[uint32(entry)]
			}
			distinct++
		}
		from = to
	}
	return distinct
}
