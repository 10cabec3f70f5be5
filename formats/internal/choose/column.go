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
}

type columns []column

func describe(fields []table.Field, samples []table.Sample) columns {
	all := make(columns, len(fields))
	for i, field := range fields {
		all[i] = column{Field: field, words: splitName(field.Name), label: table.Label(fields, i)}
		if i < len(samples) {
			all[i].Sample = samples[i]
		}
	}
	return all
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
	const year1980 = 315e6 // in Unix time
	return c.Type == table.Date || c.Type == table.Timestamp || 2*c.Dates > c.Values ||
		slices.Contains(momentWords, c.lastWord()) || len(c.words) > 1 && c.lastWord() == "at" ||
		c.lastWord() == "time" && c.Min > year1980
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
	case !counterName.MatchString(c.Name) || i+1 == len(all) || !c.Whole() && !c.Type.IsInteger():
		return false
	}
	next := all[i+1].words
	if without(next, isDigits) == without(c.words, isDigits) && !counterName.MatchString(all[i+1].Name) ||
		len(next) > 0 && slices.Contains([]string{"y", "col", "column", "variable"}, next[0]) {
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
		fields[i].Index = others > 2 || others == 2 && (all[i].Whole() || all[i].Type.IsInteger())
	}
}

// describesOther reports whether column i is the name or the like of a vertex
// whose id is in another column, as reviewer_name is beside reviewer_id.
func (all columns) describesOther(i int) bool {
	c := &all[i]
	if !labelWords.has(c.lastWord()) {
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
		return c.Distinct && i+2 < len(all) && isEnd(&all[i+1]) && isEnd(&all[i+2])
	}
	return slices.Contains([]string{"label", "type", "edgetype", "relation", "relationship", "interaction", "predicate"}, fold(c.Name))
}
