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

// The places of the cells that [Columns.Picks] asks for.
const (
	SrcPick = iota
	DstPick
	WeightPick
	CapacityPick
)

// Picks asks for four cells. For a column that is absent, src stands in.
func (c Columns) Picks() []Pick {
	picks := []Pick{{Column: c.Src}, {Column: c.Dst}}
	for _, column := range []int{c.Weight, c.Capacity} {
		if column == None {
			picks = append(picks, picks[SrcPick])
		} else {
			picks = append(picks, Pick{Column: column, Number: true})
		}
	}
	return picks
}

// WeightAndCapacity reads the cells of [Columns.Picks]. Each is 1 if it has no column.
func (c Columns) WeightAndCapacity(cells []Cell) (weight float64, capacity uint32, badPick int, err error) {
	weight, capacity = 1, 1
	if c.Weight != None {
		if weight, err = cells[WeightPick].Number(); err != nil {
			return 0, 0, WeightPick, err
		}
	}
	if c.Capacity != None {
		capacity, err = cells[CapacityPick].Capacity()
	}
	return weight, capacity, CapacityPick, err
}
