package edgelist

import (
	"context"
	"math"
	"math/bits"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

// A Survey is what the first pass shows of how the rows are meant, beyond their census.
// It does not depend on their order.
type Survey struct {
	Rows, Negative int64
	Ends           [2]IDSet // empty unless asked for
}

// An IDSet describes the ids of one endpoint column, as far as they are integers.
type IDSet struct {
	Count     int64
	Low, High int64
	LowBits   []uint64 // a bitmap of the ids' last 16 bits
}

const lowBitWords = 1 << 16 / 64

func (s *IDSet) add(ids []int64) {
	if len(ids) == 0 {
		return
	}
	s.start()
	low, high, seen := s.Low, s.High, (*[lowBitWords]uint64)(s.LowBits)
	for _, id := range ids {
		low, high = min(low, id), max(high, id)
		seen[uint16(id)/64] |= 1 << (id & 63)
	}
	s.Count, s.Low, s.High = s.Count+int64(len(ids)), low, high
}

func (s *IDSet) start() {
	if s.Count == 0 {
		*s = IDSet{Low: math.MaxInt64, High: math.MinInt64, LowBits: make([]uint64, lowBitWords)}
	}
}

// mayShare is true if the sets share an id. If they are large, it may also be if they do not.
func (s *IDSet) mayShare(other *IDSet) bool {
	shared := 0
	for i := range min(len(s.LowBits), len(other.LowBits)) {
		shared += bits.OnesCount64(s.LowBits[i] & other.LowBits[i])
	}
	return shared > 0 && s.Low <= other.High && other.Low <= s.High
}

// Merge adds the survey of other rows.
func (s *Survey) Merge(other *Survey) {
	s.Rows, s.Negative = s.Rows+other.Rows, s.Negative+other.Negative
	for side := range s.Ends {
		ids, more := &s.Ends[side], &other.Ends[side]
		if more.Count == 0 {
			continue
		}
		ids.start()
		ids.Count, ids.Low, ids.High = ids.Count+more.Count, min(ids.Low, more.Low), max(ids.High, more.High)
		for i, word := range more.LowBits {
			ids.LowBits[i] |= word
		}
	}
}

// Watch returns rows whose first whole pass fills in s, with Ends if ids is set.
func (s *Survey) Watch(rows stream.Table, ids bool) stream.Table {
	done := false
	return table.ReadFunc(func(ctx context.Context, workers int, visit func(int, *stream.Batch) error) error {
		if done {
			return rows.Read(ctx, workers, visit)
		}
		parts := make([]Survey, max(workers, 1))
		err := rows.Read(ctx, workers, func(worker int, batch *stream.Batch) error {
			parts[worker].add(batch, ids)
			return visit(worker, batch)
		})
		for i := 0; i < len(parts) && err == nil; i++ {
			s.Merge(&parts[i])
			done = true
		}
		return err
	})
}

func (s *Survey) add(batch *stream.Batch, ids bool) {
	var negative uint64
	for _, weight := range batch.Weight {
		negative += math.Float64bits(weight+0) >> 63 // The sum turns -0 into 0.
	}
	s.Rows, s.Negative = s.Rows+int64(len(batch.Weight)), s.Negative+int64(negative)
	if ids {
		s.Ends[stream.Src].add(integers(&batch.Src))
		s.Ends[stream.Dst].add(integers(&batch.Dst))
	}
}

// integers returns the ids that are short runs of digits, which columnar files and
// codes such as 007 give as text.
func integers(ids *stream.IDs) (found []int64) {
	if len(ids.Ends) == 0 {
		return ids.Ints
	}
	const mostDigits = 18
	start := uint32(0)
	for _, end := range ids.Ends {
		n, text := int64(0), ids.Text[start:end]
		for len(text) > 0 && text[0]-'0' <= 9 && end-start <= mostDigits {
			n, text = 10*n+int64(text[0]-'0'), text[1:]
		}
		if start = end; len(text) == 0 {
			found = append(found, n)
		}
	}
	return found
}
