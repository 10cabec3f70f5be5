package columnar

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"
	"unsafe"

	"github.com/klauspost/compress/zstd"
	"golang.org/x/sys/cpu"

	"github.com/bmstream/bmstream/formats/internal/table"
)

// ErrTruncated is the fault of a file that ends too soon.
var ErrTruncated = errors.New("the file is truncated")

// Damaged returns the fault of a file that breaks the rules of its format.
func Damaged(format string, args ...any) error {
	return fmt.Errorf("the file is damaged: "+format, args...)
}

// CheckSize refuses a declared size that is negative or past limit.
func CheckSize(what string, size, limit int64) error {
	switch {
	case size < 0:
		return Damaged("%s declares %d bytes", what, size)
	case size > limit:
		return fmt.Errorf("%s has %d bytes; the limit is %d", what, size, limit)
	}
	return nil
}

// Within reports whether length bytes at offset lie inside size bytes.
func Within(offset, length, size int64) bool {
	return offset >= 0 && length >= 0 && offset <= size && length <= size-offset
}

// ReadAt reads length bytes at offset, into the memory of buf if they fit.
func ReadAt(buf []byte, at io.ReaderAt, offset int64, length int) ([]byte, error) {
	buf = Resize(buf, length)
	n, err := at.ReadAt(buf, offset)
	switch {
	case n == length:
		return buf, nil
	case errors.Is(err, io.EOF):
		return buf, ErrTruncated
	}
	return buf, err
}

// MaxMetadataBytes bounds a footer and the metadata of a message.
const MaxMetadataBytes = 128 << 20

// ReadFooter reads the length bytes that come before the last tail bytes of a file.
func ReadFooter(in table.Input, length, tail int64) ([]byte, error) {
	if !Within(0, length, in.Size-tail) {
		return nil, Damaged("the footer declares %d bytes", length)
	}
	if err := CheckSize("the footer", length, MaxMetadataBytes); err != nil {
		return nil, err
	}
	return ReadAt(nil, in.At, in.Size-tail-length, int(length))
}

// sharedZstd serves all files and workers, as a decoder is costly to make.
var sharedZstd = sync.OnceValues(func() (*zstd.Decoder, error) {
	return zstd.NewReader(nil, zstd.WithDecoderConcurrency(0), zstd.WithDecodeAllCapLimit(true))
})

// Unzstd decompresses packed, which must give size bytes, into the memory of
// buf if they fit.
func Unzstd(buf, packed []byte, size int) ([]byte, error) {
	decoder, err := sharedZstd()
	if err != nil {
		return buf, err
	}
	// With a block of room to spare the decoder takes its fastest path.
	const block = 128 << 10
	out, err := decoder.DecodeAll(packed, Resize(buf, size+min(size, block)+64)[:0])
	if err != nil {
		return buf, Damaged("zstd: %w", err)
	}
	return out, CheckUnpacked(int64(len(out)), int64(size))
}

// CheckUnpacked refuses compressed data that did not give the size it declared.
func CheckUnpacked(got, declared int64) error {
	if got != declared {
		return Damaged("compressed data declares %d bytes but holds %d", declared, got)
	}
	return nil
}

// Unpack fills buf from a decompressor.
func Unpack(buf []byte, unpacker io.Reader) error {
	if _, err := io.ReadFull(unpacker, buf); err != nil {
		return Damaged("compressed data does not give the bytes it declares: %w", err)
	}
	return nil
}

// CheckEnd makes sure that a decompressor has no more to give, which also has
// it verify its checksum. It overwrites scratch, which must not be empty.
func CheckEnd(scratch []byte, unpacker io.Reader) error {
	n, err := io.ReadFull(unpacker, scratch[:1])
	switch {
	case n > 0:
		return Damaged("compressed data holds more bytes than it declares")
	case !errors.Is(err, io.EOF):
		return Damaged("compressed data: %w", err)
	}
	return nil
}

// borrowString views text as a string for a callee that does not keep it.
func borrowString(text []byte) string { return unsafe.String(unsafe.SliceData(text), len(text)) }

// copyWords fills values from little-endian bytes, in one move where it can.
func copyWords[T int64 | float64](values []T, raw []byte) {
	memory := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), 8*len(values))
	copy(memory, raw)
	if cpu.IsBigEndian {
		for word := range slices.Chunk(memory, 8) {
			slices.Reverse(word)
		}
	}
}

// Bit returns bit i of a bitmap, counting from the lowest bit of the first byte.
func Bit(bitmap []byte, i int) int64 { return int64(bitmap[i>>3] >> (i & 7) & 1) }
