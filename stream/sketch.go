package stream

import (
	"slices"
	"unsafe"

	"github.com/bmstream/bmstream/stream/internal/idmap"
	"github.com/bmstream/bmstream/stream/internal/stats"
)

// An Outline is a sketch of the usable rows, from which a solver may guess where
// to start. It is the same, bit for bit, in every file format, row order, edge
// direction and split into parts, and with any number of threads.
//
// It is only a hint: no answer's validity may rest on it. A stored outline is
// checked against the census, but no scan checks it against the rows.
type Outline struct {
	Degrees []uint32    // usable rows at each vertex, by vertex number, saturating at MaxUint32
	Weights []WeightBin // the bins that are not empty, lightest first

	// Bias says how far a row's weight depends on its ends. The ends are hashed
	// into 256 buckets, and this is the F ratio of an analysis of variance of the
	// number of the weight's bin. It is near 1 if weights are drawn without regard
	// to the ends, and 0 if only one bin or one bucket is in use.
	Bias float64

	// Copies estimates how many rows there are for each pair and bin that has any.
	// It is 2 if every edge is listed in both directions.
	Copies float64
}

// A WeightBin counts the rows with Least <= weight < Limit: those whose float64
// has one sign, one exponent and the same first 8 bits of mantissa. The top Limit is +Inf.
type WeightBin struct {
	Least, Limit float64
	Rows         int64
}

// Outline returns the outline of the rows that these vertices came from. It must
// not be changed. It is nil when unknown: for [Numbered], for a version 1 .bms
// file, and for a [Union] with such a part.
func (vs *Vertices) Outline() *Outline { return vs.sketch }

func (vs *Vertices) setSketch(degrees []uint32, weights *stats.Sketch) {
	if vs.weights = weights; weights != nil {
		// The compiler checks that the two types of bin are alike, so they can share memory.
		bins := unsafe.Slice((*WeightBin)(unsafe.SliceData(weights.Bins)), len(weights.Bins))
		if first := weights.FirstNegative(); first < len(bins) {
			bins = slices.Concat(bins[first:], bins[:first])
			slices.Reverse(bins[:len(bins)-first])
		}
		vs.sketch = &Outline{degrees, bins, weights.Bias(), weights.Copies()}
	}
}

// Direction reports whether, self-loops aside, every row that these vertices came from
// has the lower vertex number first, and whether every row has the higher first. Both are
// false if that is unknown, as it is for a .bms file before version 3.
func (vs *Vertices) Direction() (ascending, descending bool) {
	if vs.twoSided {
		return true, false
	}
	return vs.direction&^someAscend == directionKnown, vs.direction&^someDescend == directionKnown
}

// A direction is a set of these bits, which files store.
type direction uint8

const (
	someAscend direction = 1 << iota
	someDescend
	directionKnown
)

func (d *direction) observe(src, dst *idmap.Column) {
	if *d&someAscend == 0 && src.AnyBefore(dst) {
		*d |= someAscend
	}
	if *d&someDescend == 0 && dst.AnyBefore(src) {
		*d |= someDescend
	}
}
