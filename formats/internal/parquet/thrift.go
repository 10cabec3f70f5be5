package parquet

import (
	"encoding/binary"
	"iter"
)

// Value types of Thrift's compact protocol.
const (
	wireNone = iota
	wireTrue
	wireFalse
	wireByte
	wireInt16
	wireInt32
	wireInt64
	wireDouble
	wireBinary
	wireList
	wireSet
	wireMap
	wireStruct
)

// A scanner takes values from the front of some bytes. After a failure it is
// empty, and gives zeros.
type scanner struct {
	rest   []byte
	broken bool
}

func (s *scanner) fail() { s.rest, s.broken = nil, true }

func (s *scanner) take(n uint64) []byte {
	if n > uint64(len(s.rest)) {
		s.fail()
		return nil
	}
	taken := s.rest[:n]
	s.rest = s.rest[n:]
	return taken
}

func (s *scanner) byte() byte {
	if taken := s.take(1); taken != nil {
		return taken[0]
	}
	return 0
}

// prefixed takes bytes that follow their length in four bytes.
func (s *scanner) prefixed() []byte {
	if length := s.take(4); length != nil {
		return s.take(uint64(le.Uint32(length)))
	}
	return nil
}

func (s *scanner) uvarint() uint64 {
	x, n := binary.Uvarint(s.rest)
	if n <= 0 {
		s.fail()
		return 0
	}
	s.rest = s.rest[n:]
	return x
}

func (s *scanner) zigzag() int64 {
	x := s.uvarint()
	return int64(x>>1) ^ -int64(x&1)
}

// A thrift walks Parquet's metadata without building it in memory. In a loop
// over fields or elements, the body reads the value or leaves it to be skipped.
type thrift struct {
	scanner
	pending byte // the type of the value that comes next
}

func newThrift(structBytes []byte) thrift { return thrift{scanner{rest: structBytes}, wireStruct} }

// expect claims the next value, which must have a type from first to last.
func (t *thrift) expect(first, last byte) byte {
	wire := t.pending
	if t.pending = wireNone; wire < first || wire > last {
		t.fail()
	}
	return wire
}

func (t *thrift) bool() bool { return t.expect(wireTrue, wireFalse) == wireTrue }

func (t *thrift) int() int64 {
	if t.expect(wireByte, wireInt64) == wireByte {
		return int64(int8(t.byte()))
	}
	return t.zigzag()
}

func (t *thrift) binary() []byte {
	t.expect(wireBinary, wireBinary)
	return t.take(t.uvarint())
}

// fields yields the ids of the fields of a struct.
func (t *thrift) fields() iter.Seq[int64] {
	return func(yield func(int64) bool) {
		t.expect(wireStruct, wireStruct)
		for id := t.nextField(0); t.pending != wireNone && yield(id); id = t.nextField(id) {
			t.skip()
		}
	}
}

func (t *thrift) nextField(previous int64) (id int64) {
	header := t.byte()
	if t.pending = header & 0xf; header>>4 == 0 && t.pending != wireNone {
		return t.zigzag()
	}
	return previous + int64(header>>4)
}

// elements yields the indices of a list.
func (t *thrift) elements() iter.Seq[int] {
	return func(yield func(int) bool) {
		t.expect(wireList, wireList)
		wire, count := t.listHeader()
		for i := 0; i < count && !t.broken; i++ {
			if t.pending = wire; !yield(i) {
				return
			}
			t.skip()
		}
	}
}

func (t *thrift) listHeader() (wire byte, count int) {
	header := t.byte()
	size := uint64(header >> 4)
	if size == 0xf {
		size = t.uvarint()
	}
	if size > uint64(len(t.rest)) {
		t.fail()
		return wireNone, 0
	}
	// In a list, unlike in a struct, a bool takes a byte.
	return max(header&0xf, wireByte), int(size)
}

// skip passes over the next value, unless it has been read.
func (t *thrift) skip() {
	const maxDepth, inStruct = 16, -1
	var open [maxDepth]struct {
		wire byte
		left int // elements of a list, or inStruct
	}
	for depth := 0; !t.broken; {
		switch t.pending {
		case wireNone, wireTrue, wireFalse:
		case wireByte, wireInt16, wireInt32, wireInt64:
			t.int()
		case wireDouble:
			t.take(8)
		case wireBinary:
			t.binary()
		case wireList, wireSet:
			depth++
			open[depth].wire, open[depth].left = t.listHeader()
		case wireStruct:
			depth++
			open[depth].left = inStruct
		default: // Parquet has no maps
			t.fail()
		}
		t.pending = wireNone
		switch top := &open[depth]; {
		case depth == 0:
			return
		case depth == maxDepth-1:
			t.fail()
		case top.left == inStruct:
			t.nextField(0)
		case top.left > 0:
			t.pending = top.wire
			top.left--
		}
		if t.pending == wireNone {
			depth--
		}
	}
}
