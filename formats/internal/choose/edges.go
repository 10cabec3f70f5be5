// Package choose decides which column of a table plays which role: what the user
// asked for first, then common names, then position.
//
// It sees only a table's fields and never a file, so a choice is the same in every
// format and costs no pass.
package choose

import (
	"fmt"
	"strings"

	"github.com/bmstream/bmstream/formats/internal/table"
)

// Wanted are the columns that the user asked for, each a name, a position from
// 1, or empty. Weight and Capacity may be "none".
type Wanted struct{ Src, Dst, Weight, Capacity string }

// Edges settles the columns of an edge list: those the user wants, then those
// with common names, then the first that are left.
func Edges(fields []table.Field, wanted Wanted) (table.Columns, error) {
	c := table.NoColumns
	for _, role := range []struct {
		flag, wanted string
		column       *int
		optional     bool
	}{
		{"--src", wanted.Src, &c.Src, false}, {"--dst", wanted.Dst, &c.Dst, false},
		{"--weight", wanted.Weight, &c.Weight, true}, {"--capacity", wanted.Capacity, &c.Capacity, true},
	} {
		if role.wanted == "" || role.optional && strings.EqualFold(role.wanted, "none") {
			continue
		}
		column, err := Find(fields, role.wanted)
		if err != nil {
			return c, fmt.Errorf("%s: %w", role.flag, err)
		}
		if column == c.Src || column == c.Dst {
			return c, fmt.Errorf("%s: column %s is already an endpoint", role.flag, table.Label(fields, column))
		}
		*role.column = column
	}

	nameEndpoints(&c, fields)
	if wanted.Weight == "" {
		c.Weight = ifFree(c, Named(fields, weightNames...))
	}
	// A capacity column is never the weight by position, even when it is not read.
	namedCapacity := ifFree(c, Named(fields, capacityNames...))
	if wanted.Capacity == "" {
		c.Capacity = namedCapacity
	}
	for column := range fields {
		if ifFree(c, column) == table.None || fields[column].Index {
			continue
		}
		if c.Src == table.None {
			c.Src = column
		} else if c.Dst == table.None {
			c.Dst = column
		}
	}
	if c.Src == table.None || c.Dst == table.None {
		return c, fmt.Errorf("an edge list needs two endpoint columns, but %s", table.List(fields))
	}
	if c.Weight != table.None || wanted.Weight != "" {
		return c, nil
	}
	third := 2
	if fields[0].Index && ifFree(c, 0) != table.None {
		third++
	}
	guesses := []int{Named(fields, looseWeightNames...)}
	if wanted.Src+wanted.Dst == "" && len(fields) > third && third != namedCapacity {
		guesses = append(guesses, third)
	}
	for _, column := range guesses {
		if c.Weight == table.None && ifFree(c, column) != table.None && fields[column].HoldsNumbers() {
			c.Weight = column
		}
	}
	return c, nil
}

// nameEndpoints fills in the endpoints that are still open from a pair of
// common names. Half a pair is no evidence: "source" may say where a row is from.
func nameEndpoints(c *table.Columns, fields []table.Field) {
	for _, pair := range endpointNames {
		src, dst := Named(fields, pair[0]), Named(fields, pair[1])
		switch {
		case c.Src == table.None && c.Dst == table.None:
			if ifFree(*c, src) != table.None && ifFree(*c, dst) != table.None {
				c.Src, c.Dst = src, dst
			}
		case c.Src == table.None:
			c.Src = ifFree(*c, src)
		case c.Dst == table.None:
			c.Dst = ifFree(*c, dst)
		}
	}
}

// ifFree returns column if it has no role yet, and otherwise None.
func ifFree(c table.Columns, column int) int {
	if column == c.Src || column == c.Dst || column == c.Weight || column == c.Capacity {
		return table.None
	}
	return column
}

// UnusedNumbers returns a named column of numbers that has no role and so may
// be the weight that the user meant, or None.
func UnusedNumbers(fields []table.Field, c table.Columns) int {
	for column, field := range fields {
		if ifFree(c, column) != table.None && field.Name != "" && field.HoldsNumbers() && !IsCommonName(field.Name) {
			return column
		}
	}
	return table.None
}
