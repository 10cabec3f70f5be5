package columnar

import (
	"encoding/json"
	"errors"
	"slices"

	"github.com/bmstream/bmstream/formats/internal/table"
)

// PandasKey is the key of the metadata in which pandas describes a data frame.
const PandasKey = "pandas"

// A rangeIndex is an index that pandas stores as three numbers, and in no column.
type rangeIndex struct {
	Kind, Name        string
	Start, Stop, Step int64
}

func (r *rangeIndex) len() int64 {
	n := (r.Stop - r.Start) / r.Step
	if r.Start+n*r.Step != r.Stop {
		n++
	}
	return n
}

var (
	errRangeInEdges = errors.New("pandas has stored this index as a range and not as a column; save the frame after reset_index()")
	errStaleRange   = errors.New("the index that pandas has stored does not fit the rows; save the frame again")
)

// TakePandasIndex marks the columns that were the index of a data frame, and makes a
// column of a range that has a name. rows is negative if it is not known.
func (f *File) TakePandasIndex(metadata []byte, rows int64) {
	var frame struct {
		Index []json.RawMessage `json:"index_columns"`
	}
	if json.Unmarshal(metadata, &frame) != nil {
		return // It is only a hint.
	}
	for _, level := range frame.Index {
		var name string
		var r rangeIndex
		if json.Unmarshal(level, &name) == nil {
			if i := slices.IndexFunc(f.Columns, func(c Column) bool { return c.Name == name }); i >= 0 {
				f.Columns[i].Key = true
			}
			// Tools that filter a table pass its metadata on, and pandas then ignores the range too.
		} else if json.Unmarshal(level, &r) == nil && r.Kind == "range" && r.Step != 0 && (rows < 0 || rows == r.len()) {
			f.index = &r
		}
	}
	if f.index != nil && f.index.Name != "" {
		f.ShowRange()
	}
}

// HasOwnRange reports whether the rows have numbers that do not just count from 0.
func (f *File) HasOwnRange() bool { return f.index != nil && (f.index.Start != 0 || f.index.Step != 1) }

// ShowRange makes a last column of the range that numbers the rows, if there is one.
func (f *File) ShowRange() {
	if f.index == nil || f.showsRange || slices.ContainsFunc(f.Columns, func(c Column) bool { return c.Name == f.index.Name }) {
		return
	}
	field := table.Field{Name: f.index.Name, Type: table.Int64, Key: true}
	if field.Name == "" {
		field.Name = "__index_level_0__"
	}
	f.Columns, f.showsRange = append(f.Columns, Column{Field: field}), true
}

func (f *File) isRange(column int) bool { return f.showsRange && column == len(f.Columns)-1 }

// rangeCell is the index of a row, counted from 0.
func (f *File) rangeCell(row int64, asNumber bool) table.Cell {
	n := f.index.Start + row*f.index.Step
	if asNumber {
		return table.Cell{Type: table.Float64, Float: float64(n)}
	}
	return table.Cell{Type: table.Int64, Int: n}
}
