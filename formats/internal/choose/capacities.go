package choose

import (
	"fmt"

	"github.com/bmstream/bmstream/formats/internal/table"
)

// Capacities settles the columns of a table vertex,b.
func Capacities(fields []table.Field) (vertex, b int, err error) {
	vertex, b = Named(fields, vertexNames...), Named(fields, "b", "capacity", "cap", "quota", "limit")
	for column := range fields {
		switch {
		case column == vertex || column == b || fields[column].Index:
		case vertex == table.None:
			vertex = column
		case b == table.None:
			b = column
		}
	}
	if vertex == table.None || b == table.None {
		return table.None, table.None, fmt.Errorf("a table of capacities needs the columns vertex and b, but %s", table.List(fields))
	}
	return vertex, b, nil
}
