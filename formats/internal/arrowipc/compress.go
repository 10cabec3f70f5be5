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
// sides. Such buffers get only Huffman coding, which zstd allows.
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
			return c.appendHuffmanFrame(out, raw)
		}
	}
	return c.zstd.EncodeAll(raw, out), nil
}

// appendHuffmanFrame writes blocks that have literals and no sequences, as laid
// out in RFC 8878, section 3.1.1.
func (c *compressor) appendHuffmanFrame(out, raw []byte) ([]byte, error) {
	const (
		magic = 0xfd2fb528
		// A four-byte content size, a single segment, and a checksum.
		descriptor = 2<<6 | 1<<5 | 1<<2

		blockBytes, rawBlock, compressedBlock = 128 << 10, 0, 2
		minHuffmanBytes                       = 64
		// Compressed literals in four streams, with two sizes of 18 bits.
		literalsKind, literalsHeaderBytes = 2 | 3<<2, 5
	)
	out = le.AppendUint32(append(le.AppendUint32(out, magic), descriptor), uint32(len(raw)))
	left := len(raw)
	for block := range slices.Chunk(raw, blockBytes) {
		var last uint64
		if left -= len(block); left == 0 {
			last = 1
		}
		coded, _, err := huff0.Compress4X(block, &c.huffman)
		switch {
		case len(block) < minHuffmanBytes || errors.Is(err, huff0.ErrIncompressible) || errors.Is(err, huff0.ErrUseRLE):
			out = append(appendUint(out, last|rawBlock<<1|uint64(len(block))<<3, 3), block...)
		case err != nil:
			return out, err
		default:
			out = appendUint(out, last|compressedBlock<<1|uint64(literalsHeaderBytes+len(coded)+1)<<3, 3)
			out = appendUint(out, literalsKind|uint64(len(block))<<4|uint64(len(coded))<<22, literalsHeaderBytes)
			out = append(append(out, coded...), 0) // no sequences
		}
	}
	return le.AppendUint32(out, uint32(xxhash.Sum64(raw))), nil
}

// appendUint appends the low width bytes of n.
func appendUint(out []byte, n uint64, width int) []byte {
	return le.AppendUint64(out, n)[:len(out)+width]
}
