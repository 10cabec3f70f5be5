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
	arrows       bool // all are like ->
	dictionaries bool // some hold a weight as NetworkX writes it
}

func (f *file) describeColumn(texts [][]byte) column {
	return column{
		style:        f.styleOf(texts),
		integers:     share(slices.DeleteFunc(slices.Clone(texts), isMarked), isInteger) > 0.9,
		arrows:       share(texts, func(text []byte) bool { return len(bytes.Trim(text, "<->=")) == 0 }) == 1,
		dictionaries: share(texts, func(text []byte) bool { return bytes.HasPrefix(text, []byte("{'weight'")) }) > 0,
	}
}

func (f *file) styleOf(texts [][]byte) number.Style {
	switch f.Options.DecimalComma {
	case table.Yes:
		return number.Comma
	case table.No:
		return number.Point
	default:
		return number.Detect(texts, f.delimiter == ';')
	}
}

// adoptMarks gives each column that proves no style the one that other shards prove.
func (f *file) adoptMarks() {
	f.adopted.Do(func() {
		for i := range f.columns {
			proven := func(s number.Style) bool { return f.Options.Marks.Proven(i, byte(f.delimiter), s.Mark()) }
			switch style := &f.columns[i].style; {
			case style.IsProven():
			case proven(number.Comma) && proven(number.Point):
				*style = number.Whole
			case proven(number.Comma):
				*style = number.Comma
			case proven(number.Point):
				*style = number.Point
			}
		}
	})
}

// checkChoice refuses columns that would be read without a fault but give the wrong graph.
func (f *file) checkChoice(c table.Columns) error {
	for i, column := range f.columns {
		var reason string
		switch {
		case column.arrows && (i == c.Src || i == c.Dst):
			reason = "this column holds an arrow, not an endpoint; name the columns, as in --src 1 --dst 3"
		case column.dictionaries && c.Weight == table.None && !f.Options.Unweighted:
			reason = "the weights are inside Python dictionaries; write the file with NetworkX's write_weighted_edgelist"
		default:
			continue
		}
		return f.Fault(0, table.Label(f.schema.Fields, i), errors.New(reason))
	}
	return nil
}

// looksNumeric also accepts inf, 1e999 and $5. They are then refused as
// weights, where passing over the column would make every weight 1.
func looksNumeric(text []byte) bool {
	text = bytes.Trim(text, "$€£¥% \u00a0")
	_, err := strconv.ParseFloat(string(text), 64)
	return !errors.Is(err, strconv.ErrSyntax) || number.IsNumber(text)
}

func hasNullWord(rows []record, column int) bool {
	return slices.ContainsFunc(rows, func(r record) bool { return column < len(r.fields) && table.IsNullWord(r.fields[column].text) })
}
