package checkpoint

import (
	"bufio"
	"encoding/binary"
	"io"
	"math"
)

// A coder writes values if it has out, and reads them if it has in, so that one
// function can give the layout for both.
type coder struct {
	version uint32

	out      *bufio.Writer
	vertices int

	in      *bufio.Reader
	items   uint64 // that lists may still hold; each takes a byte at least
	damaged bool
	buffer  [binary.MaxVarintLen64]byte
}

// write leaves an error in out, for Flush to report.
func (c *coder) write(data []byte) { _, _ = c.out.Write(data) }

func integer[T ~uint8 | ~uint32 | ~uint64 | ~int | ~int64](c *coder, value *T) {
	if c.out != nil {
		c.write(binary.AppendUvarint(c.buffer[:0], uint64(*value)))
		return
	}
	read, err := binary.ReadUvarint(c.in)
	*value = T(read)
	c.damaged = c.damaged || err != nil || *value < 0 || uint64(*value) != read
}

func float(c *coder, value *float64) {
	if c.out != nil {
		c.write(binary.LittleEndian.AppendUint64(c.buffer[:0], math.Float64bits(*value)))
		return
	}
	_, err := io.ReadFull(c.in, c.buffer[:8])
	*value = math.Float64frombits(binary.LittleEndian.Uint64(c.buffer[:]))
	c.damaged = c.damaged || err != nil || !(*value >= 0 || *value < 0 && c.version >= 3)
}

func flag(c *coder, value *bool) {
	var bit uint8
	if *value {
		bit = 1
	}
	if integer(c, &bit); c.in != nil {
		*value, c.damaged = bit == 1, c.damaged || bit > 1
	}
}

func text(c *coder, value *string) {
	data := []byte(*value)
	if list(c, &data, integer); c.in != nil {
		*value = string(data)
	}
}

func list[T any](c *coder, items *[]T, item func(*coder, *T)) {
	length := uint64(len(*items))
	integer(c, &length)
	if c.in != nil && length > 0 {
		if c.damaged = c.damaged || length > c.items; c.damaged {
			return
		}
		*items, c.items = make([]T, length), c.items-length
	}
	for i := range *items {
		item(c, &(*items)[i])
	}
}
