package choose

import (
	"errors"
	"slices"

	"github.com/bmstream/bmstream/formats/internal/table"
)

// MatrixDoubt is the doubt about a table that may be a matrix but is read as edges.
const MatrixDoubt = "this is read as a list of edges, but it could be a matrix of scores; say --format matrix, or name the columns with --src, --dst and --weight"

// More columns of numbers than an edge list is likely to have, with names and without.
const manyNamed, manyUnnamed = 5, 8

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
	alike, named := cells.alike(), all[len(all)-1].Name != ""
	series := named && !slices.ContainsFunc(cells, func(c column) bool {
		return !slices.ContainsFunc(c.words, isDigits) || without(c.words, isDigits) != without(cells[0].words, isDigits)
	})
	textLabels := labels != table.None && all[labels].Numbers == 0
	switch {
	case !alike && !(series && len(cells) >= manyNamed):
		return table.No
	case noIDs && (len(cells) > 2 || labels != table.None || !named), fractional && (len(cells) > 3 || textLabels && named):
		return table.Yes
	case textLabels && named && (all.isIndex(labels) || series && len(cells) > 2 || len(cells) >= manyNamed && rows > fewRows):
		return table.Yes
	case series && len(cells) >= manyNamed, len(cells) >= manyUnnamed, gaps && len(cells) > 3:
		return table.Yes
	case len(cells) > 3, len(cells) == 3 && (textLabels || fractional || series && labels != table.None && (rows <= len(cells) || !all.isIndex(labels))):
		return table.Detect
	}
	return table.No
}

// namesRoles reports whether the names of the columns are those of an edge list.
func (all columns) namesRoles(fields []table.Field, labels int) bool {
	named := choice{Columns: table.NoColumns, all: all}
	named.nameEndpoints(fields)
	if named.Src != table.None && len(all) < manyUnnamed || Named(fields, weightNames...) != table.None {
		return true
	}
	for i := range all {
		c := &all[i]
		if i != labels && !slices.ContainsFunc(c.words, isDigits) && len(all) < 2*manyUnnamed &&
			(c.namesScore() || c.namesCost() || c.isMoment() || i > 0 && c.namesVertex()) {
			return true
		}
	}
	return false
}

// alike reports whether the first two columns hold numbers like those of the rest,
// as ids before weights would not.
func (cells columns) alike() bool {
	const times = 10 // between the largest values of two columns of scores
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
