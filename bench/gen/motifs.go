package gen

import (
	"cmp"
	"slices"
	"sort"
)

// A motif is a small graph that is repeated across all the vertices.
type motif struct {
	vertices uint64
	links    []link
	noise    uint64 // heaviest weight of the random rows that follow, in millionths
}

// A link joins u < v with a weight drawn from (low, high] millionths.
type link struct{ u, v, low, high uint64 }

// rows lists the copies of the motif, the last one cut short, and then noise.
func (m motif) rows(spec Spec) rowFunc {
	slices.SortStableFunc(m.links, func(a, b link) int { return cmp.Compare(a.v, b.v) })
	n, perCopy := uint64(spec.Vertices), uint64(len(m.links))
	inLast := sort.Search(len(m.links), func(i int) bool { return m.links[i].v >= n%m.vertices })
	planted := n/m.vertices*perCopy + uint64(inLast)
	return func(i uint64, r *random) (uint64, uint64, float64) {
		if i >= planted {
			u, v := r.pair(spec.Vertices)
			return u, v, r.weight(0, m.noise)
		}
		first, l := i/perCopy*m.vertices, m.links[i%perCopy]
		return first + l.u, first + l.v, r.weight(l.low, l.high)
	}
}

// cliques plants heavy cliques of 3, 5, 7, 9 and 11 vertices.
func cliques(spec Spec) rowFunc {
	m := motif{noise: 300_000}
	for size := uint64(3); size <= 11; size += 2 {
		for v := range size {
			for u := range v {
				m.links = append(m.links, link{m.vertices + u, m.vertices + v, 900_000, million})
			}
		}
		m.vertices += size
	}
	return m.rows(spec)
}

// triangles plants triangles of triangles, four deep, each level a little
// lighter than the one inside it.
func triangles(spec Spec) rowFunc {
	m := motif{vertices: 81, noise: 100_000}
	high := uint64(million)
	for part := uint64(1); part < m.vertices; part *= 3 {
		for first := uint64(0); first < m.vertices; first += 3 * part {
			for corner := range uint64(3) {
				u, v := first+corner*part+part-1, first+(corner+1)%3*part+part/2
				m.links = append(m.links, link{min(u, v), max(u, v), high - 20_000, high})
			}
		}
		high -= 50_000
	}
	return m.rows(spec)
}

// paths plants paths of 4 to 1,024 vertices, with as many vertices in each
// length. The edges outside a path's perfect matching are slightly heavier, so
// greedy takes those and only augmenting the whole path mends it.
func paths(spec Spec) rowFunc {
	const longest = 1024
	m := motif{noise: 100_000}
	for length := uint64(4); length <= longest; length *= 4 {
		margin := 100_000 / length
		for range longest / length {
			for i := range length - 1 {
				low := 900_000 + i%2*margin
				m.links = append(m.links, link{m.vertices + i, m.vertices + i + 1, low, low + margin})
			}
			m.vertices += length
		}
	}
	return m.rows(spec)
}
