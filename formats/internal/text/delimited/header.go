package delimited

import (
	"bytes"
	"slices"
	"unicode"

	"github.com/bmstream/bmstream/formats/internal/choose"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/internal/number"
)

// judgeHeader says whether first is a header, given the rows below it. It
// returns Detect if the evidence is missing or points both ways.
func judgeHeader(first []field, below []record, given []string) table.Choice {
	below = slices.DeleteFunc(slices.Clone(below), func(r record) bool { return sameFields(r.fields, first) })
	named, seen := namesColumns(first, given), recurs(first, below)
	contrast := overNumbers(first, below)
	switch {
	case named && contrast, countsColumns(first, below):
		return table.Yes
	case len(first[0].text) == 0 && filled(first) > 2 && !hasNumber(first):
		return table.Yes // over an index column
	case namesSeries(first, below, named || contrast):
		return table.Yes
	case hasNumber(first) && named && !seen:
		return table.Detect
	case hasNumber(first):
		return table.No
	case contrast && (!seen || slices.ContainsFunc(first[min(len(first), 2):], isCommonName)), named && !seen:
		return table.Yes
	case contrast, named:
		return table.Detect
	case seen || len(below) > 0 && likeRows(first, below) || len(first) > 2 && !slices.ContainsFunc(first[2:], func(f field) bool { return isWord(f.text) }):
		return table.No
	case len(below) >= 3 && overCodes(first, below), knownNames(first) > 1:
		return table.Yes
	}
	return table.Detect
}

// namesSeries reports whether first is names and then the 0 that pandas calls a series.
func namesSeries(first []field, below []record, plain bool) bool {
	names := first[:max(filled(first)-1, 0)]
	if len(names) == 0 || string(first[len(names)].text) != "0" || hasNumber(names) || recurs(names, below) {
		return false
	}
	return plain || len(names[0].text) == 0 || knownNames(names) == len(names) || len(below) >= 3 && overCodes(names, below)
}

func knownNames(fields []field) (count int) {
	for _, f := range fields {
		if choose.IsKnownName(string(f.text)) {
			count++
		}
	}
	return count
}

// overNumbers reports whether first has a word above a column of numbers.
func overNumbers(first []field, below []record) bool {
	for column, f := range first {
		if isWord(f.text) && share(values(below, column), number.IsNumber) > 0.5 {
			return true
		}
	}
	return false
}

// isNumberedPair reports whether the rows start with a pair such as user1,user2,
// or with pandas' 0,1,2, that no other row names, and which may therefore be a header.
func isNumberedPair(rows []record) bool {
	if len(rows) < 2 || len(rows[0].fields) < 2 {
		return false
	}
	first, second := rows[0].fields[0].text, rows[0].fields[1].text
	stem, numbered := bytes.CutSuffix(first, []byte("1"))
	isEither := func(id []byte) bool { return bytes.Equal(id, first) || bytes.Equal(id, second) }
	numbered = numbered && string(second) == string(stem)+"2" && !hasNumber(rows[0].fields) ||
		len(rows) > 3 && string(first)+string(second) == "01" && len(rows[0].fields) > 2 && string(rows[0].fields[2].text) == "2"
	return numbered && share(values(rows[1:], 0), isEither)+share(values(rows[1:], 1), isEither) == 0
}

func isCommonName(f field) bool { return choose.IsCommonName(string(f.text)) }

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
		!number.IsDigit(text[0]) && !table.IsNullWord(text) && bare != "inf" && bare != "infinity" && text[len(text)-1] != '!'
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
	width := len(first)
	for len(first) > 1 && len(first[0].text) == 0 {
		first = first[1:]
	}
	indexed := len(first) < width
	for column, f := range first {
		if n, ok := number.WholeInt(f.text); !ok || n != int64(column) {
			return false
		}
	}
	return width >= 2 && (indexed && width > 2 || len(below) >= 3 && share(values(below, 0), number.IsNumber)+share(values(below, 1), number.IsNumber) == 0)
}
