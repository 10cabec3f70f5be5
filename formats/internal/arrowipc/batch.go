package arrowipc

import (
	"fmt"

	"github.com/bmstream/bmstream/formats/internal/columnar"
)

// A codec is a value of the CompressionType enum, or uncompressed.
type codec int64

const (
	uncompressed codec = iota - 1
	lz4Frame
	zstdFrame
)

// A batch is the message of a record batch or of a dictionary.
type batch struct {
	message
	rows  int64
	codec codec

	nodes      []byte // a length and a null count for each array
	buffers    []byte // an offset and a length for each buffer
	viewCounts []byte // the number of data buffers of each view array
}

const pairBytes = 16

func pairAt(pairs []byte, i int) (first, second int64) {
	return int64(le.Uint64(pairs[pairBytes*i:])), int64(le.Uint64(pairs[pairBytes*i+8:]))
}

// parse reads a RecordBatch object and checks that it has the arrays and
// buffers that the schema leads one to expect.
func (b *batch) parse(o object, expected place) error {
	b.rows, b.codec = o.int(batchLength, 8, 0), uncompressed
	b.nodes, b.buffers = o.structs(batchNodes, pairBytes), o.structs(batchBuffers, pairBytes)
	b.viewCounts = o.structs(batchViewCounts, 8)
	if compression := o.child(batchCompression); compression.at != 0 {
		b.codec = codec(compression.int(0, 1, 0))
		if b.codec != lz4Frame && b.codec != zstdFrame || compression.int(1, 1, 0) != 0 {
			return fmt.Errorf("the Arrow compression number %d cannot be read", b.codec)
		}
	}
	if err := b.metadata.err(); err != nil {
		return err
	}
	matches := len(b.nodes)/pairBytes == expected.nodes && len(b.viewCounts)/8 >= expected.viewArrays
	for i := 0; matches && i < expected.viewArrays; i++ {
		matches = le.Uint64(b.viewCounts[8*i:]) <= uint64(len(b.buffers))
	}
	if !matches || b.firstBuffer(expected) != len(b.buffers)/pairBytes {
		return columnar.Damaged("a batch does not match the schema")
	}
	if b.rows == 0 && len(b.nodes) > 0 {
		// No array of an empty batch is read, so this is the only check on its count.
		if length, _ := pairAt(b.nodes, 0); length != 0 {
			return columnar.Damaged("a batch of no rows has %d values", length)
		}
	}
	return nil
}

// dataBuffers is the number of data buffers of the i-th view array.
func (b *batch) dataBuffers(i int) int { return int(le.Uint64(b.viewCounts[8*i:])) }

// firstBuffer is the index of the first buffer of the array at p.
func (b *batch) firstBuffer(p place) int {
	index := p.buffers
	for i := range p.viewArrays {
		index += b.dataBuffers(i)
	}
	return index
}

// size is what one array of this layout takes up in a batch.
func (l layout) size() place {
	switch l {
	case allNull:
		return place{nodes: 1}
	case offsets32, offsets64:
		return place{nodes: 1, buffers: 3}
	case views:
		return place{nodes: 1, buffers: 2, viewArrays: 1}
	default:
		return place{nodes: 1, buffers: 2}
	}
}
