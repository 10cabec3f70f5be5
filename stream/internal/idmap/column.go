package idmap

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/bmstream/bmstream/stream/internal/kernel"
)

// A Column is a column of ids with their keys.
type Column struct {
	Keys   []int64
	isText []bool // empty if all ids are integers
	text   []byte
	ends   []uint32
	parsed []int64
}

// Load takes in the fields of a stream.IDs.
func (c *Column) Load(ints []int64, text []byte, ends []uint32) {
	c.Keys, c.text, c.ends, c.isText = ints, text, ends, c.isText[:0]
	if len(ends) == 0 {
		return
	}
	c.parsed, c.isText = slices.Grow(c.parsed[:0], len(ends))[:len(ends)], slices.Grow(c.isText, len(ends))[:len(ends)]
	c.Keys = c.parsed
	for i := range ends {
		id := c.id(i)
		key, isInteger := parseInteger(id)
		if !isInteger {
			key = TextKey(id)
		}
		c.Keys[i], c.isText[i] = key, !isInteger
	}
}

func (c *Column) id(i int) []byte { return TextAt(c.text, c.ends, i) }

func (c *Column) textAt(i int) bool { return i < len(c.isText) && c.isText[i] }

// AnyBefore reports whether, in some row, the id of c comes before that of other in a [List].
func (c *Column) AnyBefore(other *Column) bool {
	keys := other.Keys[:len(c.Keys)]
	if len(c.isText)+len(other.isText) == 0 {
		for i, key := range c.Keys {
			if key < keys[i] {
				return true
			}
		}
		return false
	}
	for i, key := range c.Keys {
		switch text, otherText := c.textAt(i), other.textAt(i); {
		case !text && (otherText || key < keys[i]), text && otherText && compareText(c.id(i), other.id(i)) < 0:
			return true
		}
	}
	return false
}

// maxExactText is the length up to which a text id is told by its key alone.
const maxExactText = 7

// TextKey condenses a text id. The key of an integer id is the integer.
func TextKey(id []byte) int64 {
	key := uint64(len(id))
	if len(id) <= maxExactText {
		for _, c := range id {
			key = key<<8 | uint64(c)
		}
		return int64(key | 1<<62)
	}
	last := binary.LittleEndian.Uint64(id[len(id)-8:])
	for ; len(id) > 8; id = id[8:] {
		key = kernel.Mix(key^binary.LittleEndian.Uint64(id)^kernel.Salt0, kernel.Salt1)
	}
	return int64(kernel.Mix(key^last^kernel.Salt2, kernel.Salt3) | 1<<63)
}

// parseInteger accepts only the text that formatting an int64 gives.
func parseInteger(id []byte) (int64, bool) {
	negative := len(id) > 0 && id[0] == '-'
	if negative {
		id = id[1:]
	}
	const mostDigits = 19
	if len(id) == 0 || len(id) > mostDigits || id[0] == '0' && (negative || len(id) > 1) {
		return 0, false
	}
	var n uint64
	for _, c := range id {
		if c-'0' > 9 {
			return 0, false
		}
		n = n*10 + uint64(c-'0')
	}
	if negative {
		return -int64(n), n <= 1<<63
	}
	return int64(n), n <= math.MaxInt64
}
