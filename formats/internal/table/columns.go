package table

import (
	"fmt"
	"strings"
)

// None stands for a column that is absent.
const None = -1

// Columns are the positions, from 0, of the columns of an edge list. Without a
// weight column every weight is 1.
type Columns struct{ Src, Dst, Weight, Capacity int }

// NoColumns gives no role to any column.
var NoColumns = Columns{None, None, None, None}

// List says which columns there are, for a message.
func List(fields []Field) string {
	const most = 40
	var labels []string
	for i := range min(len(fields), most) {
		labels = append(labels, Label(fields, i))
	}
	if len(fields) > most {
		labels = append(labels, fmt.Sprintf("and %d more", len(fields)-most))
	}
	return "the columns are " + strings.Join(labels, ", ")
}
