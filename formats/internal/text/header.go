package text

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"unicode"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/internal/lines"
	"github.com/bmstream/bmstream/formats/internal/text/internal/number"
)

// A layout divides the records of a sample into titles, a header and rows.
type layout struct {
	titles []record
	header []field // nil if there is none
	rows   []record
	start  int // of the body, in the head
}

// findLayout finds where the table starts and whether it has a header. If the
// text allows two readings, it returns the record in doubt and the reason.
func (s *sample) findLayout(head []byte, options table.Options) (l layout, doubt *record, err error) {
	first := s.firstFullRow(options)
	candidate, below := &s.records[first], s.records[first+1:]
	commented := s.commentedHeader(head[:candidate.start], options)

	evidence := judgeHeader(candidate.fields, below, options.Names)
	switch isHeader := cmp.Or(options.Header, evidence); {
	case commented != nil && evidence != table.Yes:
		l.header = commented
	case isHeader == table.Yes:
		if candidate.fields[0].startsWithMark() && len(candidate.fields[0].text) > 1 {
			candidate.fields[0].text = candidate.fields[0].text[1:]
		}
		return layout{s.records[:first], candidate.fields, below, candidate.end}, nil, nil
	case isHeader == table.Detect:
		return l, candidate, fmt.Errorf("%s could be column names or a row of data; say which with --header yes or --header no",
			table.Quote(string(head[candidate.start:lines.End(head, candidate.start)])))
	}
	// With no header to end the titles, a line that may be a damaged row is left to fail as one.
	if i := slices.IndexFunc(s.records[:first], func(r record) bool { return !isPlainTitle(r.fields) }); i >= 0 {
		first = i
	}
	l.titles, l.rows, l.start = s.records[:first], s.records[first:], s.records[first].start
	return l, nil, nil
}

// firstFullRow returns the header if its names give it away, and otherwise the
// first record that has the shape of a row.
func (s *sample) firstFullRow(options table.Options) int {
	for i, r := range s.records[:min(len(s.records), titleRows)] {
		if options.Header != table.No && s.isNamedHeader(i, options.Names) {
			return i
		}
		if s.couldBeRow(r.fields) {
			break
		}
	}
	for i, r := range s.records {
		if s.fits(r.fields) && (i == len(s.records)-1 || !isPlainTitle(r.fields) || r.fields[0].startsWithMark() && s.isMarkedRow(i)) {
			return i
		}
	}
	return 0
}

// fits reports whether fields are as many as most rows have, empty ones at the end aside.
func (s *sample) fits(fields []field) bool {
	last := s.records[len(s.records)-1].fields
	return filled(fields) <= s.width && (len(fields) >= s.width || len(last) == s.width && len(fields) >= max(filled(last), 2))
}

// isNamedHeader reports whether record i names the columns. It may do so with a
// field too few, as R does, or too many, if rows follow it.
func (s *sample) isNamedHeader(i int, given []string) bool {
	fields := s.records[i].fields
	if !namesColumns(fields, given) {
		return false
	}
	return s.fits(fields) || !fields[0].startsWithMark() && len(fields) >= s.width-1 &&
		(i+1 == len(s.records) || hasNumber(s.records[i+1].fields))
}

// couldBeRow reports whether fields have numbers wherever the last record does.
func (s *sample) couldBeRow(fields []field) bool {
	last := s.records[len(s.records)-1].fields
	for column := range min(len(fields), len(last)) {
		if number.IsNumber(last[column].text) && !number.IsNumber(fields[column].text) {
			return false
		}
	}
	return s.fits(fields) && !isPlainTitle(fields)
}

// isMarkedRow reports whether record i, which starts with a comment mark, is a
// row all the same: one of a table whose ids are text.
func (s *sample) isMarkedRow(i int) bool {
	below := s.records[i+1:]
	return filled(s.records[i].fields) > 1 && share(values(below, 0), isInteger) <= 0.5 && !namesColumns(below[0].fields, nil)
}

// isPlainTitle reports whether fields are a comment, one piece of text, or a
// label such as "Exported:" and its value.
func isPlainTitle(fields []field) bool {
	return fields[0].startsWithMark() || filled(fields) == 1 && !number.IsNumber(fields[0].text) ||
		filled(fields) == 2 && bytes.HasSuffix(fields[0].text, []byte{':'})
}

// commentedHeader returns the column names in the last line above the rows, as
// SNAP and NumPy write them, or nil.
func (s *sample) commentedHeader(above []byte, options table.Options) []field {
	above = bytes.TrimRight(above, " \t\r\n")
	line := above[lines.Whole(above):]
	if options.Header == table.No || len(line) == 0 || !isCommentMark(line[0]) {
		return nil
	}
	// The mark may itself be the name of a column of row numbers.
	for _, text := range [][]byte{bytes.TrimLeft(line, "#% \t"), line[1:]} {
		splitter := newSplitter(s.delimiter)
		if _, err := splitter.split(text, 0); err != nil || len(splitter.fields) != s.width || hasNumber(splitter.fields) {
			continue
		}
		if namesColumns(splitter.fields, options.Names) {
			return splitter.fields
		}
	}
	return nil
}

