// Package companion reads the tables that speak of a graph's vertices by their
// ids: b-files, lists of pairs and matchings.
//
// They may be in any format, and an id means in them what it means in the graph.
// Only what a table says is kept.
package companion

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/bmstream/bmstream/formats/internal/dataset"
	"github.com/bmstream/bmstream/formats/internal/edgelist"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/csvwriter"
	"github.com/bmstream/bmstream/stream"
)

// A Graph is what a table's ids refer to.
type Graph struct {
	Vertices *stream.Vertices
	Ends     [2]string       // the names of its endpoint columns
	RawText  bool            // no apostrophe was put before formulas
	Files    dataset.Options // for opening the table
}

func openTable(ctx context.Context, path string, files dataset.Options) (*dataset.Dataset, error) {
	files.Read.Marks = new(table.DecimalMarks) // Each table has its own dialect.
	return dataset.Open(ctx, []string{path}, files)
}

func samples(d *dataset.Dataset) []table.Sample { return d.Shards[0].Schema.Sample }

// open opens a table, to be read once.
func (g Graph) open(ctx context.Context, path string) (*dataset.Dataset, error) {
	d, err := openTable(ctx, path, g.Files)
	if err == nil {
		d.LastPass()
	}
	return d, err
}

// lookup finds the vertex of an id in s, which may be text that we guarded.
func (g Graph) lookup(s *dataset.Shard, side stream.Side, id string) (v uint32, found bool) {
	if s.IsText && !g.RawText && strings.HasPrefix(id, "'") {
		if v, found := g.Vertices.Lookup(side, string(csvwriter.Unguard([]byte(id)))); found {
			return v, true
		}
	}
	return g.Vertices.Lookup(side, id)
}

// nearMiss says, as the end of a sentence, what the graph has that an unknown id may
// have been meant for. It looks at every id of the side.
func (g Graph) nearMiss(side stream.Side, id string) string {
	wanted := looseID(id)
	for v := range uint32(g.Vertices.Len()) {
		if (g.Vertices.Side(v) == side || !g.Vertices.TwoSided()) && looseID(g.Vertices.ID(v)) == wanted {
			return fmt.Sprintf("; the graph has %s, but ids must be written alike", table.Quote(g.Vertices.ID(v)))
		}
	}
	if _, found := g.Vertices.Lookup(1-side, id); found && g.Vertices.TwoSided() {
		return fmt.Sprintf("; the graph has it on the %s side", sideNames[1-side])
	}
	return ""
}

var sideNames = [...]string{stream.Src: "src", stream.Dst: "dst"}

// looseID drops what spreadsheets and people change in an id: spaces, letter case and the form of a number.
func looseID(id string) string {
	if plain, differs := edgelist.PlainText([]byte(id)); differs {
		id = plain
	}
	if n, err := strconv.ParseInt(id, 10, 64); err == nil {
		return strconv.FormatInt(n, 10)
	}
	if strings.Trim(id, "0123456789.eE+-") == "" {
		if x, err := strconv.ParseFloat(id, 64); err == nil && x == math.Trunc(x) {
			return strconv.FormatFloat(x, 'f', -1, 64)
		}
	}
	return strings.ToLower(id)
}

// columnName is the name of a column, or else its position.
func columnName(fields []table.Field, column int) string {
	if fields[column].Name == "" {
		return strconv.Itoa(column + 1)
	}
	return fields[column].Name
}
