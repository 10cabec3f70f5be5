package parquet

import (
	"github.com/bmstream/bmstream/formats/internal/columnar"
	"github.com/bmstream/bmstream/formats/internal/table"
)

// Name is the [table.Schema.Format] of a Parquet file.
const Name = "Parquet"

// Ranges passes to visit the place of each chunk of these columns, which is all
// that a pass over them reads besides the footer. The pass reports any fault.
func Ranges(in table.Input, columns []int, visit func(offset, length int64)) {
	footer, err := readFooter(in)
	if err != nil {
		return
	}
	chunks := make([]chunk, footer.leaves)
	for _, stored := range footer.rowGroups {
		if _, err := parseRowGroup(stored, chunks); err != nil {
			return
		}
		for _, i := range columns {
			if i >= len(footer.columns) || footer.columns[i].Type == table.Other {
				continue
			}
			if c := chunks[footer.columns[i].leaf]; columnar.Within(c.offset, c.length, in.Size) {
				visit(c.offset, c.length)
			}
		}
	}
}
