package choose

import (
	"regexp"
	"slices"
	"strings"

	"github.com/bmstream/bmstream/formats/internal/table"
)

// A column is all that is known of one: its name, its type and a sample.
type column struct {
	table.Field
	table.Sample
	words []string
	label string // for messages
	place int    // in the file
}

type columns []column

// describe puts the columns in the order that their author sees.
func describe(fields []table.Field, samples []table.Sample) columns {
	all := make(columns, len(fields))
	for i, field := range fields {
		all[i] = column{Field: field, words: splitName(field.Name), label: table.Label(fields, i), place: i}
		if i < len(samples) {
			all[i].Sample = samples[i]
		}
	}
	if !slices.ContainsFunc(fields, func(f table.Field) bool { return f.Key }) {
		return all
	}
	keys := slices.DeleteFunc(slices.Clone(all), func(c column) bool { return !c.Key })
	return append(keys, slices.DeleteFunc(all, func(c column) bool { return c.Key })...)
}

func (all columns) fields() []table.Field {
	fields := make([]table.Field, len(all))
	for i := range all {
		fields[i] = all[i].Field
	}
	return fields
}

// place returns where the file has column i, which may be None.
func (all columns) place(i int) int {
	if i == table.None {
		return i
	}
	return all[i].place
}

// at undoes [columns.place].
func (all columns) at(place int) int {
	return slices.IndexFunc(all, func(c column) bool { return c.place == place })
}

func (c *column) lastWord() string {
	if len(c.words) == 0 {
		return ""
	}
	return c.words[len(c.words)-1]
}

func (c *column) numeric() bool { return c.HoldsNumbers() || c.Numbers > 0 && 2*c.Numbers >= c.Values }

func (c *column) empty() bool { return c.Type == table.Null || c.Rows > 0 && c.Values == 0 }

func (c *column) namesID() bool {
	// num_shared and no_shows count something.
	return idWords.has(c.lastWord()) && !scoreWords.hasAny(c.words) && c.Fractions == 0 ||
		len(c.words) > 1 && c.words[0] == "id" || c.lastWord() == "id"
}

// namesVertex reports whether the name is one that an endpoint would have.
func (c *column) namesVertex() bool {
	word := c.lastWord()
	// A plural, such as orders, is a count.
	return c.namesID() || slices.Contains(thingWords, word) || slices.Contains(peopleWords, word)
}

// namesTrait reports whether the name is that of a fact about a vertex or a row.
func (c *column) namesTrait() bool {
	return !c.namesID() && slices.ContainsFunc(c.words, func(w string) bool { return slices.Contains(traitWords, w) }) && !c.namesVertex()
}

// namesRowID reports whether the name is like id or edge_no, and says nothing of a vertex.
func (c *column) namesRowID() bool {
	stem := without(c.words, idWords.has)
	return c.namesID() && (stem == "" || edgeWords.has(stem) || slices.Contains(wordsOf("s sr sl serial seq"), stem)) || fold(c.Name) == "row"
}

// mayNumberRows reports whether the column looks like an id for each row.
func (c *column) mayNumberRows() bool {
	counts := c.Whole() && c.Distinct && c.Min <= 1 && c.Max-c.Min+1 == float64(c.Values)
	return c.namesRowID() && c.Distinct || counts && c.Values > fewRows && (c.namesID() && !c.namesOwnKind() || c.Name == "" && c.Counting)
}

// namesSecondAxis reports whether the name follows x, row or index in a matrix that was made a list.
func (c *column) namesSecondAxis() bool {
	return len(c.words) > 0 && slices.Contains(wordsOf("y col column variable"), c.words[0]) && !c.namesPosition()
}

// namesOwnKind reports whether the name has a word for a person or a thing.
func (c *column) namesOwnKind() bool {
	return peopleWords.hasAny(c.words) || thingWords.hasAny(c.words)
}

func (c *column) namesScore() bool {
	return !c.namesID() && scoreWords.hasAny(c.words) && !c.namesCost()
}

func (c *column) namesCost() bool {
	switch {
	case c.namesID() || c.isMoment() || slices.Contains([]string{"score", "similarity", "rating"}, c.lastWord()):
		return false
	case c.lastWord() == "time", fold(c.Name) == "pvalue", fold(c.Name) == "length":
		return true
	}
	return costWords.hasAny(c.words) && !slices.Contains(c.words, "per") && fold(c.Name) != "second"
}

// isMoment reports whether the column holds dates or times of day.
func (c *column) isMoment() bool {
	return c.Type == table.Date || c.Type == table.Timestamp || 2*c.Dates > c.Values ||
		slices.Contains(momentWords, c.lastWord()) || len(c.words) > 1 && c.lastWord() == "at" ||
		slices.Contains(wordsOf("time day when on since seen t"), c.lastWord()) && c.looksLikeMoments()
}

