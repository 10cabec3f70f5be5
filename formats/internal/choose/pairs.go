package choose

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bmstream/bmstream/formats/internal/table"
)

// Pairs settles the two columns of a list of pairs: those named as the graph's ends are,
// then those with common names, then the first two. sure is false if it went by position.
func Pairs(fields []table.Field, ends [2]string) (c table.Columns, sure bool, err error) {
	c = table.NoColumns
	if c.Src, c.Dst = namedLike(fields, ends[0]), namedLike(fields, ends[1]); c.Src == c.Dst {
		c.Src, c.Dst = table.None, table.None
	}
	if c.Src == table.None && c.Dst == table.None {
		nameEndpoints(&c, fields)
	}
	sure = c.Src != table.None && c.Dst != table.None
	free := freeColumns(fields, c.Src, c.Dst)
	if len(free) > 2 && len(free) == len(fields) && NumbersPairs(fields[free[0]]) && NamesEnd(fields[free[1]].Name, ends) && NamesEnd(fields[free[2]].Name, ends) {
		free = free[1:]
	}
	for _, end := range []*int{&c.Src, &c.Dst} {
		if *end == table.None && len(free) > 0 {
			*end, free = free[0], free[1:]
		}
	}
	if c.Src == table.None || c.Dst == table.None {
		return c, false, fmt.Errorf("a list of pairs needs two columns of ids, but %s", table.List(fields))
	}
	return c, sure, nil
}

// NumbersPairs reports whether a column of a list of pairs is named like a key of its rows.
func NumbersPairs(field table.Field) bool {
	return slices.Contains([]string{"id", "index", "row", "pair", "pairid"}, fold(field.Name))
}

// Words for what a pair joins, in the form that [fold] gives.
var memberWords = []string{
	"a", "b", "left", "right", "first", "second", "name", "person", "member", "partner", "user", "item", "product", "reviewer", "paper",
	"submission", "student", "project", "school", "course", "mentor", "mentee", "case", "treated", "control", "worker", "task", "job", "record",
}

// NamesEnd reports whether name is a likely one for a column of a list of pairs.
func NamesEnd(name string, ends [2]string) bool {
	stem := strings.TrimRight(fold(name), "12")
	return IsCommonName(name) || slices.Contains(memberWords, stem) || strings.HasSuffix(stem, "id") && strings.ContainsAny(name, "_ -I") ||
		slices.ContainsFunc(ends[:], func(end string) bool { return namedLike([]table.Field{{Name: name}}, end) == 0 })
}
