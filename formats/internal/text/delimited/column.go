package delimited

import (
	"bytes"
	"errors"
	"slices"
	"strconv"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/internal/number"
)

// A column is what the sample shows of one.
type column struct {
	style number.Style

	integers     bool // nearly all values are, so NULL or NA is not a name
	rising       bool // they are integers, each above the last
	pointZero    bool // all values are like 12.0
	fractions    bool // all are numbers, and some are not whole
	arrows       bool // all are like ->
	dictionaries bool // some hold a weight as NetworkX writes it
}

func (f *file) describeColumn(texts [][]byte) column {
	c := column{
		style:        number.Detect(texts, f.delimiter == ';'),
		integers:     share(slices.DeleteFunc(slices.Clone(texts), isMarked), isInteger) > 0.9,
		rising:       isRising(texts),
		arrows:       share(texts, func(text []byte) bool { return len(bytes.Trim(text, "<->=")) == 0 }) == 1,
		dictionaries: share(texts, func(text []byte) bool { return bytes.HasPrefix(text, []byte("{'weight'")) }) > 0,
	}
	if share(texts, number.IsNumber) == 1 {
		c.pointZero = share(texts, func(text []byte) bool { return bytes.HasSuffix(text, []byte(".0")) }) == 1
		c.fractions = !c.pointZero && share(texts, func(text []byte) bool { return bytes.ContainsAny(text, ".,") }) > 0
	}
	switch f.Options.DecimalComma {
	case table.Yes:
		c.style = number.Comma
	case table.No:
		c.style = number.Point
	case table.Detect:
	}
	return c
}

func isRising(texts [][]byte) bool {
	last := int64(-1)
	for _, text := range texts {
		n, ok := number.WholeInt(text)
		if !ok || n <= last {
			return false
		}
		last = n
	}
	return len(texts) > 0
}

// looksNumeric also accepts inf, 1e999, $5 and 12%. They are then refused as
// weights, where passing over the column would make every weight 1.
func looksNumeric(text []byte) bool {
	text = bytes.Trim(text, "$€£¥% \u00a0")
	_, err := strconv.ParseFloat(string(text), 64)
	return !errors.Is(err, strconv.ErrSyntax) || number.IsNumber(text)
}

func hasNullWord(rows []record, column int) bool {
	return slices.ContainsFunc(rows, func(r record) bool { return column < len(r.fields) && isNullWord(r.fields[column].text) })
}
