package choose

import (
	"fmt"
	"slices"

	"github.com/bmstream/bmstream/formats/internal/table"
)

// A Pair is the two columns of a list of pairs.
type Pair struct {
	table.Columns

	Named  bool  // and not taken by position
	Rivals []int // other columns that leave a doubt if they hold ids of the graph
}

// Pairs settles the two columns of a list of pairs: those named as the graph's ends are,
// then those with common names, then the first two that an edge list would take.
func Pairs(stored []table.Field, samples []table.Sample, ends [2]string) (Pair, error) {
	c := choice{Columns: table.NoColumns, all: describe(stored, samples), weightless: true}
	fields := c.all.fields()
	if c.Src, c.Dst = namedLike(fields, ends[0]), namedLike(fields, ends[1]); c.Src == c.Dst {
		c.Src, c.Dst = table.None, table.None
	}
	if c.Src == table.None && c.Dst == table.None {
		c.nameEndpoints(fields)
	}
	pair := Pair{Named: c.Src != table.None && c.Dst != table.None}
	if !pair.Named && !c.guessEndpoints() {
		return pair, fmt.Errorf("a list of pairs needs two columns of ids, but %s", table.List(stored))
	}
	if src, dst := &c.all[c.Src], &c.all[c.Dst]; !plainEnds(src, dst) || src.mayNumberRows() {
		for _, i := range c.free(func(i int) bool {
			return c.reasonAgainst(i) == noReason && (c.all[i].Name != "" || src.mayNumberRows())
		}) {
			pair.Rivals = append(pair.Rivals, c.all.place(i))
		}
	}
	pair.Columns = c.stored()
	return pair, nil
}

// NamesEnd reports whether name is a likely one for a column of a list of pairs.
func NamesEnd(name string, ends [2]string) bool {
	words := splitName(name)
	return IsCommonName(name) || IsKnownName(name) || len(words) > 0 && kindOf(words) == "" && !isDigits(words[len(words)-1]) ||
		slices.ContainsFunc(ends[:], func(end string) bool { return namedLike([]table.Field{{Name: name}}, end) == 0 })
}
