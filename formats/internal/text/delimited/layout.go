package delimited

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"github.com/bmstream/bmstream/formats/internal/choose"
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
	if i := s.headerOverRowNames(); i >= 0 && options.Header != table.No {
		return layout{s.records[:i], s.records[i].fields, s.records[i+1:], s.records[i].end}, nil, nil
	}
	first := s.firstFullRow(options)
	if options.Header != table.No && s.isAboveHeader(head, first, options.Names) {
		first++
	}
	candidate, below := &s.records[first], s.records[first+1:]
	commented := s.commentedHeader(head[:candidate.start], options)

	evidence := judgeHeader(candidate.fields, below, options.Names)
	if options.JudgeHeader != nil {
		var cells []string
		for _, f := range candidate.fields {
			cells = append(cells, string(f.text))
		}
		evidence = options.JudgeHeader(cells, len(below) > 0, evidence)
	}
	switch isHeader := cmp.Or(options.Header, evidence); {
	case commented != nil && evidence != table.Yes:
		l.header = commented
	case isHeader == table.Yes:
		if candidate.fields[0].startsWithMark() && len(candidate.fields[0].text) > 1 {
			candidate.fields[0].text = candidate.fields[0].text[1:]
		}
		return layout{s.records[:first], candidate.fields, below, candidate.end}, nil, nil
	// With one field in a row, the fault is another than the header.
	case isHeader == table.Detect && s.width > 1:
		return l, candidate, fmt.Errorf("%s could be column names or a row of data; %s", lines.Quote(head, candidate.start),
			options.Advice("say which with --header yes or --header no", "start the file with the usual names of its columns"))
	}
	// With no header to end the titles, a line that may be a damaged row is left to fail as one.
	if i := slices.IndexFunc(s.records[:first], func(r record) bool { return !isPlainTitle(r.fields) }); i >= 0 {
		first = i
	}
	l.titles, l.rows, l.start = s.records[:first], s.records[first:], s.records[first].start
	return l, nil, nil
}

// headerOverRowNames returns the header that R writes, which is a field short, or -1.
func (s *sample) headerOverRowNames() int {
	for i, r := range s.records[:min(len(s.records), titleRows)] {
		if len(r.fields) >= s.width {
			break
		}
		if len(r.fields) == s.width-1 && len(r.fields) > 1 && !slices.ContainsFunc(r.fields, isNoName) &&
			(r.fields[0].quoted || len(r.fields) > 2 || s.delimiter != blanks) && hasRowNames(r.fields, s.records[i+1:], s.delimiter) {
			return i
		}
	}
	return -1
}

// isNoName reports whether R cannot have written a field as the name of a column.
func isNoName(f field) bool {
	return f.startsWithMark() || !isWord(f.text) && (!f.quoted || !isDigits(f.text))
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

// isAboveHeader reports whether record i is as wide as a row but stands above a
// header: a title set off by a blank line, or the names of groups of columns.
func (s *sample) isAboveHeader(head []byte, i int, given []string) bool {
	if i+2 >= len(s.records) {
		return false
	}
	r, next := s.records[i], s.records[i+1]
	setOff := lines.Count(head[r.end:next.start]) > 0 || slices.ContainsFunc(r.fields[1:], func(f field) bool { return len(f.text) == 0 })
	return setOff && !hasNumber(r.fields) && !namesColumns(r.fields, given) && isSecondHeader(s.records[i+1:])
}

// isSecondHeader reports whether the first of rows is all words, over a column of numbers.
func isSecondHeader(rows []record) bool {
	if len(rows) < 2 || slices.ContainsFunc(rows[0].fields, func(f field) bool { return !isWord(f.text) }) {
		return false
	}
	return overNumbers(rows[0].fields, rows[1:]) && !recurs(rows[0].fields, rows[1:])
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
	if options.Header == table.No || len(line) == 0 || !lines.IsCommentMark(line[0]) {
		return nil
	}
	// The mark may itself be the name of a column of row numbers.
	for _, text := range [][]byte{bytes.TrimLeft(line, "#% \t"), line[1:]} {
		splitter := newSplitter(s.delimiter)
		if _, err := splitter.split(text, 0); err != nil || len(splitter.fields) != s.width || hasNumber(splitter.fields) {
			continue
		}
		if namesColumns(splitter.fields, options.Names) && (s.delimiter != blanks || !isSentence(splitter.fields)) {
			return splitter.fields
		}
	}
	return nil
}

// isSentence tells "from user to item" from names, whose endpoints are neighbours.
func isSentence(words []field) bool {
	names := make([]table.Field, len(words))
	for i, word := range words {
		names[i].Name = string(word.text)
	}
	columns, err := choose.Edges(names, choose.Wanted{})
	return err == nil && max(columns.Src-columns.Dst, columns.Dst-columns.Src) > 1
}
