package parquet

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/snappy"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"

	"github.com/bmstream/bmstream/formats/internal/columnar"
	"github.com/bmstream/bmstream/formats/internal/table"
)

// A pageHeader is a PageHeader together with the header for its kind of page.
type pageHeader struct {
	kind             format.PageType
	size, storedSize int64
	checksum         uint32
	hasChecksum      bool

	values                  int64
	encoding, levelEncoding format.Encoding

	// A version 2 page keeps its levels out of the compressed part.
	definitionBytes, repetitionBytes int64
	uncompressed                     bool
}

func parsePageHeader(t *thrift) (h pageHeader) {
	h.levelEncoding = format.RLE
	for id := range t.fields() {
		switch id {
		case 1:
			h.kind = format.PageType(t.int())
		case 2:
			h.size = t.int()
		case 3:
			h.storedSize = t.int()
		case 4:
			h.checksum, h.hasChecksum = uint32(t.int()), true
		case 5, 7:
			h.parseVersion1(t, id == 5)
		case 8:
			h.parseVersion2(t)
		}
	}
	return h
}

func (h *pageHeader) parseVersion1(t *thrift, hasLevels bool) {
	for id := range t.fields() {
		switch {
		case id == 1:
			h.values = t.int()
		case id == 2:
			h.encoding = format.Encoding(t.int())
		case id == 3 && hasLevels:
			h.levelEncoding = format.Encoding(t.int())
		}
	}
}

func (h *pageHeader) parseVersion2(t *thrift) {
	for id := range t.fields() {
		switch id {
		case 1:
			h.values = t.int()
		case 4:
			h.encoding = format.Encoding(t.int())
		case 5:
			h.definitionBytes = t.int()
		case 6:
			h.repetitionBytes = t.int()
		case 7:
			h.uncompressed = !t.bool()
		}
	}
}

// A pageReader reads the pages of a chunk in turn. It keeps its memory and its
// decompressors for the next chunk.
type pageReader struct {
	in    table.Input
	chunk chunk // what is left of it

	header       pageHeader
	levels, body []byte // levels only in a version 2 page

	stored, unpacked []byte
	packed           bytes.Reader
	gzip             gzip.Reader
	brotli           *brotli.Reader
}

func (r *pageReader) advance(n int64) {
	r.chunk.offset, r.chunk.length = r.chunk.offset+n, r.chunk.length-n
}

// readHeader reads more and more until the header parses, as its length is not given.
func (r *pageReader) readHeader() (err error) {
	if r.chunk.length == 0 {
		return columnar.Damaged("the pages have fewer rows than the footer declares")
	}
	for guess := int64(256); ; guess *= 16 {
		length := min(guess, r.chunk.length)
		if r.stored, err = columnar.ReadAt(r.stored, r.in.At, r.chunk.offset, int(length)); err != nil {
			return err
		}
		t := newThrift(r.stored)
		if r.header = parsePageHeader(&t); !t.broken {
			r.advance(length - int64(len(t.rest)))
			return nil
		}
		if length == r.chunk.length || length >= table.MaxFieldBytes {
			return columnar.Damaged("the header of a page cannot be parsed")
		}
	}
}

func (r *pageReader) next() (err error) {
	if err := r.readHeader(); err != nil {
		return err
	}
	h := &r.header
	if h.values < 0 || !columnar.Within(0, h.storedSize, r.chunk.length) ||
		!columnar.Within(h.repetitionBytes, h.definitionBytes, min(h.size, h.storedSize)) {
		return columnar.Damaged("the header of a page has sizes that cannot be")
	}
	if err := columnar.CheckSize("a page", max(h.size, h.storedSize), table.MaxBlockBytes); err != nil {
		return err
	}
	if r.stored, err = columnar.ReadAt(r.stored, r.in.At, r.chunk.offset, int(h.storedSize)); err != nil {
		return err
	}
	if h.hasChecksum && crc32.ChecksumIEEE(r.stored) != h.checksum {
		return columnar.Damaged("the page at byte %d fails its checksum", r.chunk.offset)
	}
	r.advance(h.storedSize)
	levelsEnd := h.repetitionBytes + h.definitionBytes
	r.levels, r.body = r.stored[h.repetitionBytes:levelsEnd], r.stored[levelsEnd:]
	if size := h.size - levelsEnd; r.chunk.codec != format.Uncompressed && !h.uncompressed && size > 0 {
		if err := r.unpack(r.body, int(size)); err != nil {
			return err
		}
		r.body = r.unpacked
	} else if size == 0 {
		r.body = nil
	}
	return columnar.CheckUnpacked(int64(len(r.body)), h.size-levelsEnd)
}

func (r *pageReader) unpack(packed []byte, size int) (err error) {
	switch r.chunk.codec {
	case format.Zstd:
		r.unpacked, err = columnar.Unzstd(r.unpacked, packed, size)
		return err
	case format.Snappy:
		if n, err := snappy.DecodedLen(packed); err == nil && n != size {
			return columnar.CheckUnpacked(int64(n), int64(size))
		}
		r.unpacked, err = snappy.Decode(columnar.Resize(r.unpacked, size), packed)
	case format.Lz4Raw:
		r.unpacked = columnar.Resize(r.unpacked, size)
		size, err = lz4.UncompressBlock(packed, r.unpacked)
		r.unpacked = r.unpacked[:size]
	case format.Gzip:
		r.packed.Reset(packed)
		if err = r.gzip.Reset(&r.packed); err == nil {
			return r.unpackStream(&r.gzip, size)
		}
	case format.Brotli:
		if r.brotli == nil {
			r.brotli = brotli.NewReader(nil)
		}
		r.packed.Reset(packed)
		if err = r.brotli.Reset(&r.packed); err == nil {
			return r.unpackStream(r.brotli, size)
		}
	default:
		return unreadable("compression", r.chunk.codec)
	}
	if err != nil {
		return columnar.Damaged("%s: %w", r.chunk.codec, err)
	}
	return nil
}

func (r *pageReader) unpackStream(unpacker io.Reader, size int) error {
	r.unpacked = columnar.Resize(r.unpacked, size+1)[:size]
	if err := columnar.Unpack(r.unpacked, unpacker); err != nil {
		return err
	}
	return columnar.CheckEnd(r.unpacked[size:size+1], unpacker)
}

// unreadable refuses a codec or an encoding by its name and number.
func unreadable[T format.CompressionCodec | format.Encoding](what string, value T) error {
	return fmt.Errorf("the Parquet %s %v (number %d) cannot be read", what, value, int32(value))
}
