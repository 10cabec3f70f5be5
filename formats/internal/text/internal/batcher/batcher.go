// Package batcher gathers the rows that a text parser finds into batches. A batch
// is bounded in rows and in bytes, and its memory serves for the next.
package batcher

import (
	"slices"
	"strconv"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/internal/number"
	"github.com/bmstream/bmstream/stream"
)

// ShortIDBytes is the length up to which an id is copied in one move.
const ShortIDBytes = 16

// batchTextBytes keeps a batch of long ids from growing large.
const batchTextBytes = 256 << 10

// A Batcher gathers one worker's rows and passes them on in batches.
type Batcher struct {
	stream.Batch
	worker int
	visit  func(worker int, batch *stream.Batch) error
}

// New returns a batcher for rows with these columns.
func New(worker int, columns table.Columns, visit func(int, *stream.Batch) error) *Batcher {
	b := &Batcher{worker: worker, visit: visit}
	b.Src.Ints, b.Dst.Ints = make([]int64, 0, table.BatchRows), make([]int64, 0, table.BatchRows)
	b.Weight = make([]float64, 0, table.BatchRows)
	if columns.Capacity != table.None {
		b.Capacity = []uint32{}
	}
	return b
}

// Full reports whether it is time to flush.
func (b *Batcher) Full() bool {
	return len(b.Weight) >= table.BatchRows || len(b.Src.Text)+len(b.Dst.Text) >= batchTextBytes
}

// AddValues ends a row whose ids have been added.
func (b *Batcher) AddValues(weight float64, capacity uint32) {
	b.Weight = append(b.Weight, weight)
	if b.Capacity != nil {
		b.Capacity = append(b.Capacity, capacity)
	}
}

// Room returns the unused rows, but for the last, of a batch of integer ids.
func (b *Batcher) Room() (srcs, dsts []int64, weights []float64) {
	const last = table.BatchRows - 1
	used := len(b.Weight)
	return b.Src.Ints[used:last], b.Dst.Ints[used:last], b.Weight[used:last]
}

// Keep adds the first n rows of the room to the batch.
func (b *Batcher) Keep(n int) {
	n += len(b.Weight)
	b.Src.Ints, b.Dst.Ints, b.Weight = b.Src.Ints[:n], b.Dst.Ints[:n], b.Weight[:n]
}

// Flush passes on the rows so far.
func (b *Batcher) Flush() error {
	if len(b.Weight) == 0 && b.Unreadable == 0 {
		return nil
	}
	err := b.visit(b.worker, &b.Batch)
	for _, ids := range [...]*stream.IDs{&b.Src, &b.Dst} {
		ids.Ints, ids.Text, ids.Ends = ids.Ints[:0], ids.Text[:0], ids.Ends[:0]
	}
	b.Weight, b.Capacity, b.Unreadable = b.Weight[:0], b.Capacity[:0], 0
	return err
}

// AddID keeps ids as integers until one is not, and then turns them all into text.
func AddID(ids *stream.IDs, id []byte) {
	if len(ids.Ends) == 0 {
		if n, ok := number.WholeInt(id); ok {
			ids.Ints = append(ids.Ints, n)
			return
		}
		ids.Text, ids.Ends = slices.Grow(ids.Text, table.BatchRows*ShortIDBytes), slices.Grow(ids.Ends, table.BatchRows)
		for _, n := range ids.Ints {
			ids.Text = strconv.AppendInt(ids.Text, n, 10)
			ids.Ends = append(ids.Ends, uint32(len(ids.Text)))
		}
		ids.Ints = ids.Ints[:0]
	}
	ids.Text = append(ids.Text, id...)
	ids.Ends = append(ids.Ends, uint32(len(ids.Text)))
}

// AddShortText adds a short id, whose capacity must be at least ShortIDBytes,
// if ids are already text and have the room.
func AddShortText(ids *stream.IDs, id []byte) bool {
	size := len(ids.Text)
	if size == 0 || len(id) > ShortIDBytes || size+ShortIDBytes > cap(ids.Text) {
		return false
	}
	*(*[ShortIDBytes]byte)(ids.Text[size : size+ShortIDBytes]) = [ShortIDBytes]byte(id[:ShortIDBytes])
	ids.Text = ids.Text[:size+len(id)]
	ids.Ends = append(ids.Ends, uint32(len(ids.Text)))
	return true
}
