package delimited

import (
	"bytes"
	"slices"

	"github.com/bmstream/bmstream/formats/internal/choose"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/internal/lines"
	"github.com/bmstream/bmstream/formats/internal/text/internal/number"
)

const (
	sampleFields = 1 << 18 // after which detection takes no further row
	titleRows    = 30      // that may stand above a header
)

// A record is a row of the sample, and where it lies in the head.
type record struct {
	fields     []field
	start, end int
}

// A sample is the first rows of a file, split at one delimiter. It has no blank
// rows and no certain comments.
type sample struct {
	delimiter delimiter
	records   []record
	width     int     // the most common number of fields
	share     float64 // of the records that have it
	fault     error   // why the last record could not be split
}

func takeSample(data []byte, pos int, d delimiter) sample {
	s, splitter := sample{delimiter: d}, newSplitter(d)
	for fields := 0; pos < len(data) && len(s.records) < table.SampleRows && fields < sampleFields; {
		next, err := splitter.split(data, pos)
		if err != nil {
			s.fault = err
			// The row still counts, so that reading it reports the fault.
			s.records = append(s.records, record{[]field{{text: data[pos:lines.End(data, pos)]}}, pos, pos})
			break
		}
		if filled(splitter.fields) > 0 {
			s.records = append(s.records, record{slices.Clone(splitter.fields), pos, next})
			fields += len(splitter.fields)
			splitter.room = nil // the record keeps it
		}
		pos = next
	}
	s.measure()
	return s
}

// measure finds the most common width. Lines that may be comments, and lines
// of one field above the table, have no say unless there are no others.
func (s *sample) measure() {
	voters := slices.DeleteFunc(slices.Clone(s.records), func(r record) bool { return r.fields[0].startsWithMark() && len(r.fields) == 1 })
	unmarked := slices.DeleteFunc(slices.Clone(voters), func(r record) bool { return r.fields[0].startsWithMark() })
	if len(unmarked) >= 2 || len(unmarked) == 1 && !voters[len(voters)-1].fields[0].startsWithMark() {
		voters = unmarked
	}
	if len(voters) == 0 {
		voters = s.records
	}
	if first := slices.IndexFunc(voters, func(r record) bool { return len(r.fields) > 1 }); first > 0 && 2*first <= len(voters) {
		voters = voters[first:]
	}
	votes := map[int]int{}
	for _, r := range voters {
		votes[len(r.fields)]++
	}
	for _, r := range voters {
		if votes[len(r.fields)] > votes[s.width] {
			s.width = len(r.fields)
		}
	}
	s.share = float64(votes[s.width]) / float64(max(len(voters), 1))
}

// delimiters are those that are detected. The earlier ones are rarer inside
// values, so they win a tie.
var delimiters = []delimiter{'\t', '\x01', ';', '|', ',', blanks}

// bestSample splits the rows from data[pos] at the delimiter that suits them best.
func bestSample(data []byte, pos int, names []string) sample {
	best := takeSample(data, pos, ',')
	bestMerit := -1
	for _, d := range delimiters {
		if d != blanks && bytes.IndexByte(data[pos:], byte(d)) < 0 {
			continue
		}
		s := takeSample(data, pos, d)
		if merit := s.merit(names); s.width > 1 && merit > bestMerit {
			best, bestMerit = s, merit
		}
	}
	return best
}

// hasDoubleColons reports whether the rows, which s splits in its best way, are rather
// separated by ::, as those of MovieLens are.
func (s *sample) hasDoubleColons(data []byte) bool {
	if len(s.records) == 0 || s.width > 1 && s.share >= 0.9 && s.delimiter != blanks {
		return false
	}
	var last [][]byte
	for _, r := range s.records {
		fields := bytes.Split(data[r.start:lines.End(data, r.start)], []byte("::"))
		if len(fields) < 2 || last != nil && len(fields) != len(last) {
			return false
		}
		last = fields
	}
	// Among blanks, the ids themselves may hold colons.
	return s.width == 1 || s.share < 0.9 || len(last) > 2 && slices.ContainsFunc(last[2:], number.IsNumber) && !bytes.ContainsAny(last[1], " \t")
}

// merit ranks a delimiter by signs of an edge list, the surest first.
func (s *sample) merit(names []string) (merit int) {
	top := s.records[:min(len(s.records), titleRows)]
	signs := []bool{
		slices.ContainsFunc(top, func(r record) bool { return len(r.fields) == s.width && namesColumns(r.fields, names) }),
		s.mostly(func(fields []field) bool {
			return !slices.ContainsFunc(fields, func(f field) bool { return len(f.text) > 0 && !isCleanNumber(f) })
		}),
		s.mostly(func(fields []field) bool {
			return len(fields) > 2 && isCleanNumber(fields[2]) && !fields[0].holdsDelimiter() && !fields[1].holdsDelimiter()
		}),
		s.share >= 0.9 && s.mostly(func(fields []field) bool { return !slices.ContainsFunc(fields, field.holdsHalfAQuote) }),
		s.share >= 0.9,
		s.share > 0.5,
	}
	for _, sign := range signs {
		if merit *= 2; sign {
			merit++
		}
	}
	return merit
}

// mostly reports whether over half of the records have the usual width and pass test.
func (s *sample) mostly(test func([]field) bool) bool {
	passed := 0
	for _, r := range s.records {
		if len(r.fields) == s.width && test(r.fields) {
			passed++
		}
	}
	return 2*passed > len(s.records)
}

// isCleanNumber leaves out "1," and "1 234", which a wrong delimiter makes.
func isCleanNumber(f field) bool {
	return number.IsNumber(f.text) && f.text[0] != ',' && f.text[len(f.text)-1] != ',' && !bytes.Contains(f.text, []byte{' '})
}

func (f field) holdsDelimiter() bool { return !f.quoted && bytes.ContainsAny(f.text, ",;|\t") }

func (f field) holdsHalfAQuote() bool { return !f.quoted && bytes.Count(f.text, []byte{'"'})%2 == 1 }

// namesColumns reports whether fields hold the names that the user gave, or two
// different common column names.
func namesColumns(fields []field, given []string) bool {
	var first []byte
	for _, f := range fields {
		name := string(bytes.TrimLeft(f.text, "#%"))
		if !number.IsNumber(f.text) && slices.ContainsFunc(given, func(g string) bool { return bytes.EqualFold([]byte(g), f.text) }) {
			return true
		}
		// The b of vertex,b is too short a name to count by itself.
		if choose.IsCommonName(name) || len(first) > 1 && len(fields) == 2 && name == "b" {
			if first != nil && !bytes.Equal(first, f.text) {
				return true
			}
			first = f.text
		}
	}
	return false
}

// values returns what the records hold in a column, without nulls.
func values(records []record, column int) (texts [][]byte) {
	for _, r := range records {
		if column < len(r.fields) && len(r.fields[column].text) > 0 && !table.IsNullWord(r.fields[column].text) {
			texts = append(texts, r.fields[column].text)
		}
	}
	return texts
}

// share returns the part of texts that passes test, and 0 if there are none.
func share(texts [][]byte, test func([]byte) bool) float64 {
	passed := 0
	for _, text := range texts {
		if test(text) {
			passed++
		}
	}
	return float64(passed) / float64(max(len(texts), 1))
}

func isInteger(text []byte) bool {
	_, ok := number.WholeInt(text)
	return ok
}

func isDigits(text []byte) bool { return len(bytes.Trim(text, "0123456789")) == 0 }
