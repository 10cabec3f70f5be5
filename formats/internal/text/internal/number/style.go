package number

import (
	"bytes"
	"math"
	"unicode/utf8"
)

// A Style is how a column writes its numbers.
type Style uint8

// The styles.
const (
	Plain Style = iota // 1234.5
	Point              // 1234.5 or 1,234.5
	Comma              // 1234,5 or 1.234,5
	Whole              // 1234, in a column where 1.234 could mean either
)

// Mark is the decimal mark to give [Float]. For Whole it is a digit, which
// never follows a run of digits.
func (s Style) Mark() byte { return "..,0"[s] }

// IsProven reports whether the style says which mark is which.
func (s Style) IsProven() bool { return s == Point || s == Comma }

// Parse reads text as one finite number, which may be a percentage.
func (s Style) Parse(text []byte) (float64, bool) {
	value, end, ok := Float(text, 0, s.Mark())
	if end == len(text) {
		return value, ok
	}
	var room [64]byte
	digits, isPercent := bytes.CutSuffix(text, []byte{'%'})
	if isPercent {
		digits = bytes.TrimRight(digits, " \u00a0\u202f")
	}
	if s.IsProven() {
		text = s.appendUngrouped(room[:0], digits)
	} else {
		text = append(room[:0], digits...)
	}
	if isPercent {
		text = append(text, "e-2"...) // Dividing would round twice.
	}
	value, end, ok = Float(text, 0, s.Mark())
	return value, ok && end == len(text)
}

// appendUngrouped appends text without its thousands separators, provided that
// they stand where thousands separators do.
func (s Style) appendUngrouped(buf, text []byte) []byte {
	first := afterSign(text, 0)
	_, end := appendDigits(0, text, first)
	separator, size := utf8.DecodeRune(text[end:])
	if end == first || end-first > 3 || text[first] == '0' || !s.separatesThousands(separator) {
		return append(buf, text...)
	}
	between := text[end : end+size]
	buf = append(buf, text[:end]...)
	for bytes.HasPrefix(text[end:], between) {
		_, groupEnd := appendDigits(0, text, end+size)
		if groupEnd != end+size+3 {
			break
		}
		buf = append(buf, text[end+size:groupEnd]...)
		end = groupEnd
	}
	return append(buf, text[end:]...)
}

func (s Style) separatesThousands(r rune) bool {
	switch r {
	case ',', '.':
		return byte(r) != s.Mark()
	case ' ', '\u00a0', '\u202f', '\'', '’':
		return true
	}
	return false
}

// Any reads a finite number in whichever style it has, and 1.234 as less than 2.
func Any(text []byte) (float64, bool) {
	if value, ok := Point.Parse(text); ok {
		return value, true
	}
	return Comma.Parse(text)
}

// IsNumber reports whether text is a finite number in some style.
func IsNumber(text []byte) bool {
	_, ok := Any(text)
	return ok
}

// Infinity reads inf or infinity, in any letter case and with any sign.
func Infinity(text []byte) (float64, bool) {
	word := text[afterSign(text, 0):]
	if !bytes.EqualFold(word, []byte("inf")) && !bytes.EqualFold(word, []byte("infinity")) {
		return 0, false
	}
	if text[0] == '-' {
		return math.Inf(-1), true
	}
	return math.Inf(1), true
}

// Detect returns the style that the values of a column prove. Where they prove
// none, the style refuses the values that could be misread. commaLikely says
// that the file seems to come from a place that writes decimal commas.
func Detect(values [][]byte, commaLikely bool) Style {
	var onlyPoint, onlyComma, either, smallWhole bool
	for _, text := range values {
		asPoint, point := Point.Parse(text)
		asComma, comma := Comma.Parse(text)
		switch {
		case point != comma:
			onlyPoint, onlyComma = onlyPoint || point, onlyComma || comma
		case point && asPoint != asComma:
			either = true
		case point && asPoint < 1000:
			smallWhole = true
		}
	}
	switch {
	case onlyPoint && !onlyComma:
		return Point
	case onlyComma && !onlyPoint:
		return Comma
	case onlyComma && either, commaLikely && smallWhole && either:
		return Whole
	}
	return Plain
}

// CanHold reports whether c may be part of a number, the decimal mark aside.
func CanHold(c byte) bool { return IsDigit(c) || c == '-' || c == '+' || c|0x20 == 'e' }
