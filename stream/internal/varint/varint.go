// Package varint reads and writes runs of unsigned varints, in linear time. A reader
// gives zeros once it has failed, so that its caller need check only at the end.
package varint

import (
	"encoding/binary"
	"math"
)

// Append appends each of numbers to buf.
func Append(buf []byte, numbers ...uint64) []byte {
	for _, x := range numbers {
		buf = binary.AppendUvarint(buf, x)
	}
	return buf
}

// A Reader consumes Data.
type Reader struct {
	Data   []byte
	Failed bool
}

// Next reads a number, which must not be above most.
func (r *Reader) Next(most uint64) uint64 {
	x, size := binary.Uvarint(r.Data)
	if r.Failed = r.Failed || size <= 0 || x > most; r.Failed {
		return 0
	}
	r.Data = r.Data[size:]
	return x
}

// Fill is Next for each of out, and much faster on short numbers.
func Fill[T uint32 | int64](r *Reader, out []T, most uint64) {
	data, at := r.Data, 0
	for i := 0; i < len(out) && !r.Failed; i++ {
		var x uint64
		var size int
		if at+1 < len(data) && data[at]&data[at+1] < 0x80 {
			more := uint64(data[at] >> 7)
			x, size = uint64(data[at]&0x7f)|uint64(data[at+1])<<7*more, 1+int(more)
		} else {
			x, size = binary.Uvarint(data[at:])
		}
		if size <= 0 || x > most {
			r.Failed = true
			return
		}
		out[i], at = T(x), at+size
	}
	r.Data = data[at:]
}

// Count reads a number of things, each of which takes at least one more byte.
func (r *Reader) Count() int {
	n := int(r.Next(math.MaxInt32))
	if r.Failed = r.Failed || n > len(r.Data); r.Failed {
		return 0
	}
	return n
}
