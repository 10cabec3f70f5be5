package edgelist

import (
	"slices"

	"github.com/bmstream/bmstream/formats/internal/dataset"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

// DeclaredIDs returns the types that the files give to the ids of each side, or
// Null where the ids themselves must decide, as in text.
func (l *List) DeclaredIDs() (types [2]table.Type) {
	if len(l.Shards) == 0 || slices.ContainsFunc(l.Shards, func(s *dataset.Shard) bool { return s.IsText }) {
		return types
	}
	for side, column := range []int{l.Columns.Src, l.Columns.Dst} {
		if field := l.Fields[column]; field.Type.IsInteger() || field.Type == table.String && !field.Numeric {
			types[side] = field.Type
		}
	}
	return types
}

// SettleIDs gives a type to each side that has none.
func SettleIDs(types [2]table.Type, vertices *stream.Vertices) [2]table.Type {
	for side := range types {
		switch {
		case types[side] != table.Null:
		case vertices.Integers(stream.Side(side)):
			types[side] = table.Int64
		default:
			types[side] = table.String
		}
	}
	return types
}

// ResultIDs returns the type of each side's ids in a result.
func (l *List) ResultIDs(vertices *stream.Vertices) [2]table.Type {
	types := l.DeclaredIDs()
	if !l.TwoSided && types[stream.Src] != types[stream.Dst] {
		types = [2]table.Type{} // An id may come out in either column.
	}
	return SettleIDs(types, vertices)
}
