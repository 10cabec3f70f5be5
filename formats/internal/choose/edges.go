// Package choose decides which column of a table plays which role: what the user
// asked for first, then common names, then position among the columns that could.
//
// It sees only the names, the types and a sample of a table's columns, so a choice
// is the same in every format and costs no pass. Where another reading is likely
// it returns a doubt, which names the cause and the flag that settles it.
package choose

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bmstream/bmstream/formats/internal/table"
)

// Wanted are the columns that the user asked for, each a name, a position from
// 1, or empty. Weight and Capacity may be "none".
type Wanted struct {
	Src, Dst, Weight, Capacity string

	Minimize bool // the weights are costs
}

// Edges is [Roles] for a table of which there is no sample, without the doubts.
func Edges(fields []table.Field, wanted Wanted) (table.Columns, error) {
	c, _, err := Roles(fields, nil, wanted)
	return c, err
}

// Roles settles the columns of an edge list. samples may be fewer than fields.
func Roles(stored []table.Field, samples []table.Sample, wanted Wanted) (_ table.Columns, doubts []string, err error) {
	c := &choice{Columns: table.NoColumns, all: describe(stored, samples), wanted: wanted}
	if err := c.takeWanted(stored); err != nil {
		return c.Columns, nil, err
	}
	fields := c.all.fields()
	c.nameEndpoints(fields)
	if wanted.Weight == "" {
		if wanted.Minimize {
			c.Weight = c.ifFree(Named(fields, costNames...))
		}
		if c.Weight == table.None {
			c.Weight = c.ifFree(Named(fields, weightNames...))
		}
	}
	// A capacity column is never the weight by position, even when it is not read.
	c.namedCapacity = c.ifFree(Named(fields, capacityNames...))
	if wanted.Capacity == "" {
		c.Capacity = c.namedCapacity
	}
	guessed := c.Src == table.None || c.Dst == table.None
	if guessed && !c.guessEndpoints() {
		err := fmt.Errorf("an edge list needs two endpoint columns, but %s", table.List(stored))
		if len(fields) == 1 && fields[0].Type == table.String {
			err = fmt.Errorf("%w; in text, --delimiter names what stands between the fields", err)
		}
		return c.Columns, nil, err
	}
	if c.Weight == table.None && wanted.Weight == "" {
		c.guessWeight(fields)
	}
	if guessed {
		c.doubtEndpoints()
	}
	if wanted.Weight == "" {
		c.doubtWeight()
	}
	return c.stored(), c.doubts, nil
}

// A choice is the roles so far.
type choice struct {
	table.Columns
	all           columns
	wanted        Wanted
	namedCapacity int
	weightless    bool // the table has no weights
	doubts        []string
}

// stored returns the roles by the places that the file gives the columns.
func (c *choice) stored() table.Columns {
	place := c.all.place
	return table.Columns{Src: place(c.Src), Dst: place(c.Dst), Weight: place(c.Weight), Capacity: place(c.Capacity)}
}

func (c *choice) doubt(format string, args ...any) {
	c.doubts = append(c.doubts, fmt.Sprintf(format, args...))
}

// ifFree returns column if it has no role yet, and otherwise None.
func (c *choice) ifFree(column int) int {
	if column == c.Src || column == c.Dst || column == c.Weight || column == c.Capacity {
		return table.None
	}
	return column
}

// free returns the columns that have no role and pass test.
func (c *choice) free(test func(i int) bool) (found []int) {
	for i := range c.all {
		if c.ifFree(i) != table.None && test(i) {
			found = append(found, i)
		}
	}
	return found
}

func (c *choice) takeWanted(fields []table.Field) error {
	for _, role := range []struct {
		flag, wanted string
		column       *int
		optional     bool
	}{
		{"--src", c.wanted.Src, &c.Src, false}, {"--dst", c.wanted.Dst, &c.Dst, false},
		{"--weight", c.wanted.Weight, &c.Weight, true}, {"--capacity", c.wanted.Capacity, &c.Capacity, true},
	} {
		if role.wanted == "" || role.optional && strings.EqualFold(role.wanted, "none") {
			continue
		}
		column, err := Find(fields, role.wanted)
		if err == nil && (column == c.all.place(c.Src) || column == c.all.place(c.Dst)) {
			err = fmt.Errorf("column %s is already an endpoint", table.Label(fields, column))
		}
		if err != nil && role.flag == "--capacity" && isDigits(role.wanted) {
			err = fmt.Errorf("%w; %s", err, capacityAdvice(role.wanted))
		}
		if err != nil {
			return fmt.Errorf("%s: %w", role.flag, err)
		}
		*role.column = c.all.at(column)
	}
	return nil
}

func capacityAdvice(number string) string {
	return fmt.Sprintf("--b %s gives each vertex that capacity, and --edge-capacity %[1]s each edge", number)
}

