package choose

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/bmstream/bmstream/formats/internal/table"
)

// The names of a vertex's greatest and least load have one of these words. They are
// surest alone or beside a word for what is counted, as in max_pairs.
var (
	greatestWords = wordsOf("b max maximum capacity cap quota limit upper hi most")
	roomWords     = wordsOf("slots seats places spots openings") // which give way to those
	leastWords    = wordsOf("min minimum lower lo least")
	countedWords  = append([]string{""}, wordsOf(`b load degree capacity cap quota limit bound count size pairs edges matches
		assignments reviews papers reviewers students controls slots seats places at`)...)
)

// Loads are the columns of a b-file. B or Min may be None.
type Loads struct {
	Vertex, B, Min int

	OtherIDs []Rival // the columns with no role that could hold the ids
}

// A Rival is a column that could have a role which another has.
type Rival struct {
	Column int
	Named  bool // like the column of a vertex
	Likely bool // and the other looks like a number for each row
}

// Capacities settles the columns of a b-file, and returns any doubt about them. The
// names in bNames are the user's for b, and those in idNames the graph's for the ids.
func Capacities(stored []table.Field, samples []table.Sample, bNames, idNames []string) (_ Loads, doubt string, err error) {
	all := describe(stored, samples)
	c := loadChoice{all: all, Loads: Loads{Vertex: table.None, B: table.None}}
	for _, name := range bNames {
		if column, err := Find(stored, name); err == nil && c.B == table.None {
			c.B = all.at(column)
		}
	}
	if c.B == table.None {
		c.B = all.loadColumn(greatestWords)
	}
	if c.Min = all.loadColumn(leastWords); c.B == c.Min {
		c.Min = table.None
	}
	if c.Vertex = c.findIDs(idNames); c.Vertex == table.None {
		return c.Loads, "", errNoCapacities(stored)
	}
	c.nameRange()
	if c.B == table.None {
		if doubt, err = c.guessB(stored); err != nil {
			return c.Loads, "", err
		}
	}
	found := Loads{Vertex: all.place(c.Vertex), B: all.place(c.B), Min: all.place(c.Min)}
	for _, i := range c.left() {
		if doubt == "" && c.Min == table.None && c.mayCount(i) && leastWords.hasAny(all[i].words) {
			doubt = fmt.Sprintf("column %s is not read; name it min if it holds the least loads, and otherwise delete it", all[i].label)
		}
		if other := &all[i]; !all.isSpare(i) && !other.namesTrait() {
			named := other.namesVertex() || IsCommonName(other.Name)
			found.OtherIDs = append(found.OtherIDs, Rival{other.place, named, all[c.Vertex].mayNumberRows() && (named || !other.numeric())})
		}
	}
	return found, doubt, nil
}

// A loadChoice is the roles in a b-file so far.
type loadChoice struct {
	Loads
	all columns
}

// left lists the columns that have no role, with the spare ones last.
func (c *loadChoice) left() (left []int) {
	for _, spare := range []bool{false, true} {
		for i := range c.all {
			if c.all.isSpare(i) == spare && i != c.Vertex && i != c.B && i != c.Min {
				left = append(left, i)
			}
		}
	}
	return left
}

// isSpare reports whether column i takes a role by position only if the others do not suffice.
func (all columns) isSpare(i int) bool { return all[i].Index || all[i].Partition }

func (c *loadChoice) findIDs(idNames []string) int {
	left, fields := c.left(), c.all.fields()
	for _, name := range slices.Concat(idNames, vertexNames) {
		if i := namedLike(fields, name); slices.Contains(left, i) {
			return i
		}
	}
	own := slices.DeleteFunc(slices.Clone(left), c.all.isSpare)
	switch {
	case len(left) == 0:
		return table.None
	// pandas writes a series with its ids as the index.
	case c.B == table.None && c.Min == table.None && len(own) == 1 && len(left) > 1 && left[1] < own[0]:
		return left[1]
	// Only numbers can be b.
	case c.B == table.None && len(own) == 2 && c.all[own[0]].numeric() && c.all[own[0]].Name != "" && !c.all[own[0]].namesVertex() &&
		c.all[own[1]].Values > 0 && c.all[own[1]].Numbers == 0:
		return own[1]
	}
	return left[0]
}

