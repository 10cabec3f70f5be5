package choose

import (
	"slices"

	"github.com/bmstream/bmstream/formats/internal/table"
)

const nameThem = "name the columns with --src, --dst and --weight"

// fewRows is a sample in which columns may count up, or repeat together, by chance.
const fewRows = 3

// doubtEndpoints looks for a sign that the endpoints were guessed wrongly.
func (c *choice) doubtEndpoints() {
	src, dst := &c.all[c.Src], &c.all[c.Dst]
	for _, ends := range [][2]*column{{src, dst}, {dst, src}} {
		if ends[0].Fractions > 0 && ends[0].Numbers == ends[0].Values && ends[1].Fractions == 0 {
			c.doubt("column %s is read as an endpoint; if it holds the weights, %s", ends[0].label, nameThem)
			return
		}
	}
	rivals := c.free(func(i int) bool {
		return c.reasonAgainst(i) == noReason && i != c.namedCapacity || c.all[i].Partition && c.all[i].namesVertex()
	})
	spare := len(c.free(func(i int) bool { return !c.all[i].empty() })) > 0
	skipped := c.free(func(i int) bool { return c.Src < i && i < c.Dst && c.all[i].isMoment() })
	// In a few rows, two columns may repeat together by chance.
	sameThing := spare && src.Values > fewRows && !src.Distinct && src.Repeats == dst.Repeats && (src.Values >= sureCount || len(rivals) > 0) && !plainEnds(src, dst)
	switch {
	case c.wanted.Src == "" && c.mayNumberRows(rivals):
		c.doubt("column %s is read as an endpoint; if it only numbers the rows, %s", src.label, nameThem)
	case sameThing:
		c.doubt("columns %s and %s are read as the endpoints, but they seem to name the same thing; %s", src.label, dst.label, nameThem)
	case c.Weight != table.None && c.wanted.Weight == "" && c.mayBeEndpoint(&c.all[c.Weight]):
		c.doubt("column %s is read as the weight, but it could be an endpoint; %s", c.all[c.Weight].label, nameThem)
	case c.Weight == table.None && c.all.namesRows(0) && c.ifFree(0) == 0 && !c.all.isIndex(0) && !c.all[0].namesRowID() && !plainEnds(src, dst):
		c.doubt("the index %s is passed over; if it is an endpoint, %s", c.all[0].label, nameThem)
	case len(skipped) > 0:
		c.doubt("column %s holds dates and is passed over; if it is an endpoint, %s", c.all[skipped[0]].label, nameThem)
	default:
		if k := slices.IndexFunc(rivals, c.rivalsEndpoints); k >= 0 {
			c.doubt("columns %s and %s are read as the endpoints, but %s could be one; %s", src.label, dst.label, c.all[rivals[k]].label, nameThem)
		}
	}
}

// mayBeEndpoint reports whether the names suggest that the weight is not last, as in bid,reviewer,paper.
func (c *choice) mayBeEndpoint(weight *column) bool {
	src, dst := &c.all[c.Src], &c.all[c.Dst]
	if weight.Fractions > 0 || weight.namesScore() || weight.namesCost() || src.namesVertex() && dst.namesVertex() {
		return false
	}
	return weight.namesVertex() || src.numeric() && peopleWords.has(dst.lastWord()) && KindsOf(src.Name, dst.Name) != OneKind
}

// mayNumberRows reports whether the first endpoint looks like a number for each
// row, with enough columns after it for an edge.
func (c *choice) mayNumberRows(rivals []int) bool {
	src := &c.all[c.Src]
	if c.Dst != c.Src+1 || c.Dst+1 == len(c.all) || c.all[c.Dst].namesSecondAxis() {
		return false
	}
	next := &c.all[c.Dst+1]
	if src.Name == "" && c.all[c.Dst].Name == "" {
		return src.mayNumberRows() && len(rivals) > 0 && next.Fractions == 0
	}
	return (src.mayNumberRows() || src.Name == "" && src.Rising) && next.Fractions == 0 && c.reasonAgainst(c.Dst+1) == noReason
}

