package arrowipc

import (
	"bytes"
	"math/bits"
)

// A narrowFrame is the layout of a zstd frame of 64-bit words whose high bytes
// are all zero, as ids mostly are. Each word is one sequence: its low bytes as
// literals, and a match with the zeros of an earlier word. As all sequences are
// alike they take no bits. Any zstd decoder reads such a frame, but a reader
// that knows the layout needs only to widen the literals.
//
//	raw block         matchWords words
//	compressed block  leadWords words, whose matches spell out their offset
//	compressed block  the other words, whose matches repeat that offset
type narrowFrame struct{ words, width int }

const (
	wordBytes = 8
	leadWords = 8

	// matchWords is how far back a match lies. Any nearer, and a decoder would
	// wait for the stores that it has just made.
	matchWords = 32

	// A match has at least three bytes.
	minMatch       = 3
	maxNarrowWidth = wordBytes - minMatch

	// With this many words the headers take less than a byte for each.
	minNarrowWords = 512
)

func (f narrowFrame) isValid(rawBytes int) bool {
	return f.words*wordBytes == rawBytes && f.words >= minNarrowWords && rawBytes <= zstdBlockBytes && f.width >= 1 && f.width <= maxNarrowWidth
}

// narrowFrameFor returns the layout for raw, if it has one.
func narrowFrameFor(raw []byte) (f narrowFrame, ok bool) {
	var used uint64
	for rest := raw; len(rest) >= wordBytes; rest = rest[wordBytes:] {
		used |= le.Uint64(rest)
	}
	f = narrowFrame{len(raw) / wordBytes, (bits.Len64(used) + 7) / 8}
	return f, f.isValid(len(raw))
}

// A narrowBlock is the low bytes of some words, with what goes before and after them.
type narrowBlock struct {
	head, tail   []byte
	words, width int
}

// blocks lays out all of the frame but its checksum, in the memory of room.
func (f narrowFrame) blocks(room []byte) [3]narrowBlock {
	const (
		// Code 8 and a byte of 3 mean an offset of 256. A last byte of 1 ends the bits.
		spelledCode, spelledBits = 8, "\x03\x03\x03\x03\x03\x03\x03\x03\x01"
		repeatedCode, noBits     = 0, "\x01"
	)
	head := appendBlockHeader(appendFrameHeader(room, f.words*wordBytes), rawBlock, matchWords*wordBytes, false)
	lead := f.sequences(head[len(head):], leadWords, spelledCode, spelledBits, false)
	rest := f.sequences(lead.head[len(lead.head):], f.words-matchWords-leadWords, repeatedCode, noBits, true)
	return [...]narrowBlock{{head: head, words: matchWords, width: wordBytes}, lead, rest}
}

// sequences lays out a compressed block, by RFC 8878, section 3.1.1.3.
func (f narrowFrame) sequences(room []byte, words int, offsetCode byte, bitstream string, last bool) narrowBlock {
	const (
		rawLiterals, literalsHeaderBytes = 3 << 2, 3 // with a size of 20 bits
		oneSymbolEach                    = 1<<6 | 1<<4 | 1<<2
		twoByteCount                     = 0x80
	)
	tail := room
	if words >= twoByteCount {
		tail = append(tail, twoByteCount|byte(words>>8))
	}
	tail = append(tail, byte(words), oneSymbolEach, byte(f.width), offsetCode, byte(wordBytes-f.width-minMatch))
	tail = append(tail, bitstream...)
	literals := words * f.width
	head := appendBlockHeader(tail[len(tail):], compressedBlock, literalsHeaderBytes+literals+len(tail), last)
	head = appendUint(head, rawLiterals|uint64(literals)<<4, literalsHeaderBytes)
	return narrowBlock{head, tail, words, f.width}
}

func (f narrowFrame) append(out, raw []byte) []byte {
	rest := raw
	for _, block := range f.blocks(nil) {
		out = append(out, block.head...)
		for range block.words {
			out, rest = appendUint(out, le.Uint64(rest), block.width), rest[wordBytes:]
		}
		out = append(out, block.tail...)
	}
	return appendChecksum(out, raw)
}

// unpackNarrow fills raw if packed is a sound [narrowFrame] of that size. If
// not, it is for a zstd decoder to read the frame or to say what is wrong.
func unpackNarrow(raw, packed []byte) bool {
	words := len(raw) / wordBytes
	f := narrowFrame{words, len(packed) / max(words, 1)}
	if !f.isValid(len(raw)) {
		return false
	}
	var room [64]byte
	rest := raw
	for _, block := range f.blocks(room[:0]) {
		literals, ok := bytes.CutPrefix(packed, block.head)
		size := block.words * block.width
		// What follows the literals leaves room to read the last as a whole word.
		if !ok || len(literals) < size+wordBytes {
			return false
		}
		if packed, ok = bytes.CutPrefix(literals[size:], block.tail); !ok {
			return false
		}
		widen(rest[:block.words*wordBytes], literals, block.width)
		rest = rest[block.words*wordBytes:]
	}
	return bytes.Equal(packed, appendChecksum(room[:0], raw))
}

func widen(words, literals []byte, width int) {
	mask := ^uint64(0) >> (64 - 8*width)
	for to, from := 0, 0; to+wordBytes <= len(words); to, from = to+wordBytes, from+width {
		le.PutUint64(words[to:to+wordBytes], le.Uint64(literals[from:from+wordBytes])&mask)
	}
}
