package stream

import "context"

// A Table is an edge list as a file holds it, with the user's ids.
type Table interface {
	// Read passes every row to visit once, under the rules of [Source.Scan].
	Read(ctx context.Context, workers int, visit func(worker int, batch *Batch) error) error
}

// A Batch is a run of rows, column by column. Weights are finite and
// capacities at most MaxCapacity. Self-loops, weights <= 0 and capacity 0 are
// still present.
type Batch struct {
	Src, Dst   IDs
	Weight     []float64
	Capacity   []uint32 // nil when the table has no capacity column
	Unreadable int64    // bad rows that the reader left out of this batch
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
