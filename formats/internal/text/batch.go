package text

import (
	"slices"
	"strconv"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/internal/number"
	"github.com/bmstream/bmstream/stream"
)

// batchTextBytes keeps a batch of long ids from growing large.
const batchTextBytes = 256 << 10

// A batcher gathers one worker's rows and passes them on in batches.
type batcher struct {
	stream.Batch
	worker int
	visit  func(worker int, batch *stream.Batch) error
}

func newBatcher(worker int, columns table.Columns, visit func(int, *stream.Batch) error) *batcher {
	b := &batcher{worker: worker, visit: visit}
	b.Src.Ints, b.Dst.Ints = make([]int64, 0, table.BatchRows), make([]int64, 0, table.BatchRows)
	b.Weight = make([]float64, 0, table.BatchRows)
	if columns.Capacity != table.None {
		b.Capacity = []uint32{}
	}
	return b
}

func (b *batcher) full() bool {
	return len(b.Weight) >= table.BatchRows || len(b.Src.Text)+len(b.Dst.Text) >= batchTextBytes
}

func (b *batcher) addValues(weight float64, capacity uint32) {
	b.Weight = append(b.Weight, weight)
	if b.Capacity != nil {
		b.Capacity = append(b.Capacity, capacity)
	}
}

// room returns the unused rows, but for the last, of a batch of integer ids.
func (b *batcher) room() (srcs, dsts []int64, weights []float64) {
	const last = table.BatchRows - 1
	used := len(b.Weight)
	return b.Src.Ints[used:last], b.Dst.Ints[used:last], b.Weight[used:last]
}

// keep adds the first n rows of the room to the batch.
func (b *batcher) keep(n int) {
	n += len(b.Weight)
	b.Src.Ints, b.Dst.Ints, b.Weight = b.Src.Ints[:n], b.Dst.Ints[:n], b.Weight[:n]
}

func (b *batcher) flush() error {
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

// addID keeps ids as integers until one is not, and then turns them all into text.
func addID(ids *stream.IDs, id []byte) {
	if len(ids.Ends) == 0 {
		if n, ok := number.WholeInt(id); ok {
			ids.Ints = append(ids.Ints, n)
			return
		}
		ids.Text, ids.Ends = slices.Grow(ids.Text, table.BatchRows*shortIDBytes), slices.Grow(ids.Ends, table.BatchRows)
		for _, n := range ids.Ints {
			ids.Text = strconv.AppendInt(ids.Text, n, 10)
			ids.Ends = append(ids.Ends, uint32(len(ids.Text)))
		}
		ids.Ints = ids.Ints[:0]
	}
	ids.Text = append(ids.Text, id...)
	ids.Ends = append(ids.Ends, uint32(len(ids.Text)))
}
