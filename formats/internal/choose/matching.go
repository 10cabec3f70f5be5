package choose

import (
	"strconv"

	"github.com/bmstream/bmstream/formats/internal/table"
)

// Matching settles the columns of a matching, with its count as Capacity.
func Matching(fields []table.Field) (table.Columns, error) {
	wanted := Wanted{Capacity: "none"}
	const fourth = 3
	if count := Named(fields, "count"); count != table.None {
		wanted.Capacity = fields[count].Name
	} else if len(fields) > fourth && fields[fourth].Name == "" {
		wanted.Capacity = strconv.Itoa(fourth + 1)
	}
	return Edges(fields, wanted)
}
