package stream

import (
	"encoding/binary"
	"math"
)

// A directory follows the frames of a packed table. Its layout is specified in
// the comment of package formats/internal/bms.
type directory struct {
	census Census
	books  []codebook // one for each side
	frames []frame    // in the order of the rows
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
	return buf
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
	return !r.failed && len(r.data) == 0 && len(d.books) > 0 && unlisted == 0
}

// A varintReader gives zeros once it has failed.
type varintReader struct {
	data   []byte
	failed bool
}

func (r *varintReader) next(most uint64) uint64 {
	x, size := binary.Uvarint(r.data)
	if r.failed = r.failed || size <= 0 || x > most; r.failed {
		return 0
	}
	r.data = r.data[size:]
	return x
}

// count reads a number of things, each of which takes at least one more byte.
func (r *varintReader) count() int {
	n := int(r.next(placeMask - smallIDs))
	if r.failed = r.failed || n > len(r.data); r.failed {
		return 0
	}
	return n
}

func (r *varintReader) codebook() codebook {
	book := codebook{small: make([]int64, r.count())}
	next := int64(0)
	for i := range book.small {
		book.small[i] = next + int64(r.next(smallIDs))
		next = book.small[i] + 1
	}
	r.failed = r.failed || next > smallIDs

	book.listed.ints = make([]int64, r.count())
	for i := range book.listed.ints {
		book.listed.ints[i] = int64(r.next(math.MaxUint64))
	}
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
