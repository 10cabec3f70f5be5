package arrowipc

import (
	"bytes"
	"io"

	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"

	"github.com/bmstream/bmstream/formats/internal/columnar"
	"github.com/bmstream/bmstream/formats/internal/table"
)

const (
	// A compressed buffer up to this size is unpacked in one go, which is the
	// faster way. A larger one is streamed.
	wholeBufferBytes = 4 << 20

	readAheadBytes = 64 << 10
	maxZstdWindow  = 128 << 20 // what zstd itself allows by default
)

// A buffer reads one buffer of a batch from start to end. It keeps its memory
// and its decompressors for the next.
type buffer struct {
	ready  []byte    // the next bytes, within memory
	unread int64     // how many follow those
	source io.Reader // where they come from: &stored, or a decompressor of it

	memory []byte
	stored io.SectionReader

	packed       []byte
	packedReader bytes.Reader
	zstd         *zstd.Decoder
	lz4          *lz4.Reader
}

// left is the number of bytes not yet taken.
func (b *buffer) left() int64 { return int64(len(b.ready)) + b.unread }

// open moves to the start of a buffer of the batch.
func (b *buffer) open(batch *batch, index int) error {
	offset, length := pairAt(batch.buffers, index)
	if !columnar.Within(offset, length, batch.length) {
		return columnar.Damaged("a buffer lies outside its batch")
	}
	offset += batch.start
	size := int64(-1) // as a writer marks a buffer that it left uncompressed
	if batch.codec != uncompressed && length > 0 {
		const prefix = 8
		if length < prefix {
			return columnar.Damaged("a compressed buffer has no length")
		}
		var err error
		if b.packed, err = columnar.ReadAt(b.packed, batch.body, offset, prefix); err != nil {
			return err
		}
		size, offset, length = int64(le.Uint64(b.packed)), offset+prefix, length-prefix
	}
	b.stored = *io.NewSectionReader(batch.body, offset, length)
	b.ready, b.unread, b.source = nil, length, &b.stored
	switch {
	case size == -1 || size == 0 && length == 0:
		return nil
	case size < 0:
		return columnar.Damaged("a buffer declares %d bytes", size)
	case max(size, length) > wholeBufferBytes:
		b.unread = size
		return b.stream(batch.codec, &b.stored)
	}
	return b.unpackWhole(batch.codec, int(size))
}

func (b *buffer) unpackWhole(c codec, size int) (err error) {
	if b.packed, err = columnar.ReadAt(b.packed, &b.stored, 0, int(b.stored.Size())); err != nil {
		return err
	}
	if c == zstdFrame {
		if b.memory = columnar.Resize(b.memory, size); !unpackNarrow(b.memory, b.packed) {
			b.memory, err = columnar.Unzstd(b.memory, b.packed, size)
		}
		b.ready, b.unread = b.memory, 0
		return err
	}
	b.packedReader.Reset(b.packed)
	b.unread = int64(size)
	if err := b.stream(c, &b.packedReader); err != nil {
		return err
	}
	return b.fill(size)
}

// stream makes a decompressor of packed the source.
func (b *buffer) stream(c codec, packed io.Reader) (err error) {
	if c == lz4Frame {
		if b.lz4 == nil {
			b.lz4 = lz4.NewReader(nil)
		}
		b.lz4.Reset(packed)
		b.source = b.lz4
		return nil
	}
	if b.zstd == nil {
		// With a concurrency of 1 it starts no goroutine, so it needs no closing.
		b.zstd, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderLowmem(false), zstd.WithDecoderMaxWindow(maxZstdWindow))
		if err != nil {
			return err
		}
	}
	b.source = b.zstd
	return b.zstd.Reset(packed)
}

// take returns the next n bytes, which are valid until the next call.
func (b *buffer) take(n int64) ([]byte, error) {
	if n < 0 || n > b.left() {
		return nil, columnar.Damaged("a buffer is too short for its rows")
	}
	if n > int64(len(b.ready)) {
		if err := columnar.CheckSize("a run of values", n, table.MaxBlockBytes); err != nil {
			return nil, err
		}
		if err := b.fill(int(min(max(n, readAheadBytes), b.left()))); err != nil {
			return nil, err
		}
	}
	taken := b.ready[:n]
	b.ready = b.ready[n:]
	return taken, nil
}

// fill reads until n bytes are ready.
func (b *buffer) fill(n int) error {
	b.memory = columnar.Resize(b.memory, n)
	fresh := b.memory[copy(b.memory, b.ready):]
	b.ready = b.memory
	b.unread -= int64(len(fresh))
	if b.source != &b.stored {
		return columnar.Unpack(fresh, b.source)
	}
	_, err := columnar.ReadAt(fresh, &b.stored, b.stored.Size()-b.unread-int64(len(fresh)), len(fresh))
	return err
}

func (b *buffer) skip(n int64) error {
	for n != 0 {
		step := min(n, readAheadBytes)
		if _, err := b.take(step); err != nil {
			return err
		}
		n -= step
	}
	return nil
}

// finish checks that a compressed buffer is as long as it declared. It leaves
// what was last taken as it is, if that was the end of the buffer.
func (b *buffer) finish() error {
	if b.source == nil || b.source == &b.stored {
		return nil
	}
	if err := b.skip(b.left()); err != nil {
		return err
	}
	unpacker := b.source
	b.source = nil
	return columnar.CheckEnd(b.packed, unpacker)
}
