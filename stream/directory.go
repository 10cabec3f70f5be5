package stream

import (
	"encoding/binary"
	"math"
	"slices"
)

// A directory follows the frames of a packed table. Its layout is specified in
// the comment of package formats/internal/bms.
type directory struct {
	findings
	frames []frame // in the order of the rows
}

func (d *directory) append(buf []byte) []byte {
	put := func(numbers ...uint64) {
		for _, x := range numbers {
			buf = binary.AppendUvarint(buf, x)
		}
	}
	c := &d.census
	put(uint64(c.Rows), uint64(c.Skipped.SelfLoop), uint64(c.Skipped.NonPositive), uint64(c.Skipped.ZeroCapacity), uint64(c.Skipped.Unreadable))
	put(math.Float64bits(c.MinWeight), math.Float64bits(c.MaxWeight), uint64(c.MinCapacity), uint64(c.MaxCapacity), c.Fingerprint)

	put(uint64(len(d.books)))
	for _, book := range d.books {
		buf = book.append(buf)
	}

	put(uint64(len(d.frames)))
	for _, f := range d.frames {
		var compressed uint64
		if f.compressed {
			compressed = 1
		}
		put(uint64(f.offset), uint64(f.size), compressed, uint64(f.checksum))
	}

	for _, book := range d.books {
		for _, degree := range book.degrees {
			buf = binary.AppendUvarint(buf, uint64(degree))
		}
	}
	return d.sketch.append(buf)
}

func (s *weightSketch) append(buf []byte) []byte {
	buf = binary.AppendUvarint(buf, uint64(len(s.bins)))
	next := uint64(0)
	for _, bin := range s.bins {
		buf = binary.AppendUvarint(buf, binOf(bin.Least)-next)
		buf, next = binary.AppendUvarint(buf, uint64(bin.Rows)), binOf(bin.Least)+1
	}
	var used []byte
	for i, bucket := range s.buckets {
		if bucket.ends > 0 {
			used = append(used, byte(i))
		}
	}
	buf, next = binary.AppendUvarint(buf, uint64(len(used))), 0
	for _, i := range used {
		buf, next = binary.AppendUvarint(buf, uint64(i)-next), uint64(i)+1
		buf = binary.AppendUvarint(binary.AppendUvarint(buf, s.buckets[i].ends), s.buckets[i].binSum)
	}
	return s.copies.append(buf)
}

func (b *codebook) append(buf []byte) []byte {
	buf = binary.AppendUvarint(buf, uint64(len(b.small)))
	next := int64(0)
	for _, id := range b.small {
		buf, next = binary.AppendUvarint(buf, uint64(id-next)), id+1
	}
	buf = binary.AppendUvarint(buf, uint64(len(b.listed.ints)))
	for _, id := range b.listed.ints {
		buf = binary.AppendUvarint(buf, uint64(id))
	}
	buf = binary.AppendUvarint(buf, uint64(len(b.listed.ends)))
	for i := range b.listed.ends {
		id := b.listed.textAt(i)
		buf = append(binary.AppendUvarint(buf, uint64(len(id))), id...)
	}
	return buf
}

// parse reads a directory that follows frames of this total size. It checks all
// that the code relies on, since a checksum does not vouch for the writer.
func (d *directory) parse(data []byte, framesSize int64) bool {
	r := &varintReader{data: data}
	c := &d.census
	c.Rows = int64(r.next(math.MaxInt64 / 4))
	for _, count := range []*int64{&c.Skipped.SelfLoop, &c.Skipped.NonPositive, &c.Skipped.ZeroCapacity, &c.Skipped.Unreadable} {
		*count = int64(r.next(uint64(c.Rows)))
	}
	heaviest := math.Float64bits(math.MaxFloat64)
	c.MinWeight, c.MaxWeight = math.Float64frombits(r.next(heaviest)), math.Float64frombits(r.next(heaviest))
	c.MinCapacity, c.MaxCapacity = uint32(r.next(MaxCapacity)), uint32(r.next(MaxCapacity))
	c.Fingerprint = r.next(math.MaxUint64)
	if c.Usable() < 0 || c.MinWeight > c.MaxWeight || c.MinCapacity > c.MaxCapacity ||
		(c.MinWeight == 0) != (c.Usable() == 0) || (c.MinWeight == 0) != (c.MaxWeight == 0) || (c.MinCapacity == 0) != (c.MaxCapacity == 0) {
		return false
	}

	d.books = make([]codebook, r.next(2))
	for side := range d.books {
		d.books[side] = r.codebook()
	}

	d.frames = make([]frame, r.count())
	unlisted := framesSize
	for i := range d.frames {
		f := frame{offset: int64(r.next(uint64(framesSize))), size: uint32(r.next(maxFrameBytes))}
		f.compressed, f.checksum = r.next(1) == 1, uint32(r.next(math.MaxUint32))
		d.frames[i], unlisted = f, unlisted-int64(f.size)
	}
	if len(r.data) > 0 && !d.parseOutline(r) {
		return false
	}
	return !r.failed && len(r.data) == 0 && len(d.books) > 0 && unlisted == 0
}

// parseOutline reads what version 2 adds, and reports whether it agrees with the census.
func (d *directory) parseOutline(r *varintReader) bool {
	rows := uint64(d.census.Usable())
	for side := range d.books {
		degrees := make([]uint32, d.books[side].len())
		readVarints(r, degrees, min(rows, math.MaxUint32))
		var sum uint64
		for _, degree := range degrees {
			sum += uint64(degree)
		}
		if ends := 2 * rows / uint64(len(d.books)); sum > ends || sum < ends && !slices.Contains(degrees, math.MaxUint32) {
			return false
		}
		d.books[side].degrees = degrees
	}
	d.sketch = r.sketch()
	return d.sketch.agrees(&d.census)
}

func (r *varintReader) codebook() codebook {
	book := codebook{small: make([]int64, r.count())}
	next := int64(0)
	readVarints(r, book.small, smallIDs)
	for i, gap := range book.small {
		book.small[i], next = next+gap, next+gap+1
	}
	r.failed = r.failed || next > smallIDs

	book.listed.ints = make([]int64, r.count())
	readVarints(r, book.listed.ints, math.MaxUint64)
	for range r.count() {
		size := r.count()
		if _, isInteger := parseInteger(r.data[:size]); isInteger || r.failed {
			r.failed = true
			break
		}
		book.listed.appendText(r.data[:size])
		r.data = r.data[size:]
	}
	return book
}

func (r *varintReader) sketch() *weightSketch {
	s := new(weightSketch)
	next, bins := uint64(0), r.count()
	s.bins = slices.Grow(s.bins, min(bins, exponents*binsPerExponent))
	for range bins {
		bin := next + r.next(math.MaxUint32)
		rows := int64(r.next(math.MaxInt64))
		if r.failed = r.failed || rows == 0 || bin > binOf(math.MaxFloat64); r.failed {
			return s
		}
		s.bins, next = append(s.bins, newWeightBin(bin, rows)), bin+1
	}
	next = 0
	for range r.count() {
		i := next + r.next(endBuckets)
		bucket := endBucket{ends: r.next(math.MaxInt64), binSum: r.next(math.MaxUint64)}
		if r.failed = r.failed || bucket.ends == 0 || i >= endBuckets; r.failed {
			return s
		}
		s.buckets[i], next = bucket, i+1
	}
	s.copies = r.copySample()
	return s
}
