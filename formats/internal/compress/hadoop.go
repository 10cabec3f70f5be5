package compress

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/snappy"

	"github.com/bmstream/bmstream/formats/internal/table"
)

// Hadoop frames snappy in blocks. Each has its plain length, and then chunks of raw
// snappy that add up to it, each after its stored length. Lengths are 32 bits,
// big-endian. There is no mark, no checksum and no end.

const lengthBytes = 4

// isHadoopSnappy reports whether the three lengths at the start of head agree.
func isHadoopSnappy(head []byte) bool {
	if len(head) <= 2*lengthBytes {
		return bytes.Equal(head, make([]byte, lengthBytes)) // an empty part
	}
	block, stored := uint64(binary.BigEndian.Uint32(head)), uint64(binary.BigEndian.Uint32(head[lengthBytes:]))
	chunk, _ := binary.Uvarint(head[2*lengthBytes:])
	return 0 < chunk && chunk <= block && block <= table.MaxBlockBytes && 0 < stored && stored <= uint64(snappy.MaxEncodedLen(int(chunk)))
}

type hadoopSnappy struct {
	stored io.Reader
	left   int // of the block, past plain
	chunk  bytes.Buffer
	plain  []byte
	unread []byte
}

func (h *hadoopSnappy) Read(p []byte) (n int, err error) {
	for len(h.unread) == 0 {
		if h.left == 0 {
			h.left, err = h.readLength()
		} else if err = h.readChunk(); errors.Is(err, io.EOF) {
			err = io.ErrUnexpectedEOF
		}
		if err != nil {
			return 0, err
		}
	}
	n = copy(p, h.unread)
	h.unread = h.unread[n:]
	return n, nil
}

func (h *hadoopSnappy) readLength() (int, error) {
	var stored [lengthBytes]byte
	if _, err := io.ReadFull(h.stored, stored[:]); err != nil {
		return 0, err
	}
	length := binary.BigEndian.Uint32(stored[:])
	if length > table.MaxBlockBytes {
		return 0, fmt.Errorf("a block has %d bytes; the limit is %d", length, table.MaxBlockBytes)
	}
	return int(length), nil
}

func (h *hadoopSnappy) readChunk() error {
	length, err := h.readLength()
	if err != nil {
		return err
	}
	h.chunk.Reset()
	if _, err := io.CopyN(&h.chunk, h.stored, int64(length)); err != nil {
		return err
	}
	const mostGain = 64/3 + 1 // three bytes copy at most 64
	if size, err := snappy.DecodedLen(h.chunk.Bytes()); err != nil || size > h.left || size > mostGain*length {
		return snappy.ErrCorrupt
	}
	if h.plain, err = snappy.Decode(h.plain[:cap(h.plain)], h.chunk.Bytes()); err != nil {
		return err
	}
	h.unread, h.left = h.plain, h.left-len(h.plain)
	return nil
}