// nameEndpoints fills in the endpoints that are still open from a pair of
// common names. Half a pair is no evidence: "source" may say where a row is from.
func (c *choice) nameEndpoints(fields []table.Field) {
	for _, pair := range endpointNames {
		src, dst := c.ifFree(Named(fields, pair[0])), c.ifFree(Named(fields, pair[1]))
		switch {
		case c.Src == table.None && c.Dst == table.None:
			// From and to may be the dates for which a row holds.
			if src != table.None && dst != table.None && (!c.all[src].isMoment() || len(fields) < 4) {
				c.Src, c.Dst = src, dst
			}
		case c.Src == table.None:
			c.Src = src
		case c.Dst == table.None:
			c.Dst = dst
		}
	}
	// The files in a folder src=7 may have no names at all.
	for _, i := range c.free(func(i int) bool { return fields[i].Partition }) {
		switch name := fold(fields[i].Name); {
		case c.Src == table.None && c.Dst == table.None && (name == "src" || name == "from" || name == "source" && fields[0].Name == ""):
			c.Src = i
		case c.Src == table.None && c.Dst == table.None && (name == "dst" || name == "to" || name == "target" && fields[0].Name == ""):
			c.Dst = i
		}
	}
}

// Reasons to pass over a column in the search for endpoints, the weakest first.
const (
	noReason = iota
	describes
	numbersRows
	holdsValues
)

func (c *choice) reasonAgainst(i int) int {
	column := &c.all[i]
	switch {
	case c.all.isIndex(i):
		return numbersRows
	case column.Type == table.Bool || column.Type == table.Other || column.empty():
		return holdsValues
	// As in key,value, a value may be an id.
	case column.numeric() && (column.namesScore() || column.namesCost()) && (fold(column.Name) != "value" || column.Fractions > 0):
		return holdsValues
	case column.Partition || column.isMoment() || column.namesTrait() || c.all.describesOther(i) || c.all.describesEdge(i) || c.all.namesRows(i):
		return describes
	}
	return noReason
}

// guessEndpoints takes the first columns that nothing speaks against, and if they
// are too few, those with the least against them.
func (c *choice) guessEndpoints() (ok bool) {
	open := slices.DeleteFunc([]*int{&c.Src, &c.Dst}, func(end *int) bool { return *end != table.None })
	for most := noReason; most <= holdsValues; most++ {
		found := c.free(func(i int) bool { return c.reasonAgainst(i) <= most })
		if len(found) < len(open) || most < numbersRows && len(found) == len(open) && c.leavesNoWeight(found) {
			continue
		}
		// A folder stands before its files, unless it holds the thing that a person gets.
		if len(open) == 2 && c.all[found[1]].Partition && !c.all[found[0]].Partition && !peopleWords.hasAny(c.all[found[0]].words) {
			found[0], found[1] = found[1], found[0]
		}
		for i, end := range open {
			*end = found[i]
		}
		return true
	}
	return false
}

// leavesNoWeight reports whether the last of ends is more likely the weight of an
// edge that starts in a date or a row name, as in date,nurse,hours.
func (c *choice) leavesNoWeight(ends []int) bool {
	first, last := &c.all[ends[0]], &c.all[ends[len(ends)-1]]
	others := c.free(func(i int) bool { return !slices.Contains(ends, i) })
	if c.weightless || c.Weight != table.None || len(others) == 0 || !last.mayWeigh() ||
		slices.ContainsFunc(others, func(i int) bool { return c.all[i].mayWeigh() && !c.all.isIndex(i) }) {
		return false
	}
	return last.Fractions > 0 && first.Fractions == 0 || !last.namesVertex() && !first.numeric() &&
		slices.ContainsFunc(others, func(i int) bool { return c.all[i].isMoment() || c.all.isIndex(i) && !c.all[i].numeric() })
}

// third is the column in which a weight stands by custom: the first after the
// endpoints, if those lead the table.
func (c *choice) third() int {
	place := 0
	for _, end := range []int{c.Src, c.Dst} {
		if c.all[end].Partition {
			place++
		}
	}
	for i := range c.all {
		if c.all[i].Partition || i != c.Src && i != c.Dst && (c.all.isIndex(i) || i < max(c.Src, c.Dst) && c.reasonAgainst(i) == describes || c.all.describesOther(i) || c.all.describesEdge(i) && !c.all[i].numeric()) {
			continue
		}
		if place++; place == 3 {
			return i
		}
	}
	return table.None
}

// spareNumbers are the columns without a role that could be the weight.
func (c *choice) spareNumbers() []int {
	return c.free(func(i int) bool {
		column := &c.all[i]
		return column.mayWeigh() && !c.all.isIndex(i) && i != c.namedCapacity && (!column.Partition || !batchWords.hasAny(column.words)) &&
			(i > max(c.Src, c.Dst) || !column.namesTrait() && !c.all.namesRows(i))
	})
}

func (c *choice) guessWeight(fields []table.Field) {
	spare := c.spareNumbers()
	pick := func(test func(i int) bool) {
		if k := slices.IndexFunc(spare, test); k >= 0 && c.Weight == table.None {
			c.Weight = spare[k]
		}
	}
	pick(func(i int) bool { return c.wanted.Minimize && c.all[i].namesCost() })
	loose, third := Named(fields, looseWeightNames...), c.third()
	pick(func(i int) bool { return i == loose })
	if c.wanted.Src+c.wanted.Dst == "" {
		pick(func(i int) bool { return c.all[i].namesScore() })
		pick(func(i int) bool { return i == third || i < min(c.Src, c.Dst) && c.all[i].namesCost() })
	}
}
