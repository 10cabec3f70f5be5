package delimited

import (
	"errors"
	"slices"

	"github.com/bmstream/bmstream/formats/internal/choose"
	"github.com/bmstream/bmstream/formats/internal/table"
)

// numbersRows reports whether the first column counts the rows under one of
// these names, and the user has not asked for it by that name.
func (f *file) numbersRows(names ...string) bool {
	fields := f.schema.Fields
	return len(fields) > 2 && fields[1].Name != "" && f.columns[0].rising &&
		choose.Named(fields[:1], names...) == 0 && !slices.Contains(f.Options.Names, fields[0].Name)
}

// checkChoice refuses columns that would be read without a fault but give the
// wrong graph, and warns of those that may.
func (f *file) checkChoice(c table.Columns) error {
	fault := func(column int, reason string) error {
		return f.Fault(0, table.Label(f.schema.Fields, column), errors.New(reason))
	}
	for i, column := range f.columns {
		switch isEndpoint := i == c.Src || i == c.Dst; {
		case isEndpoint && i == 0 && f.numbersRows("index", "id", "edgeid", "row"):
			f.Warnf("column %s is read as an endpoint; if it only numbers the rows, name the columns with --src, --dst and --weight", table.Label(f.schema.Fields, i))
		case isEndpoint && column.arrows:
			return fault(i, "this column holds an arrow, not an endpoint; name the columns, as in --src 1 --dst 3")
		case column.dictionaries && c.Weight == table.None:
			return fault(i, "the weights are inside Python dictionaries; write the file with NetworkX's write_weighted_edgelist")
		}
	}
	for _, ends := range [][2]int{{c.Src, c.Dst}, {c.Dst, c.Src}} {
		switch one, other := f.columns[ends[0]], f.columns[ends[1]]; {
		case one.pointZero && other.integers:
			f.Warnf("one endpoint column has ids like 12 and the other like 12.0, which are different vertices")
		case one.fractions && !other.fractions && c.Weight == table.None:
			f.Warnf("column %s is read as an endpoint; if it holds the weights, name the columns with --src, --dst and --weight", table.Label(f.schema.Fields, ends[0]))
		}
	}
	return nil
}
