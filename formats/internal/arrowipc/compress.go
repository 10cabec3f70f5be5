package arrowipc

import (
	"errors"
	"slices"

	"github.com/cespare/xxhash/v2"
	"github.com/klauspost/compress/huff0"
	"github.com/klauspost/compress/zstd"
)

// A compressor makes zstd frames that are quick to read, as an edge list is
// read many times. In scattered ids and weights a zstd encoder finds a short
// match for every number, which saves little and costs most of the time on both
// sides. Such buffers get a [narrowFrame] or only Huffman coding, which zstd allows.
type compressor struct {
	zstd    *zstd.Encoder
	huffman huff0.Scratch
}

func newCompressor() (*compressor, error) {
	encoder, err := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest),
		zstd.WithZeroFrames(true), zstd.WithEncoderConcurrency(1), zstd.WithWindowSize(1<<20))
	const saveAQuarter = 2 // or else store the block as it is
	return &compressor{zstd: encoder, huffman: huff0.Scratch{Reuse: huff0.ReusePolicyNone, WantLogLess: saveAQuarter}}, err
}

// appendFrame appends raw, which is text or else numbers, as one frame.
func (c *compressor) appendFrame(out, raw []byte, isText bool) ([]byte, error) {
	const sampleBytes, goodRatio = 8 << 10, 6
	if !isText && len(raw) > sampleBytes {
		sample := c.zstd.EncodeAll(raw[:sampleBytes], out)
		if len(sample)-len(out) > sampleBytes/goodRatio {
			return c.appendScattered(out, raw)
		}
	}
	return c.zstd.EncodeAll(raw, out), nil
}

// appendScattered prefers a narrow frame, unless that is an eighth larger.
func (c *compressor) appendScattered(out, raw []byte) ([]byte, error) {
	start := len(out)
	out, err := c.appendHuffmanFrame(out, raw)
	if narrow, ok := narrowFrameFor(raw); ok && err == nil && narrow.words*narrow.width <= (len(out)-start)*9/8 {
		return narrow.append(out[:start], raw), nil
	}
	return out, err
}

// appendHuffmanFrame writes blocks that have literals and no sequences, as laid
// out in RFC 8878, section 3.1.1.
func (c *compressor) appendHuffmanFrame(out, raw []byte) ([]byte, error) {
	const (
		minHuffmanBytes = 64
		// Compressed literals in four streams, with two sizes of 18 bits.
		literalsKind, literalsHeaderBytes = 2 | 3<<2, 5
	)
	out = appendFrameHeader(out, len(raw))
	left := len(raw)
	for block := range slices.Chunk(raw, zstdBlockBytes) {
		left -= len(block)
		coded, _, err := huff0.Compress4X(block, &c.huffman)
		switch {
		case len(block) < minHuffmanBytes || errors.Is(err, huff0.ErrIncompressible) || errors.Is(err, huff0.ErrUseRLE):
			out = append(appendBlockHeader(out, rawBlock, len(block), left == 0), block...)
		case err != nil:
			return out, err
		default:
			out = appendBlockHeader(out, compressedBlock, literalsHeaderBytes+len(coded)+1, left == 0)
			out = appendUint(out, literalsKind|uint64(len(block))<<4|uint64(len(coded))<<22, literalsHeaderBytes)
			out = append(append(out, coded...), 0) // no sequences
		}
	}
	return appendChecksum(out, raw), nil
}

// zstdBlockBytes is the most that a block of a frame holds.
const zstdBlockBytes = 128 << 10

type blockType uint64

const rawBlock, compressedBlock blockType = 0, 2

func appendFrameHeader(out []byte, rawBytes int) []byte {
	const (
		magic = 0xfd2fb528
		// A four-byte content size, a single segment, and a checksum.
		descriptor = 2<<6 | 1<<5 | 1<<2
	)
	return le.AppendUint32(append(le.AppendUint32(out, magic), descriptor), uint32(rawBytes))
}

func appendBlockHeader(out []byte, kind blockType, size int, last bool) []byte {
	header := uint64(kind)<<1 | uint64(size)<<3
	if last {
		header |= 1
	}
	return appendUint(out, header, 3)
}

func appendChecksum(out, raw []byte) []byte { return le.AppendUint32(out, uint32(xxhash.Sum64(raw))) }

// appendUint appends the low width bytes of n.
func appendUint(out []byte, n uint64, width int) []byte {
	return le.AppendUint64(out, n)[:len(out)+width]
}
