package stream

import (
	"errors"
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/bmstream/bmstream/stream/internal/kernel"
)

// A code stands for an id of one side before all ids are known. Its top two
// bits give its kind. A small integer is its own code; in the other kinds the
// low bits are a place in a list.
const (
	smallIDs  = 1 << 26        // integers from 0 to here are small
	kindLarge = 1 << kindShift // any other integer
	kindText  = 2 << kindShift
	codeKinds = 3
	kindShift = 30
	placeMask = 1<<kindShift - 1
)

var errTooManyIDs = errors.New("there are more than a billion distinct ids on one side")

// An idSet collects the ids of one side and gives each a code. Workers share
// it, so its size does not depend on their number.
type idSet struct {
	small   *[smallIDs / 64]atomic.Uint64     // a bitmap, mostly never touched
	marked  [smallIDs / pageCodes]atomic.Bool // which stretches of it are not empty
	degrees *degreeTable

	mu          sync.RWMutex
	listed      idList // large integers and text, as they first came
	large, text hashTable
}

func newIDSet() *idSet {
	return &idSet{small: new([smallIDs / 64]atomic.Uint64), degrees: new(degreeTable), large: newHashTable(0), text: newHashTable(0)}
}

// encode stores the codes of a column's ids. A small id joins the set only once
// it is marked or has a degree, which spares most rows the bitmap.
func (s *idSet) encode(column *keyed, codes []uint32) error {
	if len(column.isText) == 0 && kernel.Shift(codes, column.keys, 0, smallIDs-1, 0) == len(codes) {
		return nil
	}
	// Soon nearly every id is known, and then workers do not wait for each other.
	if s.findKnown(column, codes) {
		return nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for i, key := range column.keys {
		if codes[i] != absent {
			continue
		}
		if codes[i] = s.find(column, i); codes[i] != absent {
			continue
		}
		switch {
		case s.listed.len() == placeMask-smallIDs:
			return errTooManyIDs
		case column.textAt(i):
			s.listed.appendText(column.ids.textAt(i))
			codes[i] = kindText | s.text.add(key)
		default:
			s.listed.ints = append(s.listed.ints, key)
			codes[i] = kindLarge | s.large.add(key)
		}
	}
	return nil
}

// mark adds the id of a code to the set.
func (s *idSet) mark(code uint32) {
	if code >= smallIDs {
		return
	}
	if word, bit := &s.small[code/64], uint64(1)<<(code%64); word.Load()&bit == 0 {
		if word.Or(bit) == 0 {
			s.marked[code/pageCodes].Store(true)
		}
	}
}

// findKnown stores each code or absent, and reports whether none is absent.
func (s *idSet) findKnown(column *keyed, codes []uint32) bool {
	s.mu.RLock()
	defer s.mu.RUnlock()
	if len(column.isText) > 0 {
		s.text.warm(column.keys)
	}
	for i := range column.keys {
		codes[i] = s.find(column, i)
	}
	return !slices.Contains(codes, absent)
}

func (s *idSet) find(column *keyed, i int) uint32 {
	switch key := column.keys[i]; {
	case column.textAt(i):
		return kindText | s.text.findText(key, column.ids.textAt(i), &s.listed)
	case uint64(key) < smallIDs:
		return uint32(key)
	default:
		return kindLarge | s.large.findKey(key)
	}
}

// smallWords yields each word of the bitmap that may have bits, and its first id.
func (s *idSet) smallWords(yield func(first int, word uint64) bool) {
	for page := range s.marked {
		if !s.marked[page].Load() {
			continue
		}
		for first := page * pageCodes; first < (page+1)*pageCodes; first += 64 {
			if !yield(first, s.small[first/64].Load()) {
				return
			}
		}
	}
}

func (s *idSet) listSmall() []int64 {
	count := 0
	for _, word := range s.smallWords {
		count += bits.OnesCount64(word)
	}
	small := make([]int64, 0, count)
	for first, word := range s.smallWords {
		for ; word != 0; word &= word - 1 {
			small = append(small, int64(first+bits.TrailingZeros64(word)))
		}
	}
	return small
}
