package gen

import (
	"math/bits"
	"slices"
)

// lists describe a graph whose rows can only be made a vertex at a time.
type lists struct {
	lengths   []uint32 // of each vertex's list; not all are 0 if rows are wanted
	newLister func() lister
}

// A lister appends the rows of vertex u to an empty slice. It serves one goroutine.
type lister func(rows []row, u uint32) []row

// measure finds the lengths of n lists by making them.
func measure(n int64, newLister func() lister) lists {
	lengths := make([]uint32, n)
	inParallel(uint64(n), func() func(uint64) {
		list, rows := newLister(), []row(nil)
		return func(u uint64) {
			rows = list(rows[:0], uint32(u))
			lengths[u] = uint32(len(rows))
		}
	})
	return lists{lengths, newLister}
}

func (l lists) total() (sum uint64) {
	for _, length := range l.lengths {
		sum += uint64(length)
	}
	return sum
}

// enough builds ever larger lists until they have spec's rows, or every pair.
// grow is told by what factor the last ones fell short.
func enough(spec Spec, build func() lists, grow func(shortfall float64)) lists {
	// Each try aims further past the goal, since the last pairs come slowly.
	const marginStep = 0.003
	n := uint64(spec.Vertices)
	wanted := min(uint64(spec.Edges), n*(n-1)/2)
	for try := 1.0; ; try++ {
		l := build()
		total := l.total()
		if total >= wanted {
			return l
		}
		grow(float64(wanted) / float64(max(total, 1)) * (1 + marginStep*try*try))
	}
}

// fillers take exactly spec.Edges rows at even steps through the lists. So they
// leave some out if there are too many, and repeat some if there are too few.
func (l lists) fillers(spec Spec) func() filler {
	ends := make([]uint64, len(l.lengths))
	var total uint64
	for u, length := range l.lengths {
		total += uint64(length)
		ends[u] = total
	}
	return func() filler {
		list := l.newLister()
		var held []row // the list that ends at end
		return func(rows []row, first uint64) {
			var end uint64
			for at := range rows {
				i := first + uint64(at)
				high, low := bits.Mul64(i, total)
				entry, _ := bits.Div64(high, low, uint64(spec.Edges))
				if entry >= end {
					u, _ := slices.BinarySearch(ends, entry+1)
					held, end = list(held[:0], uint32(u)), ends[u]
				}
				r := newRandom(spec.Seed, i)
				rows[at] = held[uint64(len(held))-(end-entry)]
				rows[at].capacity = r.capacity(spec.MaxCapacity)
			}
		}
	}
}
