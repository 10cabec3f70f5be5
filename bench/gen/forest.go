package gen

import (
	"cmp"
	"slices"
)

// More trees or larger leaves find more of the true neighbours, and take longer.
const (
	trees            = 4
	leafPerNeighbour = 3 // a leaf has from so many points for each neighbour to twice that
)

// A forest of random projection trees finds approximate neighbours: it compares
// a point only with those that share a leaf with it.
type forest struct {
	points []point
	leafOf [][trees]uint32
	leaves [trees][][]uint32 // each ascending
}

func newForest(points []point, neighbours int, seed uint64) *forest {
	f := &forest{points: points, leafOf: make([][trees]uint32, len(points))}
	inParallel(trees, func() func(uint64) {
		return func(tree uint64) { f.plant(tree, leafPerNeighbour*neighbours, newRandom(seed, tree)) }
	})
	return f
}

// plant halves the points, each time along the line through two of them.
func (f *forest) plant(tree uint64, leastLeaf int, r random) {
	all, along := make([]uint32, len(f.points)), make([]float32, len(f.points))
	for v := range all {
		all[v] = uint32(v)
	}
	for parts := [][]uint32{all}; len(parts) > 0; parts = parts[1:] {
		part := parts[0]
		if len(part) < 2*leastLeaf {
			slices.Sort(part)
			for _, v := range part {
				f.leafOf[v][tree] = uint32(len(f.leaves[tree]))
			}
			f.leaves[tree] = append(f.leaves[tree], part)
			continue
		}
		i, j := r.pair(int64(len(part)))
		from, to := &f.points[part[i]], &f.points[part[j]]
		for _, v := range part {
			along[v] = squaredDistance(&f.points[v], from) - squaredDistance(&f.points[v], to)
		}
		slices.SortFunc(part, func(u, v uint32) int { return cmp.Compare(along[u], along[v]) })
		parts = append(parts, part[:len(part)/2], part[len(part)/2:])
	}
}

// near visits once each point from lowest on that shares a leaf with u.
func (f *forest) near(u, lowest uint32, visit func(v uint32, squared float32)) {
	for tree, leaf := range f.leafOf[u] {
		members := f.leaves[tree][leaf]
		start, _ := slices.BinarySearch(members, lowest)
		for _, v := range members[start:] {
			if v != u && !f.metBefore(u, v, tree) {
				visit(v, squaredDistance(&f.points[u], &f.points[v]))
			}
		}
	}
}

func (f *forest) metBefore(u, v uint32, tree int) bool {
	for earlier := range tree {
		if f.leafOf[u][earlier] == f.leafOf[v][earlier] {
			return true
		}
	}
	return false
}

// reaches returns each point's squared distance to its k-th neighbour.
func (f *forest) reaches(k int) []float32 {
	reach := make([]float32, len(f.points))
	inParallel(uint64(len(reach)), func() func(uint64) {
		var found []float32
		return func(u uint64) {
			found = found[:0]
			f.near(uint32(u), 0, func(_ uint32, squared float32) { found = append(found, squared) })
			reach[u] = nthSmallest(found, k-1)
		}
	})
	return reach
}

// nthSmallest is Hoare's selection, counting from 0. It reorders values.
func nthSmallest(values []float32, n int) float32 {
	for lo, hi := 0, len(values)-1; lo < hi; {
		pivot, i, j := values[n], lo, hi
		for i <= j {
			for values[i] < pivot {
				i++
			}
			for values[j] > pivot {
				j--
			}
			if i <= j {
				values[i], values[j] = values[j], values[i]
				i, j = i+1, j-1
			}
		}
		if j < n {
			lo = i
		}
		if n < i {
			hi = j
		}
	}
	return values[n]
}
