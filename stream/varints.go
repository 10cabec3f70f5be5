package stream

import "encoding/binary"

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

// readVarints is next for each of out, and much faster on short numbers.
func readVarints[T uint32 | int64](r *varintReader, out []T, most uint64) {
	data, at := r.data, 0
	for i := 0; i < len(out) && !r.failed; i++ {
		var x uint64
		var size int
		if at+1 < len(data) && data[at]&data[at+1] < 0x80 {
			more := uint64(data[at] >> 7)
			x, size = uint64(data[at]&0x7f)|uint64(data[at+1])<<7*more, 1+int(more)
		} else {
			x, size = binary.Uvarint(data[at:])
		}
		if size <= 0 || x > most {
			r.failed = true
			return
		}
		out[i], at = T(x), at+size
	}
	r.data = data[at:]
}

// count reads a number of things, each of which takes at least one more byte.
func (r *varintReader) count() int {
	n := int(r.next(placeMask - smallIDs))
	if r.failed = r.failed || n > len(r.data); r.failed {
		return 0
	}
	return n
}
