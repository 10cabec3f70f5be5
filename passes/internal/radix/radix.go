// Package radix is a priority queue for keys that are never below the last one taken, as
// in Dijkstra's algorithm. An entry moves at most once for each bit of its key.
package radix

import (
	"math"
	"math/bits"
)

// An Entry is an item with its key, which is not negative.
type Entry struct {
	Key        int64
	Item, Note uint32
}

// A Heap yields entries by key, and those of one key in the order of their arrival.
type Heap struct {
	last    int64
	taken   int         // from buckets[0]
	filled  uint64      // a bit for each later bucket that has entries
	buckets [64][]Entry // bucket i has the keys that first differ from last in bit i - 1
}

// Drain yields the entries in no order, and leaves the heap empty, with its memory.
func (h *Heap) Drain(yield func(Entry) bool) {
	h.buckets[0] = h.buckets[0][:copy(h.buckets[0], h.buckets[0][h.taken:])]
	more := true
	for filled := h.filled | 1; filled != 0; filled &= filled - 1 {
		bucket := &h.buckets[bits.TrailingZeros64(filled)]
		for i := 0; i < len(*bucket) && more; i++ {
			more = yield((*bucket)[i])
		}
		*bucket = (*bucket)[:0]
	}
	h.last, h.taken, h.filled = 0, 0, 0
}

// Reset empties the heap and keeps its memory.
func (h *Heap) Reset() { h.Drain(func(Entry) bool { return false }) }

// Push adds an entry.
func (h *Heap) Push(e Entry) {
	i := bits.Len64(uint64(e.Key^h.last)) % len(h.buckets)
	h.buckets[i] = append(h.buckets[i], e)
	h.filled |= 1 << i
}

// Pop takes the first entry, if there is any.
func (h *Heap) Pop() (e Entry, ok bool) {
	if h.taken == len(h.buckets[0]) && !h.advance() {
		return e, false
	}
	h.taken++
	return h.buckets[0][h.taken-1], true
}

// advance moves on to the next key.
func (h *Heap) advance() bool {
	h.buckets[0], h.taken = h.buckets[0][:0], 0
	h.filled &^= 1
	if h.filled == 0 {
		return false
	}
	i := bits.TrailingZeros64(h.filled)
	bucket := h.buckets[i]
	h.buckets[i], h.last = bucket[:0], math.MaxInt64
	h.filled &^= 1 << i
	for _, e := range bucket {
		h.last = min(h.last, e.Key)
	}
	for _, e := range bucket {
		h.Push(e)
	}
	return true
}

// PopSeveral takes up to most entries of the least key. They are valid until the next push.
func (h *Heap) PopSeveral(most int) []Entry {
	if h.taken == len(h.buckets[0]) && !h.advance() {
		return nil
	}
	due := h.buckets[0][h.taken:min(h.taken+most, len(h.buckets[0]))]
	h.taken += len(due)
	return due
}
