package choose

import (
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
	is := all.isMatrix()
	if is == table.No && (all.leadsWithScores() || all.withoutNotes().isMatrix() == table.Yes) {
		return table.Detect
	}
	return is
}

// leadsWithScores reports whether fractions stand where the second endpoint would, and run
// on from there. So they do in a matrix that has lost its labels.
func (all columns) leadsWithScores() bool {
	const run = 3
	return len(all) > run && !all.namesRoles(1) && !slices.ContainsFunc(all[1:1+run], func(c column) bool { return c.Fractions == 0 })
}

func (all columns) isMatrix() table.Choice {
	all, moved := all.labelsFirst()
	// Text that does not lead is more often a note on an edge, whose ends are then whole numbers.
	if moved && (len(all) < manyNamed || !slices.ContainsFunc(all[1:3], func(c column) bool { return c.Fractions > 0 || c.Values < c.Rows })) {
		return table.No
	}
	labels, lead, _, err := all.rowLabels()
	if err != nil {
		labels, lead = 0, 1
	}
	cells, hasLabels := all[lead:], labels != table.None
	if len(cells) < 2 || all[0].Rows == 0 || hasLabels && !all[labels].Distinct || all.namesRoles(lead) || !cells.holdNumbers() ||
		len(cells) < manyNamed && hasLabels && all.describesEdge(labels) {
		return table.No
	}
	for i := range lead {
		// A second column of ids may be the other end of an edge.
		if i != labels && !all.isIndex(i) && !all.describesOther(i) && !all[i].isMoment() && !all[i].namesTrait() && !labelWords.has(all[i].lastWord()) {
			return table.No
		}
	}
	return all.judgeCells(labels, lead)
}

// holdNumbers lets a few bad cells pass, so that they are refused as cells.
func (cells columns) holdNumbers() bool {
	const fewBad = 10 // one in so many
	values, bad := 0, 0
	for _, c := range cells {
		if 2*c.Numbers < c.Values || c.Rows == 0 && c.Type != table.String && !c.Type.IsNumber() {
			return false
		}
		values, bad = values+c.Values, bad+c.Values-c.Numbers
	}
	return bad == 0 || len(cells) > 3 && bad*fewBad <= values+fewBad
}

// judgeCells is [IsMatrix] for a table in which nothing rules that out.
func (all columns) judgeCells(labels, lead int) table.Choice {
	cells, rows, hasLabels := all[lead:], all[0].Rows, labels != table.None
	// As an edge list, its endpoints would be the first two columns besides any index.
	ends := all[:2]
	if hasLabels && (lead > 1 || all.isIndex(labels) && all[labels].Whole()) {
		ends = cells[:2]
	}
	hasGaps := func(c column) bool { return c.Values < c.Rows }
	// Ids such as 704.0001 exist, but none that are below 1 or missing.
	fractional := slices.ContainsFunc(ends, func(c column) bool { return c.Fractions > 0 })
	noIDs := slices.ContainsFunc(ends, func(c column) bool { return c.Fractions > 0 && c.Min < 1 })
	gaps := slices.ContainsFunc(ends, hasGaps)
	named := all[len(all)-1].Name != ""
	series, textLabels := named && cells.formSeries(), hasLabels && all[labels].Numbers == 0
	titled := hasLabels && named && !all.isIndex(labels) // a name stands over the labels
	ownSeries := series && !cells[0].namesPosition()
	switch {
	case titled && series && (len(cells) > 2 || isDigits(cells[0].Name)), series && len(cells) >= manyNamed:
		return table.Yes
	case hasLabels && ownSeries && (isDigits(cells[0].Name) || len(cells) > 2 && cells.alike(roughly)):
		return table.Yes
	// Rows have names under an empty corner far more often in a matrix than in a list.
	case textLabels && named && !titled && (fractional || cells.alike(roughly)):
		return table.Yes
	case textLabels && named && !titled:
		return table.Detect
	case !cells.alike(roughly):
		return table.No
	case noIDs, fractional && (len(cells) > 3 || named && (textLabels || series)), len(cells) >= manyUnnamed:
		return table.Yes
	case gaps && (len(cells) > 3 || hasLabels && series && slices.ContainsFunc(cells[2:], hasGaps)):
		return table.Yes
	// Short of that, an id of its own in each row may be that of an edge.
	case titled && textLabels && all[labels].namesRowID() && len(cells) < manyNamed:
		return table.Detect
	case textLabels && named && len(cells) >= manyNamed && rows > fewRows:
		return table.Yes
	case cells.alike(closely) && (textLabels && named && len(cells) > 2 && rows > 1 || series && len(cells) > 3):
		return table.Yes
	case cells.alike(closely) && len(cells) >= manyNamed && (textLabels || rows == len(cells)):
		return table.Yes
	case len(cells) > 3, len(cells) == 3 && (textLabels || fractional || gaps || series && (hasLabels || ownSeries) && cells.alike(closely)):
		return table.Detect
	case textLabels && named && rows > 1 && cells.alike(closely) && !paired(&all[labels], &cells[0]):
		return table.Detect
	// Three edges would have fewer ids, or have them in order.
	case len(cells) == 3 && rows == 3 && !named && !ends[0].Rising && max(ends[0].Max, ends[1].Max)-min(ends[0].Min, ends[1].Min) >= 4:
		return table.Detect
	}
	return table.No
}

