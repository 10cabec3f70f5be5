package choose

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/bmstream/bmstream/formats/internal/table"
)

const sayRowLabels = "say which with --row-labels yes or --row-labels no"

var errRowLabels = errors.New("the first column could hold the labels of the rows or scores; " + sayRowLabels)

// MatrixColumns returns the column of a matrix that labels its rows, or None, and
// those that hold its cells. given says whether the rows have labels.
func MatrixColumns(fields []table.Field, samples []table.Sample, given table.Choice) (labels int, cells []int, doubt string, err error) {
	all, _ := describe(fields, samples).labelsFirst()
	labels, lead, doubt, err := all.rowLabels()
	switch {
	case given == table.No:
		labels, lead = table.None, 0
		if all[0].Key {
			lead = 1
		}
	case given == table.Yes && labels == table.None:
		labels, lead = 0, 1
	}
	if given != table.Detect {
		doubt, err = "", nil
	}
	end := len(all.withoutNotes())
	for i := lead; i < end; i++ {
		cells = append(cells, all.place(i))
	}
	if end < len(all) && doubt == "" {
		doubt = fmt.Sprintf("column %s holds text, and is passed over with any after it; delete it, or mend its cells", table.Quote(all[end].Name))
	}
	return all.place(labels), cells, doubt, err
}

func isNamedText(c column) bool { return c.Name != "" && c.Values > 0 && c.Numbers == 0 }

// withoutNotes leaves out the columns of text that follow the last numbers.
func (all columns) withoutNotes() columns {
	end := len(all)
	for end > 0 && isNamedText(all[end-1]) {
		end--
	}
	if end == 0 || all[end-1].Numbers == 0 {
		return all
	}
	return all[:end]
}

// labelsFirst moves a table's one column of text to the front, and reports whether it was elsewhere.
func (all columns) labelsFirst() (_ columns, moved bool) {
	i := slices.IndexFunc(all, isNamedText)
	if i <= 0 || all.precedesCells(0) || !all[i].Distinct || all[i].Values < all[i].Rows || slices.ContainsFunc(all[i+1:], isNamedText) {
		return all, false
	}
	return slices.Concat(all[i:i+1], all[:i], all[i+1:]), true
}

// rowLabels finds the columns that stand before the cells, and the one among them that labels the rows.
func (all columns) rowLabels() (labels, lead int, doubt string, err error) {
	for lead < len(all)-1 && all.precedesCells(lead) {
		lead++
	}
	if lead > 0 {
		for i := range lead {
			if !all.isIndex(i) && !all[i].isMoment() {
				return i, lead, "", nil
			}
		}
		return lead - 1, lead, "", nil
	}
	is, doubt, err := all.numbersLabelRows()
	if is {
		return 0, 1, doubt, err
	}
	return table.None, 0, doubt, err
}

// precedesCells reports whether column i, after none that holds scores, plainly holds none either.
func (all columns) precedesCells(i int) bool {
	c, next := &all[i], &all[i+1]
	// Ids that are numbers may end with a total.
	mixedIDs := i == 0 && c.Name != "" && c.Numbers < c.Values && c.Fractions == 0 && c.Distinct && next.Numbers == next.Values
	return 2*c.Numbers < c.Values || mixedIDs || c.Key || all.isIndex(i) && c.Name != "V1" && c.Name != "X" ||
		c.namesID() && all.describesOther(i+1)
}

// sureCount is a run of numbers too long to be scores that count up by chance.
const sureCount = 10

// numbersLabelRows judges a first column of numbers.
func (all columns) numbersLabelRows() (is bool, doubt string, err error) {
	first, rest := &all[0], all[1:]
	if len(rest) == 0 || !first.Whole() || !first.Distinct || first.Values < first.Rows {
		return false, "", nil
	}
	numbered := func(c *column) string { return without(c.words, isDigits) }
	series := !slices.ContainsFunc(rest, func(c column) bool { return numbered(&c) != numbered(&rest[0]) })
	fractions := !slices.ContainsFunc(rest, func(c column) bool { return c.Numbers > 0 && c.Fractions == 0 })
	switch square := first.Rows == len(all); {
	case first.Name == "" && (!first.Counting || first.Min > 1 || first.Values < 2 || first.Values < fewRows && !fractions):
		return false, "", nil
	case first.Name == "" && (fractions || first.Values >= sureCount && !square):
		return true, "", nil
	case first.Name == "" && (square || first.Values <= fewRows+1):
		return false, "the first column is read as scores, but it could number the rows; " + sayRowLabels, nil
	case first.Name == "":
		return true, "the first column is read as the labels of the rows, but it could hold scores; " + sayRowLabels, nil
	case series && numbered(first) == numbered(&rest[0]):
		return false, "", nil
	case series && len(rest) > 1, first.namesVertex(), fractions, first.Counting && first.Values > fewRows:
		return true, "", nil
	case !first.Rising && all.alike(closely) && first.Min <= slices.MaxFunc(rest, byMax).Max:
		return false, "", nil
	}
	return false, "", errRowLabels
}

func byMax(a, b column) int { return cmp.Compare(a.Max, b.Max) }
