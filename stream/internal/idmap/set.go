package idmap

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
	kindLarge = 1 << KindShift // any other integer
	kindText  = 2 << KindShift
	Kinds     = 3
	KindShift = 30
	PlaceMask = 1<<KindShift - 1
)

const pageIDs = 1 << 16 // small ids in one stretch of the bitmap

// A Set collects the ids of one side and gives each a code. Workers share
// it, so its size does not depend on their number.
type Set struct {
	small  *[smallIDs / 64]atomic.Uint64   // a bitmap, mostly never paged in
	marked [smallIDs / pageIDs]atomic.Bool // which stretches of it are not empty

	mu          sync.RWMutex
	listed      List // large integers and text, as they first came
	large, text hashTable
}

// NewSet returns an empty set.
func NewSet() *Set {
	return &Set{small: new([smallIDs / 64]atomic.Uint64), large: newHashTable(0), text: newHashTable(0)}
}

// Encode stores the codes of a column's ids. A small id joins the set only once
// it is marked or has a degree, which spares most rows the bitmap.
func (s *Set) Encode(column *Column, codes []uint32) error {
	if len(column.isText) == 0 && kernel.Shift(codes, column.Keys, 0, smallIDs-1, 0) == len(codes) {
		return nil
	}
	// Soon nearly every id is known, and then workers do not wait for each other.
	if s.findKnown(column, codes) {
		return nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for i, key := range column.Keys {
		if codes[i] == absent {
			codes[i] = s.find(column, i) // An earlier row or another worker may have added it.
		}
		switch {
		case codes[i] != absent:
		case s.listed.Len() == PlaceMask-smallIDs:
			return errors.New("there are more than a billion distinct ids on one side")
		case column.textAt(i):
			s.listed.AppendText(column.id(i))
			codes[i] = kindText | s.text.add(key)
		default:
			s.listed.Ints = append(s.listed.Ints, key)
			codes[i] = kindLarge | s.large.add(key)
		}
	}
	return nil
}

// Mark adds the id of a code to the set.
func (s *Set) Mark(code uint32) {
	if bit := uint64(1) << (code % 64); code < smallIDs && s.small[code/64].Load()&bit == 0 && s.small[code/64].Or(bit) == 0 {
		s.marked[code/pageIDs].Store(true)
	}
}

// findKnown stores each code or absent, and reports whether none is absent.
func (s *Set) findKnown(column *Column, codes []uint32) bool {
	s.mu.RLock()
	defer s.mu.RUnlock()
	if len(column.isText) > 0 {
		s.text.prefetch(column.Keys)
	}
	for i := range column.Keys {
		codes[i] = s.find(column, i)
	}
	return !slices.Contains(codes, absent)
}

func (s *Set) find(column *Column, i int) uint32 {
	switch key := column.Keys[i]; {
	case column.textAt(i):
		return kindText | s.text.findText(key, column.id(i), &s.listed)
	case uint64(key) < smallIDs:
		return uint32(key)
	default:
		return kindLarge | s.large.findKey(key)
	}
}

// listSmall returns the small ids, in order.
func (s *Set) listSmall() []int64 {
	words := func(visit func(first int, word uint64)) {
		for page := range s.marked {
			for first := page * pageIDs; first < (page+1)*pageIDs && s.marked[page].Load(); first += 64 {
				visit(first, s.small[first/64].Load())
			}
		}
	}
	count := 0
	words(func(_ int, word uint64) { count += bits.OnesCount64(word) })
	small := make([]int64, 0, count)
	words(func(first int, word uint64) {
		for ; word != 0; word &= word - 1 {
			small = append(small, int64(first+bits.TrailingZeros64(word)))
		}
	})
	return small
}