// namesPosition reports whether the name is one that a tool gives to a first column without one.
func (c *column) namesPosition() bool {
	return slices.Contains(wordsOf("0 v1 x1 c0 c1 col0 col1 column0 column1 var1 f0 field1"), fold(c.Name))
}

// stem is the name without the number or the letter that tells p1 from p2.
func (c *column) stem() string {
	return without(c.words, func(w string) bool { return isDigits(w) || len(w) == 1 && len(c.words) > 1 })
}

// formSeries reports whether the names differ only in a number or a letter.
func (cells columns) formSeries() bool {
	if len(cells) > 2 && IsTotal(cells[len(cells)-1].Name) {
		cells = cells[:len(cells)-1]
	}
	return !slices.ContainsFunc(cells, func(c column) bool { return c.stem() != cells[0].stem() || c.stem() == strings.Join(c.words, " ") })
}

// IsTotal reports whether a label is one that spreadsheets and pandas give to sums.
func IsTotal(label string) bool {
	return slices.Contains([]string{"total", "totals", "grandtotal", "rowtotal", "sum", "all", "average", "mean"}, fold(label))
}

// IsLoad reports whether a label stands for capacities, as those of a transport table do.
func IsLoad(label string) bool {
	return slices.Contains([]string{"capacity", "quota", "supply", "demand", "slots", "seats", "places", "maxload", "minload"}, fold(label))
}

// ListsChoices reports whether the labels of a matrix's columns are like choice1 and
// choice2, under which the cells are ids and not scores.
func ListsChoices(labels []string) bool {
	words := wordsOf("choice preference pref pick wish rank neighbor neighbour friend rec recommendation")
	return !slices.ContainsFunc(labels, func(label string) bool { return !words.hasAny(splitName(label)) })
}

// namesRoles reports whether the names of the columns from lead on are those of an edge list.
func (all columns) namesRoles(lead int) bool {
	named, cells := choice{Columns: table.NoColumns, all: all}, all[lead:]
	named.nameEndpoints(all.fields())
	if named.Src != table.None && named.Dst != table.None && len(all) < manyUnnamed || Named(cells.fields(), weightNames...) != table.None {
		return true
	}
	roles := 0
	for i := range cells {
		c := &cells[i]
		switch {
		case slices.ContainsFunc(c.words, isDigits) || len(all) >= 2*manyUnnamed:
		case i < 2 && c.namesVertex() && len(c.lastWord()) > 1 && c.Fractions == 0:
			return true
		case c.namesScore() || c.namesCost() || c.isMoment() || c.namesVertex() && len(c.lastWord()) > 1:
			roles++
		}
	}
	// Among many labels, some are such words by chance.
	return roles > 0 && (len(cells) < manyNamed || lead == 0 || 2*roles >= len(cells))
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
