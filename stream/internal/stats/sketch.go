package stats

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/bmstream/bmstream/stream/internal/kernel"
	"github.com/bmstream/bmstream/stream/internal/varint"
)

// A WeightBin counts the rows with Least <= weight < Limit.
type WeightBin struct {
	Least, Limit float64
	Rows         int64
}

const (
	binsPerExponent = 1 << 8
	binShift        = 52 - 8
	exponents       = 1 << 12 // with the sign
	signBin         = exponents / 2 * binsPerExponent
	endBuckets      = 256
)

func binOf(weight float64) uint64 { return math.Float64bits(weight) >> binShift }

func newWeightBin(bin uint64, rows int64) WeightBin {
	first, next := bin<<binShift, (bin+1)<<binShift
	if near := math.Float64frombits(first); math.Signbit(near) {
		return WeightBin{math.Float64frombits(next - 1), math.Nextafter(near, 1), rows}
	}
	return WeightBin{math.Float64frombits(first), math.Float64frombits(next), rows}
}

// An endBucket sums over the ends of rows whose keys hash to it.
type endBucket struct{ ends, binSum uint64 }

// A Sketch is what is known of the weights of some rows.
type Sketch struct {
	Bins    []WeightBin // by their numbers, so negative ones come last and in reverse
	buckets [endBuckets]endBucket
	copies  copySample // of the rows whose ends share a bucket
}

// FirstNegative is the place in Bins of the first bin of negative weights, or its length.
func (s *Sketch) FirstNegative() int {
	return sort.Search(len(s.Bins), func(i int) bool { return s.Bins[i].Least < 0 })
}

// sampledEdges is how many a copySample holds, which gives Copies to within a few percent.
const sampledEdges = 128

// A sampledEdge is a pair with the bin of a weight, and how many rows have both.
type sampledEdge struct {
	hash uint64
	rows int64
}

// A copySample holds the edges with the least hashes, in order. One that is among
// those in the whole table is so in every part, so its count misses no row.
type copySample []sampledEdge

func edgeHash(src, dst int64, bin uint64) uint64 {
	return kernel.Mix(kernel.Mix(uint64(min(src, dst))^kernel.Salt0, uint64(max(src, dst))^kernel.Salt1), bin^kernel.Salt2)
}

func (s *copySample) add(edge sampledEdge) {
	if len(*s) == sampledEdges && edge.hash > (*s)[sampledEdges-1].hash {
		return
	}
	i, found := slices.BinarySearchFunc(*s, edge.hash, func(held sampledEdge, hash uint64) int { return cmp.Compare(held.hash, hash) })
	if found {
		(*s)[i].rows += edge.rows
		return
	}
	*s = slices.Insert((*s)[:min(len(*s), sampledEdges-1)], i, edge)
}

// Copies estimates how many rows there are for each pair and bin that has any.
func (s *Sketch) Copies() float64 {
	var rows float64
	for _, edge := range s.copies {
		rows += float64(edge.rows)
	}
	return max(rows, 1) / float64(max(len(s.copies), 1))
}

// Bias is the F ratio of the bins over the buckets. It converts each product, to
// forbid fused multiply-adds, which differ by platform.
func (s *Sketch) Bias() float64 {
	var rows, sum, squares, between, used float64
	for _, bin := range s.Bins {
		rows += float64(bin.Rows)
		sum += float64(float64(bin.Rows) * float64(binOf(bin.Least)))
	}
	mean := sum / rows
	for _, bin := range s.Bins {
		off := float64(binOf(bin.Least)) - mean
		squares += float64(float64(bin.Rows) * off * off)
	}
	for _, bucket := range s.buckets {
		if ends := float64(bucket.ends); ends > 0 {
			off := float64(bucket.binSum) - float64(ends*mean)
			between, used = between+off*off/ends, used+1
		}
	}
	if len(s.Bins) < 2 || used < 2 {
		return 0
	}
	return between / (squares / rows) / (used - 1)
}

// Agrees reports whether the sketch could be of so many rows, with this range of weights.
func (s *Sketch) Agrees(rows int64, lightest, heaviest float64) bool {
	rowsLeft, endsLeft := rows, 2*uint64(rows)
	var binSum uint64
	lowest, highest := math.Inf(1), math.Inf(-1)
	for _, bin := range s.Bins {
		lowest, highest = min(lowest, bin.Least), max(highest, bin.Least)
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
	for _, edge := range s.copies {
		if rows -= edge.rows; rows < 0 {
			return false
		}
	}
	return rowsLeft == 0 && endsLeft == 0 && binSum == 0 &&
		(len(s.Bins) == 0 || binOf(lowest) == binOf(lightest) && binOf(highest) == binOf(heaviest))
}

// Append encodes the sketch.
func (s *Sketch) Append(buf []byte) []byte {
	buf = varint.Append(buf, uint64(len(s.Bins)))
	next := uint64(0)
	for _, bin := range s.Bins {
		buf, next = varint.Append(buf, binOf(bin.Least)-next, uint64(bin.Rows)), binOf(bin.Least)+1
	}
	var used []uint64 // three numbers for each bucket
	next = 0
	for i, bucket := range s.buckets {
		if bucket.ends > 0 {
			used, next = append(used, uint64(i)-next, bucket.ends, bucket.binSum), uint64(i)+1
		}
	}
	buf = varint.Append(varint.Append(buf, uint64(len(used)/3)), used...)
	buf = varint.Append(buf, uint64(len(s.copies)))
	for _, edge := range s.copies {
		buf = varint.Append(buf, edge.hash, uint64(edge.rows))
	}
	return buf
}

// ReadSketch decodes what Append wrote.
func ReadSketch(r *varint.Reader) *Sketch {
	s := new(Sketch)
	next, bins := uint64(0), r.Count()
	s.Bins = slices.Grow(s.Bins, min(bins, exponents*binsPerExponent))
	for range bins {
		bin := next + r.Next(math.MaxUint32)
		rows := int64(r.Next(math.MaxInt64))
		if r.Failed = r.Failed || rows == 0 || bin > binOf(-math.MaxFloat64) || bin > binOf(math.MaxFloat64) && bin < signBin; r.Failed {
			return s
		}
		s.Bins, next = append(s.Bins, newWeightBin(bin, rows)), bin+1
	}
	next = 0
	for range r.Count() {
		i := next + r.Next(endBuckets)
		bucket := endBucket{ends: r.Next(math.MaxInt64), binSum: r.Next(math.MaxUint64)}
		if r.Failed = r.Failed || bucket.ends == 0 || i >= endBuckets; r.Failed {
			return s
		}
		s.buckets[i], next = bucket, i+1
	}
	for i := range r.Next(sampledEdges) {
		edge := sampledEdge{r.Next(math.MaxUint64), int64(r.Next(math.MaxInt64))}
		r.Failed = r.Failed || edge.rows == 0 || i > 0 && edge.hash <= s.copies[i-1].hash
		s.copies = append(s.copies, edge)
	}
	return s
}
