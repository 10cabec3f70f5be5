// Package spool stores blocks of rows in frames, with a directory at the end. The
// layout is specified in the comment of package formats/internal/bms.
//
// Nothing is decoded before its checksum is verified. Each worker holds one frame
// at a time, and the list of frames takes 32 bytes for each.
package spool

import (
	"errors"
	"hash/crc32"
	"math"

	"github.com/bmstream/bmstream/stream/internal/codec"
	"github.com/bmstream/bmstream/stream/internal/varint"
)

// A frame is a run of blocks that is read, checked and unpacked as one. It ends
// with the block that takes it to frameBytes, or with a part of the table.
const (
	frameBytes    = 256 << 10
	maxFrameBytes = frameBytes + codec.MaxBytes
)

// trailerBytes hold the offset of the directory and a checksum.
const trailerBytes = 8 + 4

// ErrDamaged means that bytes are not as a [Writer] wrote them.
var ErrDamaged = errors.New("the file is damaged")

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// A Frame is an entry of the directory.
type Frame struct {
	offset     int64
	size       uint32
	checksum   uint32
	compressed uint8 // 0 or 1
	part       int64 // known only while packing
}

// AppendFrames encodes a list of frames.
func AppendFrames(buf []byte, frames []Frame) []byte {
	buf = varint.Append(buf, uint64(len(frames)))
	for _, f := range frames {
		buf = varint.Append(buf, uint64(f.offset), uint64(f.size), uint64(f.compressed), uint64(f.checksum))
	}
	return buf
}

// ReadFrames decodes a list of frames, whose sizes must add up to size.
func ReadFrames(r *varint.Reader, size int64) []Frame {
	frames, unlisted := make([]Frame, r.Count()), size
	for i := range frames {
		f := Frame{offset: int64(r.Next(uint64(size))), size: uint32(r.Next(maxFrameBytes))}
		f.compressed, f.checksum = uint8(r.Next(1)), uint32(r.Next(math.MaxUint32))
		frames[i], unlisted = f, unlisted-int64(f.size)
	}
	r.Failed = r.Failed || unlisted != 0
	return frames
}
