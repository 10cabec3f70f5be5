package delimited

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/internal/lines"
)

// A delimiter is the byte between fields.
type delimiter byte

// blanks stands for any run of spaces and tabs.
const blanks delimiter = ' '

func (d delimiter) String() string {
	if name, ok := map[delimiter]string{',': "comma", '\t': "tab", ';': "semicolon", '|': "pipe", blanks: "spaces"}[d]; ok {
		return name
	}
	return fmt.Sprintf("%q", rune(d))
}

// format describes a file for people.
func (d delimiter) format(hasHeader bool) string {
	if hasHeader {
		return fmt.Sprintf("text (%v, header)", d)
	}
	return fmt.Sprintf("text (%v, no header)", d)
}

// is reports whether c separates fields.
func (d delimiter) is(c byte) bool { return c == byte(d) || d == blanks && c == '\t' }

// pads reports whether c is dropped from the ends of a field.
func (d delimiter) pads(c byte) bool { return c == ' ' || c == '\t' && d != '\t' }

func (d delimiter) skipPadding(data []byte, i int) int {
	for i < len(data) && d.pads(data[i]) {
		i++
	}
	return i
}

// endsField reports whether only padding lies between data[i] and the next field or line.
func (d delimiter) endsField(data []byte, i int) bool {
	if d != blanks {
		i = d.skipPadding(data, i)
	}
	return i == len(data) || d.is(data[i]) || lines.IsBreak(data[i])
}

// rowStart skips the byte-order mark that joining files leaves on a line.
func rowStart(data []byte, i int) int {
	if i < len(data) && data[i] == lines.ByteOrderMark[0] && bytes.HasPrefix(data[i:], []byte(lines.ByteOrderMark)) {
		return i + len(lines.ByteOrderMark)
	}
	return i
}

// isComment reports whether the line at data[i] is a comment beyond doubt: it
// starts with # or %, and no text touches the mark, as it would in an id.
func (d delimiter) isComment(data []byte, i int) bool {
	start := d.skipPadding(data, rowStart(data, i))
	for i = start; i < len(data) && lines.IsCommentMark(data[i]); {
		i++
	}
	return i > start && (i == len(data) || lines.IsBlank(data[i]) || lines.IsBreak(data[i]))
}

// A quoting is what a quote at the start of a field turns out to mean.
type quoting uint8

const (
	doubled     quoting = iota // quotes inside are written ""
	backslashed                // quotes inside are written \", as Spark does
	literal                    // the field only starts with a quote: "Weird Al" Yankovic
	stray                      // it runs over a line break and does not end a field
	unclosed
)

// closeQuote finds the quote that closes the one at data[open].
func (d delimiter) closeQuote(data []byte, open int) (int, quoting) {
	end, kind := open, doubled
	for first := true; ; first = false {
		distance := bytes.IndexByte(data[end+1:], '"')
		if distance < 0 {
			return len(data), unclosed
		}
		end += 1 + distance
		if first && data[end-1] == '\\' {
			if closing, ok := d.onlyBackslashed(data[open:lines.End(data, end)]); ok {
				return open + closing, backslashed
			}
		}
		if end+1 == len(data) || data[end+1] != '"' {
			break
		}
		end++
	}
	if data[end-1] == '\\' && !d.endsField(data, end+1) {
		if end, kind = closeBackslashed(data, open), backslashed; end >= len(data) {
			return len(data), unclosed
		}
	}
	switch {
	case d.endsField(data, end+1):
		return end, kind
	case lines.End(data[:end], open) == end:
		return end, literal
	}
	return end, stray
}

// onlyBackslashed finds the quote that closes the one at the start of line, if the line
// makes sense only with backslashes as escapes. In "27\"" and "27\", wide" the quote after
// the backslash seems to be doubled, or to close the field, but then one is left open.
func (d delimiter) onlyBackslashed(line []byte) (closing int, ok bool) {
	// A quote after a delimiter rather opens the next field.
	if closing = closeBackslashed(line, 0); closing >= len(line) || !d.endsField(line, closing+1) || d.is(line[closing-1]) {
		return 0, false
	}
	inside := false
	for i, c := range line {
		if c != '"' {
			continue
		}
		doubles := i+1 < len(line) && line[i+1] == '"'
		if inside = !inside; !inside && !doubles && !d.endsField(line, i+1) {
			return closing, true
		}
		if i > closing && !inside && !doubles {
			break // so that a line of many such fields takes linear time
		}
	}
	return closing, inside
}

// closeBackslashed finds the first quote after data[open] that no backslash escapes.
func closeBackslashed(data []byte, open int) (end int) {
	for end = open + 1; end < len(data) && data[end] != '"'; end++ {
		if data[end] == '\\' {
			end++
		}
	}
	return end
}

