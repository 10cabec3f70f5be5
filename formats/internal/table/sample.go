package table

import (
	"hash/fnv"
	"math"
	"regexp"
	"sync"
)

// SampleRows is how many rows are looked at to tell how a file is meant, and
// SampleColumns how many of their columns.
const SampleRows, SampleColumns = 1000, 64

// A Sample describes the first rows of one column. The zero Sample says nothing.
type Sample struct {
	Rows      int
	Values    int // those that are not null
	Numbers   int
	Fractions int // numbers that are not whole
	Dates     int
	Wrapped   int     // numbers with a unit, or objects with a key such as "weight"
	Min, Max  float64 // of the numbers

	Distinct bool // no value comes twice
	Rising   bool // all are whole numbers, each above the last
	Counting bool // and by 1

	// Repeats is the same for two columns if they repeat values in the same rows.
	Repeats uint64

	DecimalMark byte // '.' or ',' if text proves which it has
}

// Whole reports whether there are values, and all are whole numbers.
func (s Sample) Whole() bool { return s.Values > 0 && s.Numbers == s.Values && s.Fractions == 0 }

const month = `(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\.?`

var (
	date = regexp.MustCompile(`^(\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?/\d\d?/\d\d|` +
		`\d\d?[- ]` + month + `[- ]\d\d(\d\d)?|` + month + ` \d\d?,? \d{4})([T ]\d|$)`)
	wrapped = regexp.MustCompile(`^([$€£¥] ?-?\d[\d.,]*|-?\d[\d.,]*( [a-zA-Z]{1,7}| ?([$€£¥]|km|mi|min|ms))|\d+ days \d.*)$|` +
		`^\{.*['"](?i:weight|score|cost|distance|value|rating|similarity|length)['"] ?:`)
)

// NewSample describes so many rows, given the values that are not null.
func NewSample(rows int, values [][]byte, parse func(text []byte) (float64, bool)) Sample {
	s := Sample{Rows: rows, Values: len(values), Rising: true, Counting: true}
	places, repeats := make(map[string]int, len(values)), fnv.New64a()
	for _, text := range values {
		place, seen := places[string(text)]
		if !seen {
			place = len(places)
			places[string(text)] = place
		}
		repeats.Write([]byte{byte(place), byte(place >> 8)})
		x, ok := parse(text)
		switch {
		case !ok && date.Match(text):
			s.Dates++
		case !ok && wrapped.Match(text):
			s.Wrapped++
		case ok && s.Numbers == 0:
			s.Min, s.Max = x, x
		case ok:
			s.Rising, s.Counting = s.Rising && x > s.Max, s.Counting && x == s.Max+1
			s.Min, s.Max = min(s.Min, x), max(s.Max, x)
		}
		if ok {
			if s.Numbers++; x != math.Trunc(x) {
				s.Fractions++
			}
		}
	}
	s.Distinct, s.Repeats = len(places) == len(values), repeats.Sum64()
	s.Rising, s.Counting = s.Rising && s.Whole(), s.Counting && s.Whole()
	return s
}

// DecimalMarks lets the shards of one table share what each proves of its numbers,
// as 1.234 must mean the same in all. A nil DecimalMarks shares nothing.
type DecimalMarks struct {
	mu     sync.Mutex
	proven map[markedColumn]bool
}

type markedColumn struct {
	column          int
	delimiter, mark byte
}

// Prove records the decimal mark of a column in a shard with this delimiter.
func (m *DecimalMarks) Prove(column int, delimiter, mark byte) {
	if m == nil {
		return
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.proven == nil {
		m.proven = map[markedColumn]bool{}
	}
	m.proven[markedColumn{column, delimiter, mark}] = true
}

// Proven reports whether some shard has proved the mark.
func (m *DecimalMarks) Proven(column int, delimiter, mark byte) bool {
	if m == nil {
		return false
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.proven[markedColumn{column, delimiter, mark}]
}
