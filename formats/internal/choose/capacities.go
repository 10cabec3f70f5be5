package choose

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/bmstream/bmstream/formats/internal/table"
)

// The names of a vertex's greatest and least load are one of these words, alone or
// beside a word for what is counted, as in max_pairs.
var (
	greatestWords = []string{"b", "max", "maximum", "capacity", "cap", "quota", "limit", "upper"}
	leastWords    = []string{"min", "minimum", "lower"}
	countedWords  = []string{
		"", "b", "load", "degree", "capacity", "cap", "quota", "limit", "bound", "count", "size", "pairs", "edges", "matches", "assignments",
		"reviews", "papers", "reviewers", "students", "controls", "slots", "seats",
	}
)

// Loads are the columns of a b-file. B or Min may be None.
type Loads struct {
	Vertex, B, Min int

	OtherIDs []int // the columns with no role, likeliest to hold the ids first
}

// Capacities settles the columns of a b-file, and returns any doubt about them. The
// names in bNames are the user's for b, and those in idNames the graph's for the ids.
func Capacities(fields []table.Field, bNames, idNames []string) (c Loads, doubt string, err error) {
	c = Loads{B: table.None, Min: loadColumn(fields, leastWords)}
	for _, name := range bNames {
		if column, err := Find(fields, name); err == nil && c.B == table.None {
			c.B = column
		}
	}
	if c.B == table.None {
		c.B = loadColumn(fields, greatestWords)
	}
	if c.B == table.None {
		c.B = onlyRange(fields)
	}
	if c.B == c.Min {
		c.Min = table.None
	} else if c.B != table.None && c.Min == table.None {
		c.Min = minimumBeside(fields, c.B)
	}
	free := freeColumns(fields, c.B, c.Min)
	if len(free) == 0 {
		return c, "", errNoCapacities(fields)
	}
	for _, name := range slices.Backward(slices.Concat(idNames, vertexNames)) {
		if i := slices.Index(free, namedLike(fields, name)); i >= 0 {
			free = slices.Concat(free[i:i+1], free[:i], free[i+1:])
		}
	}
	if c.Vertex, free = free[0], free[1:]; c.B == table.None {
		c, doubt, err = c.guessB(fields, slices.Sorted(slices.Values(free)))
	}
	c.OtherIDs = slices.DeleteFunc(free, func(column int) bool { return column == c.B || column == c.Vertex || isSpare(fields[column]) })
	return c, doubt, err
}

// minimumBeside returns the column min_x that goes with a column max_x, or None.
func minimumBeside(fields []table.Field, column int) int {
	name := fold(fields[column].Name)
	if !strings.Contains(name, "max") {
		return table.None
	}
	return Named(fields, strings.Replace(name, "max", "min", 1))
}

// onlyRange returns max_x if that and min_x are all that follows the ids, or else None.
func onlyRange(fields []table.Field) int {
	own := slices.DeleteFunc(freeColumns(fields), func(column int) bool { return isSpare(fields[column]) })
	for _, column := range own {
		if len(own) == 3 && minimumBeside(fields, column) != table.None {
			return column
		}
	}
	return table.None
}

// guessB picks b from the columns that are left, none of which is named like it.
func (c Loads) guessB(fields []table.Field, left []int) (_ Loads, doubt string, err error) {
	if len(left) == 1 && c.Min == table.None && isSpare(fields[left[0]]) && !isSpare(fields[c.Vertex]) {
		if first := left[0]; first < c.Vertex { // pandas writes a series with its ids as the index.
			return Loads{Vertex: first, B: c.Vertex, Min: table.None}, "", nil
		}
	}
	own := slices.DeleteFunc(slices.Clone(left), func(column int) bool { return isSpare(fields[column]) })
	if len(own) > 0 || c.Min != table.None {
		left = own
	}
	numbers := slices.DeleteFunc(slices.Clone(left), func(column int) bool { return !fields[column].HoldsNumbers() })
	switch {
	case len(numbers) == 0 && c.Min != table.None:
		return c, "", nil
	case len(left) == 0:
		return c, "", errNoCapacities(fields)
	case len(numbers) == 0:
		c.B = left[0] // Its first row will show what is wrong.
		return c, "", nil
	}
	if c.B = numbers[0]; len(numbers) == 1 && c.Min == table.None {
		return c, "", nil
	}
	if c.B != left[0] {
		return c, "", fmt.Errorf("no column is named b or max; say which holds b with --b-column: %s", table.List(fields))
	}
	return c, fmt.Sprintf("column %s is read as b, though none is named b or max; say which holds b with --b-column", table.Label(fields, c.B)), nil
}

func errNoCapacities(fields []table.Field) error {
	return fmt.Errorf("a table of capacities needs the columns vertex and b, but %s", table.List(fields))
}

// loadColumn returns the column that is named by one of words, or None.
func loadColumn(fields []table.Field, words []string) int {
	for _, counted := range countedWords {
		for _, word := range words {
			if column := Named(fields, word+counted, counted+word); column != table.None {
				return column
			}
		}
	}
	return table.None
}

// isSpare reports whether a column takes a role by position only if the others do not suffice.
func isSpare(field table.Field) bool { return field.Index || field.Partition }

// freeColumns lists those that are not taken, with the spare ones last.
func freeColumns(fields []table.Field, taken ...int) (free []int) {
	for _, spare := range []bool{false, true} {
		for column, field := range fields {
			if isSpare(field) == spare && !slices.Contains(taken, column) {
				free = append(free, column)
			}
		}
	}
	return free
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