// wholeRecords returns the length of the complete records at the start of data.
// It hops from quote to quote, and ends records just where [splitter.split] does.
func (d delimiter) wholeRecords(data []byte) int {
	record, checked := 0, -1 // the start of the last record, and of the last known not to be a comment
	for pos := 0; ; {
		distance := bytes.IndexByte(data[pos:], '"')
		quote := pos + distance
		if distance < 0 {
			quote = len(data)
		}
		if whole := lines.Whole(data[pos:quote]); whole > 0 {
			record = pos + whole
		}
		if distance < 0 {
			return record
		}
		if record != checked && d.isComment(data, record) {
			pos = lines.End(data, quote)
			continue
		}
		checked, pos = record, quote+1
		if !d.startsField(data[rowStart(data, record):quote]) {
			continue
		}
		switch end, kind := d.closeQuote(data, quote); kind {
		case unclosed:
			return record
		case doubled, backslashed, stray:
			pos = end + 1
		case literal:
		}
	}
}

// startsField reports whether a field starts after this part of a record.
func (d delimiter) startsField(before []byte) bool {
	i := len(before) - 1
	for i >= 0 && !d.is(before[i]) && d.pads(before[i]) {
		i--
	}
	return i < 0 || d.is(before[i])
}

// A field is one value of a record, without padding or quotes.
type field struct {
	text   []byte
	quoted bool
}

// A splitter cuts records into fields, which stay valid until the next record.
type splitter struct {
	delimiter
	stops  [256]bool // the bytes that end an unquoted field
	fields []field
	room   []byte // for fields that differ from their bytes in the file
}

func newSplitter(d delimiter) *splitter {
	s := &splitter{delimiter: d}
	for c := range s.stops {
		s.stops[c] = d.is(byte(c)) || lines.IsBreak(byte(c))
	}
	return s
}

// After these faults there is no telling where the next row starts, so they
// cannot be skipped as bad rows.
var (
	errOpenQuote   = errors.New("a quote opens here and no closing quote ends the field")
	errManyColumns = fmt.Errorf("the row has more than the limit of %d columns", table.MaxColumns)
	errLongField   = fmt.Errorf("the field is longer than the limit of %d MiB", table.MaxFieldBytes>>20)
)

// split reads the record at data[pos] and returns the start of the next. A
// comment has no fields. After an error, s.fields holds those before the fault.
func (s *splitter) split(data []byte, pos int) (next int, err error) {
	s.fields, s.room = s.fields[:0], s.room[:0]
	if s.isComment(data, pos) {
		return lines.Next(data, pos), nil
	}
	for pos = rowStart(data, pos); ; pos++ {
		pos = s.skipPadding(data, pos)
		if s.delimiter == blanks && (pos == len(data) || lines.IsBreak(data[pos])) {
			break
		}
		end, kind := pos, literal
		if pos < len(data) && data[pos] == '"' {
			end, kind = s.closeQuote(data, pos)
		}
		var value field
		switch kind {
		case stray, unclosed:
			return pos, errOpenQuote
		case doubled, backslashed:
			value = field{s.unescape(data[pos+1:end], kind), true}
			pos = s.fieldEnd(data, end+1)
		case literal:
			start := pos
			pos = s.fieldEnd(data, pos)
			for end = pos; end > start && s.pads(data[end-1]); {
				end--
			}
			value.text = data[start:end]
		}
		if len(value.text) > table.MaxFieldBytes {
			return pos, errLongField
		}
		if len(s.fields) == table.MaxColumns {
			return pos, errManyColumns
		}
		s.fields = append(s.fields, value)
		if pos == len(data) || lines.IsBreak(data[pos]) {
			break
		}
	}
	return lines.After(data, pos), nil
}

func (s *splitter) fieldEnd(data []byte, i int) int {
	for i < len(data) && !s.stops[data[i]] {
		i++
	}
	return i
}

func (s *splitter) unescape(inside []byte, kind quoting) []byte {
	escape := byte('"')
	if kind == backslashed {
		escape = '\\'
	}
	if bytes.IndexByte(inside, escape) < 0 {
		return inside
	}
	start := len(s.room)
	for i := 0; i < len(inside); i++ {
		if inside[i] == escape && i+1 < len(inside) && (inside[i+1] == '"' || inside[i+1] == escape) {
			i++
		}
		s.room = append(s.room, inside[i])
	}
	return s.room[start:]
}

// filled returns the number of fields up to the last that is not empty.
func filled(fields []field) int {
	count := len(fields)
	for count > 0 && len(fields[count-1].text) == 0 {
		count--
	}
	return count
}

// startsWithMark reports whether f may be the start of a comment.
func (f field) startsWithMark() bool { return !f.quoted && isMarked(f.text) }

func isMarked(text []byte) bool { return len(text) > 0 && lines.IsCommentMark(text[0]) }

// ReadsBackBare reports whether text, which is not empty and holds no delimiter,
// quote or line break, is read as itself without quotes around it.
func ReadsBackBare(text []byte) bool {
	return !isMarked(text) && !lines.IsBlank(text[0]) && !lines.IsBlank(text[len(text)-1]) && rowStart(text, 0) == 0 && !table.IsNullWord(text)
}