// judgeHeader says whether first is a header, given the rows below it. It
// returns Detect if the evidence is missing or points both ways.
func judgeHeader(first []field, below []record, given []string) table.Choice {
	below = slices.DeleteFunc(slices.Clone(below), func(r record) bool { return sameFields(r.fields, first) })
	named, seen := namesColumns(first, given), recurs(first, below)
	overNumbers := false
	for column, f := range first {
		overNumbers = overNumbers || isWord(f.text) && share(values(below, column), number.IsNumber) > 0.5
	}
	switch {
	case named && overNumbers, countsColumns(first, below):
		return table.Yes
	case len(first[0].text) == 0 && filled(first) > 2 && !hasNumber(first):
		return table.Yes // over an index column
	case hasNumber(first) && named && !seen:
		return table.Detect
	case hasNumber(first):
		return table.No
	case overNumbers && (!seen || slices.ContainsFunc(first[min(len(first), 2):], isCommonName)), named && !seen:
		return table.Yes
	case overNumbers, named:
		return table.Detect
	case seen || len(below) > 0 && likeRows(first, below) || len(first) > 2 && !slices.ContainsFunc(first[2:], func(f field) bool { return isWord(f.text) }):
		return table.No
	case len(below) >= 3 && overCodes(first, below):
		return table.Yes
	}
	return table.Detect
}

func isCommonName(f field) bool { return table.IsCommonName(string(f.text)) }

func hasNumber(fields []field) bool {
	return slices.ContainsFunc(fields, func(f field) bool { return number.IsNumber(f.text) })
}

func sameFields(a, b []field) bool {
	return slices.EqualFunc(a[:filled(a)], b[:filled(b)], func(x, y field) bool { return bytes.Equal(x.text, y.text) })
}

// isWord reports whether text could be a name, as a damaged number could not.
func isWord(text []byte) bool {
	bare := string(bytes.ToLower(bytes.TrimLeft(text, "+-")))
	return bytes.ContainsFunc(text, func(r rune) bool { return unicode.IsLetter(r) || r == unicode.ReplacementChar }) &&
		!number.IsDigit(text[0]) && !isNullWord(text) && bare != "inf" && bare != "infinity" && text[len(text)-1] != '!'
}

// recurs reports whether an id of first is also in one of the others. Ids that
// differ only in their digits, such as v1 and v27, count as the same.
func recurs(first []field, others []record) bool {
	for _, id := range first[:min(len(first), 2)] {
		stem := withoutDigits(id.text)
		for _, r := range others {
			for _, other := range r.fields[:min(len(r.fields), 2)] {
				if len(id.text) > 0 && bytes.Equal(stem, withoutDigits(other.text)) {
					return true
				}
			}
		}
	}
	return false
}

// withoutDigits replaces each run of digits with a 0.
func withoutDigits(text []byte) (stem []byte) {
	for i, c := range text {
		if !number.IsDigit(c) {
			stem = append(stem, c)
		} else if i == 0 || !number.IsDigit(text[i-1]) {
			stem = append(stem, '0')
		}
	}
	return stem
}

// likeRows reports whether the ids of first are of a kind that names are not:
// addresses, or codes of the one length that all ids below have.
func likeRows(first []field, below []record) bool {
	for column, id := range first[:min(len(first), 2)] {
		ids := values(below, column)
		isAddress := bytes.Contains(id.text, []byte("://")) || bytes.IndexByte(id.text, '@') > 0
		isCode := len(ids) >= 3 && share(ids, func(other []byte) bool { return len(other) == len(id.text) }) == 1 &&
			(len(id.text) >= 16 || hasDigit(id.text) && number.IsDigit(id.text[0]))
		if !isAddress && !isCode {
			return false
		}
	}
	return true
}

// overCodes reports whether first has plain words where all ids below have digits.
func overCodes(first []field, below []record) bool {
	for column, id := range first[:min(len(first), 2)] {
		if !isWord(id.text) || hasDigit(id.text) || share(values(below, column), hasDigit) < 1 {
			return false
		}
	}
	return true
}

func hasDigit(text []byte) bool { return slices.ContainsFunc(text, number.IsDigit) }

// countsColumns reports whether first is the header 0,1,2 that pandas gives to
// unnamed columns. That shows only above text ids or beside an index.
func countsColumns(first []field, below []record) bool {
	indexed := len(first[0].text) == 0
	if indexed {
		first = first[1:]
	}
	for column, f := range first {
		if n, ok := number.WholeInt(f.text); !ok || n != int64(column) {
			return false
		}
	}
	return len(first) >= 2 && (indexed || len(below) >= 3 && share(values(below, 0), number.IsNumber)+share(values(below, 1), number.IsNumber) == 0)
}
