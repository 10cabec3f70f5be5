package text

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

func (f *delimitedFile) describeColumn(texts [][]byte) column {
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
	switch f.options.DecimalComma {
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

// numbersRows reports whether the first column counts the rows under one of
// these names, and the user has not asked for it by that name.
func (f *delimitedFile) numbersRows(names ...string) bool {
	fields := f.schema.Fields
	return len(fields) > 2 && fields[1].Name != "" && f.columns[0].rising &&
		table.Named(fields[:1], names...) == 0 && !slices.Contains(f.options.Names, fields[0].Name)
}

// checkChoice refuses columns that would be read without a fault but give the
// wrong graph, and warns of those that may.
func (f *delimitedFile) checkChoice(c table.Columns) error {
	fault := func(column int, reason string) error {
		return f.Fault(0, table.Label(f.schema.Fields, column), errors.New(reason))
	}
	for i, column := range f.columns {
		switch isEndpoint := i == c.Src || i == c.Dst; {
		case isEndpoint && i == 0 && f.numbersRows("index", "id", "edgeid", "row"):
			f.warnf("column %s is read as an endpoint; if it only numbers the rows, name the columns with --src, --dst and --weight", table.Label(f.schema.Fields, i))
		case isEndpoint && column.arrows:
			return fault(i, "this column holds an arrow, not an endpoint; name the columns, as in --src 1 --dst 3")
		case column.dictionaries && c.Weight == table.None:
			return fault(i, "the weights are inside Python dictionaries; write the file with NetworkX's write_weighted_edgelist")
		}
	}
	for _, ends := range [][2]int{{c.Src, c.Dst}, {c.Dst, c.Src}} {
		switch one, other := f.columns[ends[0]], f.columns[ends[1]]; {
		case one.pointZero && other.integers:
			f.warnf("one endpoint column has ids like 12 and the other like 12.0, which are different vertices")
		case one.fractions && !other.fractions && c.Weight == table.None:
			f.warnf("column %s is read as an endpoint; if it holds the weights, name the columns with --src, --dst and --weight", table.Label(f.schema.Fields, ends[0]))
		}
	}
	return nil
}
