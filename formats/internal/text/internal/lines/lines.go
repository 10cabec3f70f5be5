// Package lines reads a text file as UTF-8, in chunks of whole lines that can
// be parsed in parallel. A line ends with LF, CRLF or CR.
//
// The chunks do not depend on the number of threads, each of which holds one.
package lines

import (
	"bytes"
	"encoding/binary"
	"iter"
	"math/bits"
)

// IsBreak reports whether c ends a line.
func IsBreak(c byte) bool { return c == '\n' || c == '\r' }

// IsBlank reports whether c is a space or a tab.
func IsBlank(c byte) bool { return c == ' ' || c == '\t' }

// IsCommentMark reports whether c may start a comment.
func IsCommentMark(c byte) bool { return c == '#' || c == '%' }

// SkipBlanks returns the first position from i that holds no space or tab.
func SkipBlanks(data []byte, i int) int {
	for i < len(data) && IsBlank(data[i]) {
		i++
	}
	return i
}

// End returns where the line that includes data[i] ends.
func End(data []byte, i int) int {
	for ; i+8 <= len(data); i += 8 {
		if breaks := marks(data[i:], '\n') | marks(data[i:], '\r'); breaks != 0 {
			return i + bits.TrailingZeros64(breaks)>>3
		}
	}
	for i < len(data) && !IsBreak(data[i]) {
		i++
	}
	return i
}

// Next returns the start of the line after the one that includes data[i].
func Next(data []byte, i int) int { return After(data, End(data, i)) }

// After returns the position after the line break at data[i].
func After(data []byte, i int) int {
	if i+1 < len(data) && data[i] == '\r' && data[i+1] == '\n' {
		i++
	}
	return min(i+1, len(data))
}

// All yields where each line starts, and its text.
func All(data []byte) iter.Seq2[int, []byte] {
	return func(yield func(int, []byte) bool) {
		for start := 0; start < len(data); {
			end := End(data, start)
			if !yield(start, data[start:end]) {
				return
			}
			start = After(data, end)
		}
	}
}

// Count returns the number of line breaks in data.
func Count(data []byte) int64 {
	count := bytes.Count(data, []byte{'\n'})
	if bytes.IndexByte(data, '\r') < 0 {
		return int64(count)
	}
	// Add each CR that no LF follows, eight bytes at a time.
	for ; len(data) > 8; data = data[8:] {
		count += bits.OnesCount64(marks(data, '\r') &^ marks(data[1:], '\n'))
	}
	return int64(count + bytes.Count(data, []byte{'\r'}) - bytes.Count(data, []byte("\r\n")))
}

// marks sets the top bit for each of the first eight bytes of data that is c.
func marks(data []byte, c byte) uint64 {
	const lowBits = 0x7f7f7f7f7f7f7f7f
	differences := binary.LittleEndian.Uint64(data) ^ 0x0101010101010101*uint64(c)
	return ^(differences&lowBits + lowBits | differences | lowBits)
}

// Whole returns the length of the complete lines at the start of data.
func Whole(data []byte) int {
	end := len(data)
	for end > 0 && !IsBreak(data[end-1]) {
		end--
	}
	return end
}
