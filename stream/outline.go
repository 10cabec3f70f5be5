package stream

import (
	"math"
	"slices"

	"github.com/bmstream/bmstream/stream/internal/kernel"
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
// has one exponent and the same first 8 bits of mantissa. The top Limit is +Inf.
type WeightBin struct {
	Least, Limit float64
	Rows         int64
}

// Outline returns the outline of the rows that these vertices came from. It must
// not be changed. It is nil when unknown: for [Numbered], for a version 1 .bms
// file, and for a [Union] with such a part.
func (vs *Vertices) Outline() *Outline { return vs.outline }

const (
	binsPerExponent = 1 << 8
	binShift        = 52 - 8
	exponents       = 1 << 11
	endBuckets      = 256
)

func binOf(weight float64) uint64 { return math.Float64bits(weight) >> binShift }

func newWeightBin(bin uint64, rows int64) WeightBin {
	return WeightBin{math.Float64frombits(bin << binShift), math.Float64frombits((bin + 1) << binShift), rows}
}

// An endBucket sums over the ends of rows whose keys hash to it.
type endBucket struct{ ends, binSum uint64 }

// A weightSketch is what an outline knows of the weights, in integers that add
// up over the parts of a table.
type weightSketch struct {
	bins    []WeightBin
	buckets [endBuckets]endBucket
	copies  copySample // of the rows whose ends share a bucket
}

func (vs *Vertices) setOutline(degrees []uint32, sketch *weightSketch) {
	vs.outline, vs.sketch = &Outline{degrees, sketch.bins, sketch.bias(), sketch.copies.meanRows()}, sketch
}

// bias converts each product, to forbid fused multiply-adds, which differ by platform.
func (s *weightSketch) bias() float64 {
	var rows, sum, squares, between, used float64
	for _, bin := range s.bins {
		rows += float64(bin.Rows)
		sum += float64(float64(bin.Rows) * float64(binOf(bin.Least)))
	}
	mean := sum / rows
	for _, bin := range s.bins {
		off := float64(binOf(bin.Least)) - mean
		squares += float64(float64(bin.Rows) * off * off)
	}
	for _, bucket := range s.buckets {
		if ends := float64(bucket.ends); ends > 0 {
			off := float64(bucket.binSum) - float64(ends*mean)
			between, used = between+off*off/ends, used+1
		}
	}
	if len(s.bins) < 2 || used < 2 {
		return 0
	}
	return between / (squares / rows) / (used - 1)
}

// agrees reports whether the sketch could be of the rows of a census.
func (s *weightSketch) agrees(c *Census) bool {
	rowsLeft, endsLeft := c.Usable(), 2*uint64(c.Usable())
	var binSum uint64
	for _, bin := range s.bins {
		if rowsLeft -= bin.Rows; rowsLeft < 0 {
			return false
		}
		binSum += 2 * uint64(bin.Rows) * binOf(bin.Least)
	}
	for _, bucket := range s.buckets {
		if bucket.ends > endsLeft {
			return false
		}
		endsLeft, binSum = endsLeft-bucket.ends, binSum-bucket.binSum
	}
	return rowsLeft == 0 && endsLeft == 0 && binSum == 0 && s.copies.within(c.Usable()) &&
		(len(s.bins) == 0 || binOf(s.bins[0].Least) == binOf(c.MinWeight) && binOf(s.bins[len(s.bins)-1].Least) == binOf(c.MaxWeight))
}

// A weightCounter gathers a sketch. It is for one worker.
type weightCounter struct {
	rows    [exponents]*[binsPerExponent]int64
	buckets [endBuckets]endBucket
	copies  copySample

	// The latest rows are in recent, where one addition counts an end in the high
	// bits and sums its bin in the low ones.
	recent     [endBuckets]uint64
	recentRows int

	src, dst [512]uint32 // the buckets of the rows in hand
}

const (
	recentSumBits = 40
	maxRecentRows = 1 << recentSumBits / (2 * exponents * binsPerExponent)
)

// count adds usable rows. src and dst are the keys of their ids.
func (c *weightCounter) count(src, dst []int64, weights []float64) {
	for len(weights) > 0 {
		n := min(len(weights), len(c.src))
		if c.recentRows+n > maxRecentRows {
			c.settle()
		}
		c.recentRows += n
		kernel.Buckets(c.src[:], src[:n])
		kernel.Buckets(c.dst[:], dst[:n])
		for i := c.countRecent(weights[:n], 0); i < n; i = c.countRecent(weights[:n], i+1) {
			bin := binOf(weights[i])
			*c.counter(bin)++
			if c.countEnds(uint(i), bin); c.src[i] == c.dst[i] {
				c.copies.add(sampledEdge{edgeHash(src[i], dst[i], bin), 1})
			}
		}
		src, dst, weights = src[n:], dst[n:], weights[n:]
	}
}

// countRecent stops before a row whose exponent is new or whose ends share a
// bucket, and returns it.
func (c *weightCounter) countRecent(weights []float64, from int) int {
	weights = weights[:min(len(weights), len(c.src))]
	for i := uint(from); i < uint(len(weights)); i++ {
		bin := binOf(weights[i])
		rows := c.rows[bin/binsPerExponent%exponents]
		if rows == nil || c.src[i] == c.dst[i] {
			return int(i)
		}
		rows[bin%binsPerExponent]++
		c.countEnds(i, bin)
	}
	return len(weights)
}

func (c *weightCounter) countEnds(row uint, bin uint64) {
	end := bin + 1<<recentSumBits
	c.recent[uint8(c.src[row])] += end
	c.recent[uint8(c.dst[row])] += end
}

func (c *weightCounter) counter(bin uint64) *int64 {
	rows := &c.rows[bin/binsPerExponent]
	if *rows == nil {
		*rows = new([binsPerExponent]int64)
	}
	return &(*rows)[bin%binsPerExponent]
}

func (c *weightCounter) settle() {
	for i, both := range c.recent {
		c.buckets[i].ends += both >> recentSumBits
		c.buckets[i].binSum += both % (1 << recentSumBits)
	}
	c.recent, c.recentRows = [endBuckets]uint64{}, 0
}

func (c *weightCounter) merge(other *weightSketch) {
	for _, bin := range other.bins {
		*c.counter(binOf(bin.Least)) += bin.Rows
	}
	for _, edge := range other.copies {
		c.copies.add(edge)
	}
	for i, bucket := range other.buckets {
		c.buckets[i].ends += bucket.ends
		c.buckets[i].binSum += bucket.binSum
	}
}

func (c *weightCounter) sketch() *weightSketch {
	c.settle()
	s := &weightSketch{buckets: c.buckets, copies: slices.Clone(c.copies)}
	for exponent, counts := range c.rows {
		if counts == nil {
			continue
		}
		for i, rows := range counts {
			if rows > 0 {
				s.bins = append(s.bins, newWeightBin(uint64(exponent*binsPerExponent+i), rows))
			}
		}
	}
	s.bins = slices.Clone(s.bins) // They stay for the whole run, so no room is left spare.
	return s
}
