package arrowipc

import (
	"encoding/binary"

	"github.com/bmstream/bmstream/formats/internal/columnar"
)

var le = binary.LittleEndian

// A flatbuffer is a piece of IPC metadata. Unlike the generated readers it
// checks every access: one that is out of bounds gives zero and is remembered.
type flatbuffer struct {
	bytes  []byte
	broken bool
}

func (f *flatbuffer) err() error {
	if f.broken {
		return columnar.Damaged("its metadata points outside itself")
	}
	return nil
}

func (f *flatbuffer) slice(at, length int64) []byte {
	if !columnar.Within(at, length, int64(len(f.bytes))) {
		f.broken = true
		return nil
	}
	return f.bytes[at : at+length]
}

// int reads a signed integer of size bytes.
func (f *flatbuffer) int(at, size int64) int64 { return columnar.SignedInt(f.slice(at, size)) }

// follow returns where the offset stored at a position points.
func (f *flatbuffer) follow(at int64) int64 { return at + int64(uint32(f.int(at, 4))) }

func (f *flatbuffer) root() object { return object{f, f.follow(0)} }

// An object is a flatbuffer table. Its fields are known by their slots, which
// is their order in Arrow's .fbs files. An absent object has no fields.
type object struct {
	buffer *flatbuffer
	at     int64 // 0 if absent
}

// field returns the position of a field, or 0 if it is absent.
func (o object) field(slot int64) int64 {
	if o.at == 0 {
		return 0
	}
	vtable, entry := o.at-o.buffer.int(o.at, 4), 4+2*slot
	if entry >= int64(uint16(o.buffer.int(vtable, 2))) {
		return 0
	}
	if offset := uint16(o.buffer.int(vtable+entry, 2)); offset != 0 {
		return o.at + int64(offset)
	}
	return 0
}

func (o object) int(slot, size, ifAbsent int64) int64 {
	if at := o.field(slot); at != 0 {
		return o.buffer.int(at, size)
	}
	return ifAbsent
}

func (o object) child(slot int64) object {
	if at := o.field(slot); at != 0 {
		return object{o.buffer, o.buffer.follow(at)}
	}
	return object{buffer: o.buffer}
}

// vector returns the bytes and the position of a vector of elements of size bytes.
func (o object) vector(slot, size int64) (elements []byte, at int64) {
	if at = o.child(slot).at; at == 0 {
		return nil, 0
	}
	return o.buffer.slice(at+4, size*o.buffer.int(at, 4)), at + 4
}

func (o object) structs(slot, size int64) []byte {
	elements, _ := o.vector(slot, size)
	return elements
}

// text returns a string, cut short where no real name or zone would be.
func (o object) text(slot int64) string {
	const most = 1 << 10
	text := o.structs(slot, 1)
	return string(text[:min(len(text), most)])
}

// A list is a vector of objects.
type list struct {
	buffer  *flatbuffer
	at, len int64
}

func (o object) list(slot int64) list {
	offsets, at := o.vector(slot, 4)
	return list{o.buffer, at, int64(len(offsets) / 4)}
}

func (l list) get(i int64) object { return object{l.buffer, l.buffer.follow(l.at + 4*i)} }
