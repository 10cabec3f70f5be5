package stats

import (
	"slices"

	"github.com/bmstream/bmstream/stream/internal/kernel"
)

// A WeightCounter gathers a sketch. It is for one worker.
type WeightCounter struct {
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

// Count adds usable rows. src and dst are the keys of their ids.
func (c *WeightCounter) Count(src, dst []int64, weights []float64) {
	for len(weights) > 0 {
		n := min(len(weights), len(c.src))
		if c.recentRows+n > maxRecentRows {
			c.flush()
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
func (c *WeightCounter) countRecent(weights []float64, from int) int {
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

func (c *WeightCounter) countEnds(row uint, bin uint64) {
	end := bin + 1<<recentSumBits
	c.recent[uint8(c.src[row])] += end
	c.recent[uint8(c.dst[row])] += end
}

func (c *WeightCounter) counter(bin uint64) *int64 {
	rows := &c.rows[bin/binsPerExponent]
	if *rows == nil {
		*rows = new([binsPerExponent]int64)
	}
	return &(*rows)[bin%binsPerExponent]
}

func (c *WeightCounter) flush() {
	for i, both := range c.recent {
		c.buckets[i].ends += both >> recentSumBits
		c.buckets[i].binSum += both % (1 << recentSumBits)
	}
	c.recent, c.recentRows = [endBuckets]uint64{}, 0
}

// Merge adds the rows of a sketch.
func (c *WeightCounter) Merge(other *Sketch) {
	for _, bin := range other.Bins {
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

// Sketch returns what has been counted.
func (c *WeightCounter) Sketch() *Sketch {
	c.flush()
	s := &Sketch{buckets: c.buckets, copies: slices.Clone(c.copies)}
	for exponent, counts := range c.rows {
		for i := 0; counts != nil && i < binsPerExponent; i++ {
			if rows := counts[i]; rows > 0 {
				s.Bins = append(s.Bins, newWeightBin(uint64(exponent*binsPerExponent+i), rows))
			}
		}
	}
	s.Bins = slices.Clone(s.Bins) // They stay for the whole run, so no room is left spare.
	return s
}
