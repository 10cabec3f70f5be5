package stream

import (
	"context"
	"strconv"

	"github.com/bmstream/bmstream/stream/internal/idmap"
)

// A Table is an edge list as a file holds it, with the user's ids.
type Table interface {
	// Read passes every row to visit once, under the rules of [Source.Scan].
	Read(ctx context.Context, workers int, visit func(worker int, batch *Batch) error) error
}

// A Batch is a run of rows, column by column. Weights are finite, or +Inf under
// [IndexOptions.AnyWeight], and capacities at most MaxCapacity. Self-loops,
// weights <= 0 and capacity 0 are still present.
type Batch struct {
	Src, Dst   IDs
	Weight     []float64
	Capacity   []uint32 // nil when the table has no capacity column
	Unreadable int64    // bad rows that the reader left out of this batch

	// Part lets a spool keep file order when several workers read. A reader
	// numbers the pieces that it hands to its workers in file order, from 0, and
	// gives each batch the number of its piece.
	Part int64
}

// IDs is one endpoint column of a batch, as integers or as text. An id is its
// text: the integer 7 and the text "7" are one vertex, and "007" is another.
// So each batch may use whichever form suits it.
type IDs struct {
	Ints []int64 // used when Ends is empty

	// Id i is Text[Ends[i-1]:Ends[i]], and the first starts at 0.
	Text []byte
	Ends []uint32
}

// Len is the number of ids.
func (ids *IDs) Len() int {
	if len(ids.Ends) > 0 {
		return len(ids.Ends)
	}
	return len(ids.Ints)
}

// Reset empties the column and keeps its storage.
func (ids *IDs) Reset() { ids.Ints, ids.Text, ids.Ends = ids.Ints[:0], ids.Text[:0], ids.Ends[:0] }

// AppendID appends id i, as text, to buf.
func (ids *IDs) AppendID(buf []byte, i int) []byte {
	if len(ids.Ends) == 0 {
		return strconv.AppendInt(buf, ids.Ints[i], 10)
	}
	return append(buf, idmap.TextAt(ids.Text, ids.Ends, i)...)
}