// mayCount reports whether column i could hold loads.
func (c *loadChoice) mayCount(i int) bool {
	column := &c.all[i]
	return column.mayWeigh() && column.Fractions == 0 && !column.namesTrait() && !c.all.isSpare(i)
}

// nameRange takes names such as min_teams and max_teams, where they can mean little else.
func (c *loadChoice) nameRange() {
	counts := slices.DeleteFunc(c.left(), func(i int) bool { return !c.mayCount(i) })
	stem := func(i int) string {
		return without(c.all[i].words, func(w string) bool { return greatestWords.has(w) || leastWords.has(w) })
	}
	for _, i := range counts {
		if c.Min != table.None || !leastWords.hasAny(c.all[i].words) {
			continue
		}
		k := slices.IndexFunc(counts, func(k int) bool { return k != i && stem(k) == stem(i) && greatestWords.hasAny(c.all[k].words) })
		switch {
		case c.B != table.None && stem(c.B) == stem(i), c.B == table.None && len(counts) == 1:
			c.Min = i
		case c.B == table.None && k >= 0 && len(counts) == 2:
			c.Min, c.B = i, counts[k]
		}
	}
}

// guessB picks b from the columns that are left, none of which is plainly named like it.
func (c *loadChoice) guessB(stored []table.Field) (doubt string, err error) {
	const sayWhich = "say which holds b with --b-column"
	left := c.left()
	if own := slices.DeleteFunc(slices.Clone(left), c.all.isSpare); len(own) > 0 || c.Min != table.None {
		left = own
	}
	numbers := slices.DeleteFunc(slices.Clone(left), func(i int) bool { return !c.all[i].numeric() })
	counts := slices.DeleteFunc(slices.Clone(numbers), func(i int) bool { return !c.mayCount(i) })
	switch {
	case len(counts) == 0 && c.Min != table.None:
		return "", nil
	case len(left) == 0:
		return "", errNoCapacities(stored)
	case len(numbers) == 0:
		c.B = left[0] // Its first row will show what is wrong.
		return "", nil
	// A column of no loads beside it does not make a number one.
	case len(counts) == 1 && (c.Min == table.None && numbers[0] == counts[0] || slices.Concat(greatestWords, roomWords).hasAny(c.all[counts[0]].words)):
		c.B = counts[0]
		return "", nil
	}
	if c.B = append(counts, numbers...)[0]; len(numbers) == 1 && c.Min == table.None && !c.all[c.B].namesTrait() {
		return "", nil
	}
	if len(counts) > 1 && numbers[0] != left[0] {
		return "", fmt.Errorf("no column is named b or max; %s: %s", sayWhich, table.List(stored))
	}
	return fmt.Sprintf("column %s is read as b, though none is named b or max; %s", c.all[c.B].label, sayWhich), nil
}

func errNoCapacities(fields []table.Field) error {
	return fmt.Errorf("a table of capacities needs the columns vertex and b, but %s", table.List(fields))
}

// loadColumn returns the column that is plainly named by one of words, or None.
func (all columns) loadColumn(words vocabulary) int {
	fields := all.fields()
	for _, counted := range countedWords {
		for _, word := range words {
			if column := Named(fields, word+counted, counted+word); column != table.None {
				return column
			}
		}
	}
	return table.None
}

// namedLike returns the column with a name from another table, give or take "id" at its
// end, or None. Digits alone are a position in that table, and no name.
func namedLike(fields []table.Field, name string) int {
	name = fold(name)
	if strings.Trim(name, "0123456789") == "" {
		return table.None
	}
	return Named(fields, name, name+"id", cmp.Or(strings.TrimSuffix(name, "id"), name))
}
