package jsonl

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/internal/batcher"
	"github.com/bmstream/bmstream/formats/internal/text/internal/lines"
	"github.com/bmstream/bmstream/formats/internal/text/internal/number"
	"github.com/bmstream/bmstream/stream"
)

// A program writes all its rows alike but for their values. The fast path takes the
// rows that have the pattern of the first, and stops at any other.

// A slot is a value of the pattern and the text before it. The last has no value.
type slot struct {
	before string
	column int
	kind   kind
	role   role

	// The first eight bytes of before, to compare at once.
	word, mask uint64
}

type role uint8

const (
	unused role = iota
	srcRole
	dstRole
	weightRole
	capacityRole
	noValue
)

// patternOf returns the pattern of the line that s has split.
func (f *file) patternOf(s *scanner) (pattern []slot) {
	end := 0
	for i, m := range s.members {
		pattern, end = append(pattern, slot{before: string(s.line[end:m.start]), column: i, kind: m.kind}), m.end
	}
	return append(pattern, slot{before: string(s.line[end:]), column: table.None, role: noValue})
}

// plainPattern gives roles to the slots. It returns nil unless each role has its own.
func (f *file) plainPattern(c table.Columns) []slot {
	pattern := slices.Clone(f.pattern)
	if f.Options.NoFastPaths || f.open == '[' && len(pattern) != len(f.schema.Fields)+1 {
		return nil
	}
	for i, column := range [...]int{c.Src, c.Dst, c.Weight, c.Capacity} {
		if column == table.None {
			continue
		}
		isIt := func(s slot) bool { return s.column == column }
		k := slices.IndexFunc(pattern, isIt)
		if k < 0 || pattern[k].role != unused || pattern[k].kind == nested || slices.ContainsFunc(pattern[k+1:], isIt) {
			return nil
		}
		pattern[k].role = srcRole + role(i)
	}
	for i := range pattern {
		var word [8]byte
		n := copy(word[:], pattern[i].before)
		pattern[i].word, pattern[i].mask = binary.LittleEndian.Uint64(word[:]), 1<<(8*n)-1
	}
	return pattern
}

func (p *edgeParser) addPlainRows(data []byte, pos int) int {
	batch := p.batch
	for p.plain != nil && !batch.Full() {
		var ints [2]int64
		var texts [2][]byte
		weight, capacity, i := 1.0, int64(0), pos
		for k := range p.plain {
			s := &p.plain[k]
			if i+8+len(s.before) > len(data) || binary.LittleEndian.Uint64(data[i:])&s.mask != s.word ||
				len(s.before) > 8 && string(data[i+8:i+len(s.before)]) != s.before[8:] {
				return pos
			}
			i += len(s.before)
			start, ok := i, true
			switch {
			case s.role == weightRole:
				weight, i, ok = number.Float(data, i, '.')
			case s.role == noValue:
			case s.role == capacityRole:
				capacity, i, ok = number.Int(data, i)
				ok = ok && uint64(capacity) <= stream.MaxCapacity
			case s.kind == nested:
				i, ok = nestedEnd(data, i)
			case s.role == unused && s.kind == quoted:
				i = stringEnd(data, i)
				ok = i-start <= table.MaxFieldBytes
			case s.role == unused:
				i = wordEnd(data, i)
				ok = uint(i-start-1) < table.MaxFieldBytes
			case s.kind == quoted:
				i = stringEnd(data, i)
				texts[s.role&1], ok = data[start:i], uint(i-start-1) < table.MaxIDBytes
			default:
				ints[s.role&1], i, ok = number.Int(data, i)
			}
			if !ok {
				return pos
			}
		}
		if !lines.IsBreak(data[i]) {
			return pos
		}
		p.addID(&batch.Src, ints[srcRole&1], texts[srcRole&1])
		p.addID(&batch.Dst, ints[dstRole&1], texts[dstRole&1])
		batch.AddValues(weight, uint32(capacity))
		pos = lines.After(data, i)
	}
	return pos
}

func (p *edgeParser) addID(ids *stream.IDs, n int64, text []byte) {
	if text == nil && len(ids.Ends) == 0 {
		ids.Ints = append(ids.Ints, n)
		return
	}
	p.addTextID(ids, n, text)
}

func (p *edgeParser) addTextID(ids *stream.IDs, n int64, text []byte) {
	if text == nil {
		p.room = table.AppendInt(p.room[:0], n)
		text = p.room
	}
	if cap(text) < batcher.ShortIDBytes || !batcher.AddShortText(ids, text) {
		batcher.AddID(ids, text)
	}
}

// stringEnd finds the first quote, backslash, control character or byte that is not
// ASCII. It may give up at the last seven bytes, and then returns len(data).
func stringEnd(data []byte, i int) int {
	const eachByte = 0x0101010101010101
	for ; i+8 <= len(data); i += 8 {
		// A borrow can mark a byte wrongly, but only after one that is marked rightly.
		word := binary.LittleEndian.Uint64(data[i : i+8])
		stops := word | (word - ' '*eachByte) | (word ^ '"'*eachByte - eachByte) | (word ^ '\\'*eachByte - eachByte)
		if stops &= 0x80 * eachByte; stops != 0 {
			return i + bits.TrailingZeros64(stops)>>3
		}
	}
	return len(data)
}

// marks are the bytes that matter inside a nested value.
var marks = [256]bool{'"': true, '[': true, ']': true, '{': true, '}': true, '\n': true, '\r': true}

// nestedEnd is [scanner.skipNested] for a value whose strings are plain.
func nestedEnd(data []byte, start int) (end int, ok bool) {
	if start == len(data) || data[start]|0x20 != '{' {
		return start, false
	}
	var braces uint64 // a bit for each bracket that is open
	for i, depth := start, 0; i < len(data); i++ {
		c := data[i]
		switch isBrace := uint64(c >> 5 & 1); {
		case !marks[c]:
		case c == '"':
			if i = stringEnd(data, i+1); i == len(data) || data[i] != '"' {
				return i, false
			}
		case c|0x20 == '{' && depth < maxDepth:
			braces, depth = braces<<1|isBrace, depth+1
		case c|0x20 != '}' || braces&1 != isBrace:
			return i, false
		case depth == 1:
			return i + 1, i-start < table.MaxFieldBytes
		default:
			braces, depth = braces>>1, depth-1
		}
	}
	return len(data), false
}
