package jsonl

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/internal/lines"
)

// maxDepth is how deep the values of a row may be nested.
const maxDepth = 64

// These cannot be skipped as bad rows.
var (
	errDeep = fmt.Errorf("a value is nested deeper than the limit of %d", maxDepth)
	errWide = fmt.Errorf("the row has more than the limit of %d values", table.MaxColumns)
	errLong = fmt.Errorf("a value is longer than the limit of %d MiB", table.MaxFieldBytes>>20)
)

var errSyntax = errors.New("this line is not one JSON object or array")

// A kind is a kind of value.
type kind uint8

const (
	null   kind = iota // or absent
	bare               // a number, or a word such as true or NaN
	quoted             // a string
	nested
)

// A member is a value of a row, with its key if the row is an object.
type member struct {
	key, text  []byte // without quotes or escapes
	kind       kind
	start, end int // of the text in the line
}

// A scanner cuts lines into members, which stay valid until the next line.
type scanner struct {
	line    []byte
	pos     int
	members []member
	room    []byte // for strings that have escapes
}

// split reads a line that is not blank, and returns the bracket that opens it.
func (s *scanner) split(line []byte) (open byte, err error) {
	s.line, s.pos, s.members, s.room = bytes.TrimPrefix(line, []byte(lines.ByteOrderMark)), 0, s.members[:0], s.room[:0]
	if open = s.take(); open != '{' && open != '[' {
		return open, errSyntax
	}
	closing := open + 2 // in ASCII
	for s.peek() != closing {
		if len(s.members) > 0 && s.take() != ',' {
			return open, errSyntax
		}
		var key member
		if open == '{' {
			if key, err = s.value(); err != nil || key.kind != quoted || s.take() != ':' {
				return open, errSyntax
			}
		}
		value, err := s.value()
		switch {
		case err != nil:
			return open, err
		case len(value.text) > table.MaxFieldBytes:
			return open, errLong
		case len(s.members) == table.MaxColumns:
			return open, errWide
		}
		value.key = key.text
		s.members = append(s.members, value)
	}
	s.pos++
	if s.peek(); s.pos < len(s.line) {
		return open, errSyntax
	}
	return open, nil
}

// peek moves past blanks, and returns the next byte or else 0.
func (s *scanner) peek() byte {
	if s.pos = lines.SkipBlanks(s.line, s.pos); s.pos < len(s.line) {
		return s.line[s.pos]
	}
	return 0
}

func (s *scanner) take() byte {
	c := s.peek()
	s.pos = min(s.pos+1, len(s.line))
	return c
}

// inWord has the bytes of numbers and of words such as true.
var inWord = func() (is [256]bool) {
	for c := range is {
		is[c] = 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' || c == '-' || c == '+' || c == '.'
	}
	return is
}()

func wordEnd(data []byte, i int) int {
	for i < len(data) && inWord[data[i]] {
		i++
	}
	return i
}

func (s *scanner) value() (m member, err error) {
	first := s.peek()
	m.start = s.pos
	switch first {
	case '"':
		if err := s.skipString(); err != nil {
			return m, err
		}
		m.kind, m.start, m.end = quoted, m.start+1, s.pos-1
		m.text, err = s.unescape(s.line[m.start:m.end])
		return m, err
	case '{', '[':
		m.kind, err = nested, s.skipNested()
	default:
		if s.pos = wordEnd(s.line, s.pos); s.pos == m.start {
			return m, errSyntax
		}
		// Python writes NaN for a missing number.
		if word := s.line[m.start:s.pos]; string(word) != "null" && string(word) != "NaN" {
			m.kind = bare
		}
	}
	if m.end = s.pos; m.kind != null {
		m.text = s.line[m.start:m.end]
	}
	return m, err
}

func (s *scanner) skipString() error {
	for s.pos++; s.pos < len(s.line); s.pos++ {
		switch s.line[s.pos] {
		case '\\':
			s.pos++
		case '"':
			s.pos++
			return nil
		}
	}
	s.pos = len(s.line)
	return errSyntax
}

// skipNested only matches brackets, as nothing inside them is read.
func (s *scanner) skipNested() error {
	var closing [maxDepth]byte
	for depth := 0; s.pos < len(s.line); {
		switch c := s.line[s.pos]; c {
		case '"':
			if err := s.skipString(); err != nil {
				return err
			}
			continue
		case '{', '[':
			if depth == maxDepth {
				return errDeep
			}
			closing[depth], depth = c+2, depth+1
		case '}', ']':
			if depth--; closing[depth] != c {
				return errSyntax
			}
		}
		if s.pos++; depth == 0 {
			return nil
		}
	}
	return errSyntax
}

func (s *scanner) unescape(text []byte) ([]byte, error) {
	if bytes.IndexByte(text, '\\') < 0 {
		return text, nil
	}
	start := len(s.room)
	for len(text) > 0 {
		if text[0] != '\\' {
			s.room, text = append(s.room, text[0]), text[1:]
			continue
		}
		if i := bytes.IndexByte([]byte(`"\/bfnrt`), text[1]); i >= 0 {
			s.room, text = append(s.room, "\"\\/\b\f\n\r\t"[i]), text[2:]
			continue
		}
		r, ok := codeUnit(text)
		if ok && utf16.IsSurrogate(r) {
			text = text[unitBytes:]
			low, _ := codeUnit(text)
			r = utf16.DecodeRune(r, low)
			ok = r != utf8.RuneError
		}
		if !ok {
			return nil, errors.New("a string has an escape that stands for no character")
		}
		s.room, text = utf8.AppendRune(s.room, r), text[unitBytes:]
	}
	return s.room[start:], nil
}

const unitBytes = len(`\u0000`)

func codeUnit(text []byte) (r rune, ok bool) {
	if len(text) < unitBytes || text[0] != '\\' || text[1] != 'u' {
		return 0, false
	}
	unit, err := strconv.ParseUint(string(text[2:unitBytes]), 16, 16)
	return rune(unit), err == nil
}
