package choose

import (
	"errors"
	"slices"
	"strings"

	"github.com/bmstream/bmstream/formats/internal/table"
)

// MatrixDoubt is the doubt about a table that may be a matrix but is read as edges.
const MatrixDoubt = "this is read as a list of edges, but it could be a matrix of scores; say --format matrix, or name the columns with --src, --dst and --weight"

// More columns of numbers than an edge list is likely to have, with names and without.
const manyNamed, manyUnnamed = 5, 8

// How far apart the largest numbers of a matrix's columns may be, and usually are.
const roughly, closely = 10, 3

// IsMatrix says whether a table is a dense matrix of scores: Yes if that is plain,
// and Detect if it could be that or an edge list.
func IsMatrix(fields []table.Field, samples []table.Sample) table.Choice {
	all := describe(fields, samples)
	labels, err := all.rowLabels()
	if err != nil {
		labels = 0
	}
	cells := slices.DeleteFunc(slices.Clone(all), func(c column) bool { return labels != table.None && c.label == all[labels].label })
	rows := all[0].Rows
	if len(cells) < 2 || rows == 0 || labels != table.None && !all[labels].Distinct || all.namesRoles(fields, labels) ||
		slices.ContainsFunc(cells, func(c column) bool {
			return c.Numbers < c.Values || c.Rows == 0 && c.Type != table.String && !c.Type.IsNumber()
		}) {
		return table.No
	}
	// As an edge list, its endpoints would be the first two columns besides any index.
	ends := all[:2]
	if labels == 0 && all.isIndex(0) && all[0].Whole() {
		ends = cells[:2]
	}
	// Ids such as 704.0001 exist, but none that are below 1 or missing.
	fractional := slices.ContainsFunc(ends, func(c column) bool { return c.Fractions > 0 })
	noIDs := slices.ContainsFunc(ends, func(c column) bool { return c.Fractions > 0 && c.Min < 1 })
	gaps := slices.ContainsFunc(ends, func(c column) bool { return c.Values < c.Rows })
	named, hasLabels := all[len(all)-1].Name != "", labels != table.None
	series, textLabels := named && cells.formSeries(), hasLabels && all[labels].Numbers == 0
	titled := hasLabels && named && !all.isIndex(labels) // a name stands over the labels
	switch {
	case titled && series && (len(cells) > 2 || isDigits(cells[0].Name)), series && len(cells) >= manyNamed:
		return table.Yes
	case !cells.alike(roughly):
		return table.No
	case noIDs, fractional && (len(cells) > 3 || textLabels && named), gaps && len(cells) > 3, len(cells) >= manyUnnamed:
		return table.Yes
	case textLabels && named && (!titled || len(cells) >= manyNamed && rows > fewRows):
		return table.Yes
	case cells.alike(closely) && (textLabels && named && len(cells) > 2 && rows > 1 || series && len(cells) > 3):
		return table.Yes
	case len(cells) > 3, len(cells) == 3 && (textLabels || fractional || series && hasLabels && cells.alike(closely)):
		return table.Detect
	// Three edges would have fewer ids, or have them in order.
	case len(cells) == 3 && rows == 3 && !named && !ends[0].Rising && max(ends[0].Max, ends[1].Max)-min(ends[0].Min, ends[1].Min) >= 4:
		return table.Detect
	}
	return table.No
}

// formSeries reports whether the names differ only in a number or a letter, as p1 and p2 do.
func (cells columns) formSeries() bool {
	stem := func(c *column) string {
		return without(c.words, func(w string) bool { return isDigits(w) || len(w) == 1 && len(c.words) > 1 })
	}
	return !slices.ContainsFunc(cells, func(c column) bool { return stem(&c) != stem(&cells[0]) || stem(&c) == strings.Join(c.words, " ") })
}

// namesRoles reports whether the names of the columns are those of an edge list.
func (all columns) namesRoles(fields []table.Field, labels int) bool {
	named := choice{Columns: table.NoColumns, all: all}
	named.nameEndpoints(fields)
	if named.Src != table.None && named.Dst != table.None && len(all) < manyUnnamed || Named(fields, weightNames...) != table.None {
		return true
	}
	for i := range all {
		c := &all[i]
		if i != labels && !slices.ContainsFunc(c.words, isDigits) && len(all) < 2*manyUnnamed &&
			(c.namesScore() || c.namesCost() || c.isMoment() || c.namesVertex() && len(c.lastWord()) > 1) {
			return true
		}
	}
	return false
}

// alike reports whether the first two columns hold numbers like those of the rest,
// as ids before weights would not: the largest are at most so many times apart.
func (cells columns) alike(times float64) bool {
	split := min(2, len(cells)-1)
	var most [2]float64
	var fractions [2]bool
	for i, c := range cells {
		part := min(i/split, 1)
		most[part], fractions[part] = max(most[part], c.Max, -c.Min), fractions[part] || c.Fractions > 0
	}
	if fractions[0] || fractions[1] && len(cells) < manyUnnamed {
		// Whole numbers beside fractions are scores only if the fractions are not confined to one column.
		return fractions[0] && (fractions[1] || cells[0].Fractions > 0 && cells[1].Fractions > 0)
	}
	return most[0] <= times*max(most[1], 1) && (most[1] <= times*max(most[0], 1) || len(cells) >= manyUnnamed)
}

var errRowLabels = errors.New("the first column could hold the labels of the rows or scores; say which with --row-labels yes or --row-labels no")

// RowLabels returns the column of a matrix that labels its rows, or None.
func RowLabels(fields []table.Field, samples []table.Sample, given table.Choice) (int, error) {
	if given == table.No {
		return table.None, nil
	}
	labels, err := describe(fields, samples).rowLabels()
	if given == table.Yes {
		return max(labels, 0), nil
	}
	return labels, err
}

func (all columns) rowLabels() (int, error) {
	first, last := &all[0], &all[len(all)-1]
	isText := func(c *column) bool { return 2*c.Numbers < c.Values }
	switch {
	case len(all) < 2:
		return table.None, nil
	case isText(first) || all.isIndex(0) && first.Name != "V1" && first.Name != "X":
		return 0, nil
	// pandas stores an index after the columns.
	case isText(last) && last.Type == table.String && last.Name != "" || last.Name != "" && indexName.MatchString(last.Name):
		return len(all) - 1, nil
	case !first.Whole() || !first.Distinct || first.Values < first.Rows:
		return table.None, nil
	}
	stem := func(c *column) string { return without(c.words, isDigits) }
	rest := all[1:]
	series := !slices.ContainsFunc(rest, func(c column) bool { return stem(&c) != stem(&rest[0]) })
	fractions := !slices.ContainsFunc(rest, func(c column) bool { return c.Numbers > 0 && c.Fractions == 0 })
	switch {
	case first.Name == "":
		if first.Counting && first.Min <= 1 && (first.Values > fewRows+1 || fractions && first.Values > 1) {
			return 0, nil
		}
		return table.None, nil
	case series && stem(first) == stem(&rest[0]):
		return table.None, nil
	case series && len(rest) > 1, first.namesVertex(), fractions, first.Counting && first.Values > fewRows:
		return 0, nil
	}
	return table.None, errRowLabels
}