// looksLikeMoments reports whether the numbers are like 20240131, or Unix times since 1980.
func (c *column) looksLikeMoments() bool {
	isDay := func(x float64) bool {
		month, day := int(x)/100%100, int(x)%100
		return 1970e4 < x && x < 2100e4 && 1 <= month && month <= 12 && 1 <= day && day <= 31
	}
	const year1980, year2040 = 315e6, 2.2e9
	for unit := 1.0; unit <= 1e9 && c.Numbers > 0; unit *= 1000 {
		if c.Min > year1980*unit && c.Max < year2040*unit {
			return true
		}
	}
	return c.Whole() && isDay(c.Min) && isDay(c.Max)
}

// mayWeigh reports whether the column holds numbers that could be weights.
func (c *column) mayWeigh() bool { return c.numeric() && !c.namesID() && !c.isMoment() }

var (
	// The names that pandas and R give to an index, and that readers give to a column without a name.
	indexName = regexp.MustCompile(`^(#|Unnamed: ?\d+(\.\d+)?|__index_level_\d+__|__null_dask_index__|\.\.\.\d+|[Rr]ow\.?names?)$`)
	// These may also be an id that the user chose, or the first of a series.
	counterName = regexp.MustCompile(`^(X(\.\d+)?|V1|_c0|column_?0*[01]|(?i:index|idx|level_0|row([ _]?(nr|no|num|number|id|index))?))$`)
)

// isIndex reports whether column i only numbers or names the rows.
func (all columns) isIndex(i int) bool {
	c := &all[i]
	switch {
	case c.Name == "":
		return !slices.ContainsFunc(all[:i], func(c column) bool { return c.Name != "" }) &&
			slices.ContainsFunc(all[i:], func(c column) bool { return c.Name != "" && !c.Partition })
	case indexName.MatchString(c.Name):
		return true
	case c.Name == "index" && i+2 < len(all) && all[i+1].namesPosition(): // after reset_index()
		return true
	case !counterName.MatchString(c.Name) || i+1 == len(all) || !c.Whole() && !c.Type.IsInteger():
		return false
	}
	next := all[i+1].words
	if without(next, isDigits) == without(c.words, isDigits) && !counterName.MatchString(all[i+1].Name) ||
		all[i+1].namesSecondAxis() {
		return false
	}
	return c.Distinct || strings.EqualFold(c.Name, "index") || c.Name == "level_0"
}

// MarkIndexes sets Index on the fields that only number the rows of a table
// that has two columns besides.
func MarkIndexes(fields []table.Field, samples []table.Sample) {
	all := describe(fields, samples)
	var indexes []int
	for i := range all {
		if all.isIndex(i) {
			indexes = append(indexes, i)
		}
	}
	for _, i := range indexes {
		// Text may be the ids of a table that has little else.
		others := len(all) - len(indexes)
		fields[all[i].place].Index = others > 2 || others == 2 && (all[i].Whole() || all[i].Type.IsInteger())
	}
}

// describesOther reports whether column i is the name or the like of a vertex
// whose id is in another column, as reviewer_name is beside reviewer_id.
func (all columns) describesOther(i int) bool {
	c := &all[i]
	if i > 0 && !c.namesID() && !c.numeric() && c.Name != "" && all[i-1].namesID() && without(all[i-1].words, idWords.has) == strings.Join(c.words, " ") {
		return true // tutor after tutor_id
	}
	if !labelWords.has(c.lastWord()) && (len(c.words) < 2 || !labelWords.has(c.words[0])) {
		return false
	}
	stem := without(c.words, labelWords.has)
	for k := range all {
		other := &all[k]
		same := without(other.words, idWords.has) == stem && other.Name != ""
		// A bare name belongs to the id before it.
		if k != i && (same || (stem == "" || stem == "first" || stem == "last" || stem == "full") && k == i-1 && other.namesID()) {
			return true
		}
	}
	return false
}

// describesEdge reports whether column i is the id or the type of the edge itself.
func (all columns) describesEdge(i int) bool {
	c := &all[i]
	stem := without(c.words, idWords.has)
	switch {
	case c.Name == "~id" || c.namesID() && (edgeWords.has(stem) || scoreWords.has(stem)):
		return true
	case stem == "" && c.namesID():
		// An id of its own in each row, before two columns that are plainly ends.
		isEnd := func(c *column) bool { return c.namesVertex() || IsCommonName(c.Name) && !c.namesScore() }
		return c.Distinct && i+2 < len(all) && (isEnd(&all[i+1]) && isEnd(&all[i+2]) || i+3 < len(all) && paired(&all[i+1], &all[i+2]))
	}
	return slices.Contains([]string{"label", "type", "edgetype", "relation", "relationship", "interaction", "predicate"}, fold(c.Name))
}

// namesRows reports whether column i is the one index of a data frame, and has an id for each row.
func (all columns) namesRows(i int) bool {
	return i == 0 && all[0].Key && all[0].Distinct && !all[0].namesOwnKind() && len(all) > 2 && !all[1].Key
}

// paired reports whether two names are of one kind, as a and b or gene1 and gene2 are.
func paired(a, b *column) bool {
	return a.Name != "" && KindsOf(a.Name, b.Name) == OneKind && kindOf(a.words) == kindOf(b.words) && !a.namesRowID()
}

// plainEnds reports whether the names of two columns show them to be the endpoints.
func plainEnds(a, b *column) bool { return paired(a, b) || a.namesVertex() && b.namesVertex() }
