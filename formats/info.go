package formats

import (
	"slices"
	"strings"
)

// Info says how a graph was read.
type Info struct {
	Files   []string // after folders and globs are expanded
	Bytes   int64    // of the files as stored; a pipe counts as 0
	Format  string   // for people, such as "Parquet" or "text (comma, header), gzip"
	Columns []Column // all that the files have

	// The names of the columns in use. Weight and Capacity may be empty.
	Src, Dst, Weight, Capacity string

	// TwoSided says that the files themselves give the graph two sides, as a
	// rectangular matrix does, whatever Options.Bipartite was.
	TwoSided bool

	SpoolBytes int64 // temporary disk in use; 0 if the files are scanned in place
}

// A Column is a column of an input. Without a header, Name is its position.
type Column struct{ Name, Type string }

// Info says how the graph was read.
func (g *Graph) Info() Info {
	list, chosen := g.list, g.list.Columns
	info := Info{
		Src: list.ColumnName(chosen.Src), Dst: list.ColumnName(chosen.Dst),
		Weight: list.ColumnName(chosen.Weight), Capacity: list.ColumnName(chosen.Capacity),
	}
	info.TwoSided = len(list.Shards) > 0 && list.Shards[0].Schema.TwoSided
	var formats []string
	for i := range list.All {
		s := &list.All[i]
		info.Files, info.Bytes = append(info.Files, s.Name), info.Bytes+s.Size
		if !s.IsBlank() && !slices.Contains(formats, s.Schema.Format) {
			formats = append(formats, s.Schema.Format)
		}
	}
	info.Format = strings.Join(formats, "; ")
	for column, field := range list.Fields {
		described := Column{list.ColumnName(column), field.Type.String()}
		if field.Numeric && list.Shards[0].IsText {
			described.Type = "number"
		}
		info.Columns = append(info.Columns, described)
	}
	if list.Spool != nil {
		info.SpoolBytes = list.Spool.Size()
	}
	return info
}
