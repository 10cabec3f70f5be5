// Package order selects and sorts words without branching on them. On the short
// lists of vertices, mispredicted branches are most of the library sort's time.
package order

import (
	"math"
	"math/bits"
	"slices"
)

// Of returns bits that sort as the floats do.
func Of(x float32) uint32 {
	raw := math.Float32bits(x)
	return raw ^ (uint32(int32(raw)>>31) | 1<<31)
}

// Float undoes [Of].
func Float(ordered uint32) float32 {
	return math.Float32frombits(ordered ^ (uint32(int32(^ordered)>>31) | 1<<31))
}

// Among fewToSelect values, sorting all is quicker than partitioning.
const fewToSelect = 10

// Select returns the value that sorting would put at index k, and puts it there,
// with none greater before it and none less after it. It takes
// linear time on average, and at worst that of a sort.
func Select(values []uint64, k int) uint64 {
	for tries := 3 * bits.Len(uint(len(values))); tries > 0 && len(values) > fewToSelect; tries-- {
		a, b, c := values[0], values[len(values)/2], values[len(values)-1]
		pivot := max(min(a, b), min(max(a, b), c))
		less := partition(values, pivot)
		if k < less {
			values = values[:less]
			continue
		}
		if less > 0 {
			values, k = values[less:], k-less
			continue
		}
		// The pivot is the least value, so its copies are split off to make progress.
		if pivot+1 == 0 {
			return pivot
		}
		equal := partition(values, pivot+1)
		if k < equal {
			return pivot
		}
		values, k = values[equal:], k-equal
	}
	if len(values) <= fewToSelect {
		insertionSort(values)
	} else {
		slices.Sort(values)
	}
	return values[k]
}

// partition moves the values below pivot to the front, with no branch on them.
func partition(values []uint64, pivot uint64) (less int) {
	for i, value := range values {
		values[i], values[less] = values[less], value
		_, below := bits.Sub64(value, pivot, 0)
		less += int(below)
	}
	return less
}

// fewValues are sorted by insertion with no branch, which is quadratic.
const fewValues = 20

// Sort sorts values, using spare, and returns the result and the new spare. It is
// quick on a few values and on a few sorted runs, where the library's sort is not.
func Sort(values, spare []uint64) (sorted, unused []uint64) {
	if len(values) <= fewValues {
		insertionSort(values)
		return values, spare
	}
	spare = slices.Grow(spare[:0], len(values))[:len(values)]
	for from := 0; from < len(values); {
		to := runEnd(values, from)
		if to-from < fewValues/2 {
			to = min(from+fewValues/2, len(values))
			insertionSort(values[from:to])
		}
		from = to
	}
	for runEnd(values, 0) < len(values) {
		for from := 0; from < len(values); {
			middle := runEnd(values, from)
			to := runEnd(values, middle)
			merge(spare[from:to], values[from:middle], values[middle:to])
			from = to
		}
		values, spare = spare, values
	}
	return values, spare
}

func insertionSort(values []uint64) {
	for i := 1; i < len(values); i++ {
		carried := values[i]
		for j, value := range values[:i] {
			values[j], carried = min(value, carried), max(value, carried)
		}
		values[i] = carried
	}
}

// runEnd returns the end of the sorted run that begins at from.
func runEnd(values []uint64, from int) int {
	to := min(from+1, len(values))
	for to < len(values) && values[to-1] <= values[to] {
		to++
	}
	return to
}

func merge(out, a, b []uint64) {
	i, j := 0, 0
	for i < len(a) && j < len(b) {
		out[i+j] = min(a[i], b[j])
		_, fromB := bits.Sub64(b[j], a[i], 0)
		i, j = i+1-int(fromB), j+int(fromB)
	}
	copy(out[i+j:], a[i:])
	copy(out[i+j:], b[j:])
}