// rivalsEndpoints reports whether column i, which has no role, may be meant as an endpoint.
func (c *choice) rivalsEndpoints(i int) bool {
	src, dst, rival := &c.all[c.Src], &c.all[c.Dst], &c.all[i]
	if rival.Partition {
		return !src.namesVertex() || !dst.namesVertex()
	}
	if src.Name == "" && dst.Name == "" {
		return !rival.numeric() && c.Weight == table.None && slices.ContainsFunc(c.all[i:], func(c column) bool { return c.mayWeigh() })
	}
	plain := plainEnds(src, dst)
	beforeWeight := i < c.Weight || c.Weight < c.Dst
	switch {
	case paired(src, dst) || rival.Fractions > 0:
		return false
	case rival.namesVertex():
		return beforeWeight || !plain
	}
	if c.Weight == table.None {
		return !rival.numeric() && !plain
	}
	return beforeWeight && !plain && (!rival.numeric() || c.Weight > i)
}

// doubtWeight looks for a sign that the weight is lost, or is not what to maximise.
func (c *choice) doubtWeight() {
	// A time is the usual fourth column.
	spare := slices.DeleteFunc(c.spareNumbers(), func(i int) bool { return c.all[i].Name == "" && c.all[i].looksLikeMoments() })
	if c.Weight == table.None {
		c.doubtUnweighted(spare)
		return
	}
	weight := &c.all[c.Weight]
	if weight.looksLikeMoments() && !weight.namesScore() && !weight.namesCost() {
		c.doubt("column %s is read as the weight, but its numbers look like dates or times; say --weight %[1]s or --weight none", weight.label)
		return
	}
	if (weight.namesCost() || looseCostWords.hasAny(weight.words) && !weight.namesScore()) && !c.wanted.Minimize {
		c.doubt("column %s is maximised, though it is named like a cost; say --minimize, or --weight %[1]s to maximise it", weight.label)
		return
	}
	fits := func(c *column) bool { return c.namesScore() }
	if c.wanted.Minimize {
		fits = (*column).namesCost
	}
	named := slices.Contains(slices.Concat(weightNames, looseWeightNames, costNames), fold(weight.Name))
	rival := slices.IndexFunc(spare, func(i int) bool { return !named && (!fits(weight) || fits(&c.all[i]) || i == c.third()) })
	if rival >= 0 && len(c.doubts) == 0 {
		advice := "say which with --weight"
		if len(spare) > 1 {
			advice += ", or --format matrix if each column is a vertex"
		}
		c.doubt("column %s is read as the weight, but %s holds numbers too; %s", weight.label, c.all[spare[rival]].label, advice)
	}
}

func (c *choice) doubtUnweighted(spare []int) {
	const unweighted = "so every weight is 1"
	if c.Capacity != table.None && c.wanted.Capacity != "" {
		taken := &c.all[c.Capacity]
		switch byNumber := isDigits(c.wanted.Capacity); {
		case byNumber && (taken.namesScore() || taken.namesCost() || c.Capacity == c.third() && !slices.Contains(capacityNames, fold(taken.Name))):
			c.doubt("--capacity %s takes column %s, %s; %s; --weight none confirms the column", c.wanted.Capacity, taken.label, unweighted, capacityAdvice(c.wanted.Capacity))
			return
		case taken.namesScore():
			c.doubt("--capacity takes column %s, %s; --weight none confirms that", taken.label, unweighted)
			return
		}
	}
	// Without names, a column among many is no likelier than the next.
	if len(spare) > 0 && (c.all[spare[0]].Name != "" || len(c.free(func(int) bool { return true })) == 1) {
		c.doubt("no weight column was found, %s; --weight can name one, such as %s, or none", unweighted, c.all[spare[0]].label)
		return
	}
	third := c.third()
	for _, i := range c.free(func(i int) bool { return i != c.namedCapacity && !c.all.isIndex(i) && !c.all[i].Partition }) {
		column := &c.all[i]
		named := column.namesScore() || column.namesCost() || fold(column.Name) == "w"
		switch {
		case column.empty() && (named || i == third && column.Name != ""):
			c.doubt("column %s is empty in the first rows, %s; say --weight %[1]s or --weight none", column.label, unweighted)
		case !column.numeric() && column.Values > 0 && (named || i == third && column.Numbers > 0) || 2*column.Wrapped > column.Values && !column.namesTrait(),
			column.Type == table.Other && (named || wordsOf("properties attributes attrs props").has(column.lastWord())):
			c.doubt("column %s does not hold plain numbers, %s; say --weight %[1]s or --weight none", column.label, unweighted)
		case i == third && column.numeric() && column.Name != "" && !column.isMoment() && len(c.doubts) == 0:
			c.doubt("column %s is named like an id, %s; say --weight %[1]s or --weight none", column.label, unweighted)
		default:
			continue
		}
		return
	}
}
