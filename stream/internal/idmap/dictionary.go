package idmap

import (
	"encoding/binary"
	"iter"
	"math"

	"github.com/bmstream/bmstream/stream/internal/varint"
)

// A Dictionary is the ids of one side in the order of their codes.
type Dictionary struct {
	small   []int64
	Listed  List
	Degrees []uint32 // of all those ids, in that order; nil if unknown
}

// Dictionary lists the ids. counts yields codes, each with rows to add to its degree.
func (s *Set) Dictionary(counts iter.Seq2[uint32, uint32]) Dictionary {
	for code := range counts {
		s.Mark(code)
	}
	d := Dictionary{small: s.listSmall(), Listed: s.listed}
	d.Degrees = make([]uint32, d.Len())
	small := newIntegerMap(d.small, 0)
	firstOfKind := [Kinds]int{0, len(d.small), len(d.small) + len(d.Listed.Ints)}
	for code, rows := range counts {
		place := code & PlaceMask
		if code < smallIDs {
			place = small.find(int64(code))
		}
		degree := &d.Degrees[firstOfKind[code>>KindShift]+int(place)]
		*degree = uint32(min(uint64(*degree)+uint64(rows), math.MaxUint32))
	}
	return d
}

// Len is the number of ids.
func (d *Dictionary) Len() int { return len(d.small) + d.Listed.Len() }

// Append encodes the ids, without their degrees.
func (d *Dictionary) Append(buf []byte) []byte {
	buf = varint.Append(buf, uint64(len(d.small)))
	next := int64(0)
	for _, id := range d.small {
		buf, next = binary.AppendUvarint(buf, uint64(id-next)), id+1
	}
	buf = varint.Append(buf, uint64(len(d.Listed.Ints)))
	for _, id := range d.Listed.Ints {
		buf = varint.Append(buf, uint64(id))
	}
	buf = varint.Append(buf, uint64(len(d.Listed.Ends)))
	for i := range d.Listed.Ends {
		id := d.Listed.Text(i)
		buf = append(varint.Append(buf, uint64(len(id))), id...)
	}
	return buf
}

// ReadDictionary decodes what Append wrote.
func ReadDictionary(r *varint.Reader) Dictionary {
	d := Dictionary{small: make([]int64, r.Count())}
	next := int64(0)
	varint.Fill(r, d.small, smallIDs)
	for i, gap := range d.small {
		d.small[i], next = next+gap, next+gap+1
	}
	d.Listed.Ints = make([]int64, r.Count())
	varint.Fill(r, d.Listed.Ints, math.MaxUint64)
	texts := r.Count()
	r.Failed = r.Failed || next > smallIDs || max(len(d.Listed.Ints), texts) > PlaceMask-smallIDs
	for i := 0; i < texts && !r.Failed; i++ {
		size := r.Count()
		_, isInteger := parseInteger(r.Data[:size])
		d.Listed.AppendText(r.Data[:size])
		r.Data, r.Failed = r.Data[size:], r.Failed || isInteger
	}
	return d
}
