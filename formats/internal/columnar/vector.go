// Package columnar is what Arrow IPC and Parquet share. A format finds the
// bytes of a column and says how they are stored; this package turns them into
// values, edges and cells, runs the parallel scan, and batches rows for writing.
//
// The batches and the first fault are the same at any number of threads. Each
// thread holds one batch.
package columnar

import (
	"fmt"
	"slices"

	"github.com/bmstream/bmstream/formats/internal/table"
)

const (
	// maxBatchText bounds the text of one column in one batch. A dictionary or
	// a view can repeat a long value any number of times at no cost in the file.
	maxBatchText = 64 << 20

	maxDictionaryValues = table.MaxBlockBytes / 8
)

// A Vector is a run of values of one column. Only one of Ints, Floats and
// Text is in use, and a null takes a place in it like any other value.
type Vector struct {
	Ints   []int64 // as in [table.Cell]
	Floats []float64

	// Value i is Text[Ends[i-1]:Ends[i]]. A decimal is held without its scale,
	// as little-endian two's complement.
	Text []byte
	Ends []uint32

	Null []bool // empty if no value is null
}

// Len is the number of values.
func (v *Vector) Len() int { return len(v.Ints) + len(v.Floats) + len(v.Ends) }

// Reset empties the vector and keeps its memory.
func (v *Vector) Reset() {
	*v = Vector{v.Ints[:0], v.Floats[:0], v.Text[:0], v.Ends[:0], v.Null[:0]}
}

// IsNull reports whether value i is null.
func (v *Vector) IsNull(i int) bool { return len(v.Null) > 0 && v.Null[i] }

// TextAt returns value i of a vector of text.
func (v *Vector) TextAt(i int) []byte {
	if i == 0 {
		return v.Text[:v.Ends[0]]
	}
	return v.Text[v.Ends[i-1]:v.Ends[i]]
}

// endText closes the value that was just appended to Text.
func (v *Vector) endText() { v.Ends = append(v.Ends, uint32(len(v.Text))) }

// checkRoom refuses a value of size bytes that would pass a limit.
func (v *Vector) checkRoom(size int) error {
	switch {
	case size > table.MaxFieldBytes:
		return CheckSize("a value", int64(size), table.MaxFieldBytes)
	case len(v.Text)+size > maxBatchText:
		return fmt.Errorf("one batch of values has more than the limit of %d bytes", maxBatchText)
	}
	return nil
}

// Extend appends more to a dictionary. Values that are already there are not
// touched, so a copy of the struct made earlier may be read meanwhile.
func (v *Vector) Extend(more *Vector) error {
	before := v.Len()
	if before+more.Len() > maxDictionaryValues || len(v.Text)+len(more.Text) > table.MaxBlockBytes {
		return fmt.Errorf("the dictionary is past the limit of %d values or %d bytes", maxDictionaryValues, table.MaxBlockBytes)
	}
	v.Ints = append(v.Ints, more.Ints...)
	v.Floats = append(v.Floats, more.Floats...)
	for _, end := range more.Ends {
		v.Ends = append(v.Ends, uint32(len(v.Text))+end)
	}
	v.Text = append(v.Text, more.Text...)
	if len(v.Null)+len(more.Null) > 0 {
		v.Null = append(v.Null, make([]bool, v.Len()-len(v.Null))...)
		copy(v.Null[before:], more.Null)
	}
	return nil
}

// Gather appends the values of dictionary at indices, without regard to nulls.
func (v *Vector) Gather(dictionary *Vector, indices []int64) error {
	size := uint64(dictionary.Len())
	for _, index := range indices {
		if uint64(index) >= size {
			return Damaged("index %d is outside a dictionary of %d values", index, size)
		}
	}
	switch {
	case len(dictionary.Ints) > 0:
		v.Ints = gather(v.Ints, dictionary.Ints, indices)
	case len(dictionary.Floats) > 0:
		v.Floats = gather(v.Floats, dictionary.Floats, indices)
	default:
		for _, index := range indices {
			value := dictionary.TextAt(int(index))
			if err := v.checkRoom(len(value)); err != nil {
				return err
			}
			v.Text = append(v.Text, value...)
			v.endText()
		}
	}
	return nil
}

func gather[T int64 | float64](out, dictionary []T, indices []int64) []T {
	out, added := grow(out, len(indices))
	for i, index := range indices {
		added[i] = dictionary[index]
	}
	return out
}

// Spread takes a vector that holds only the values that are not null, and
// moves them apart to give a place to each null.
func (v *Vector) Spread(t table.Type) {
	if len(v.Null) == 0 {
		return
	}
	switch t {
	case table.Float32, table.Float64:
		v.Floats = spread(v.Floats, v.Null)
	case table.String, table.Decimal:
		v.Ends = spread(v.Ends, v.Null)
	default:
		v.Ints = spread(v.Ints, v.Null)
	}
}

// spread gives each null the value before it, which for Ends means empty text.
func spread[T int64 | float64 | uint32](values []T, null []bool) []T {
	left := len(values)
	values, _ = grow(values, len(null)-left)
	for i := len(null) - 1; i >= 0; i-- {
		if left == 0 {
			clear(values[:i+1])
			break
		}
		values[i] = values[left-1]
		if !null[i] {
			left--
		}
	}
	return values
}

// grow lengthens s by n elements of unknown content, which it also returns.
func grow[T any](s []T, n int) (all, added []T) {
	all = slices.Grow(s, n)[:len(s)+n]
	return all, all[len(s):]
}

// Resize returns n elements of unknown content, in the memory of s if they fit.
func Resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
