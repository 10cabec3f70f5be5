// Package idmap turns the ids of one side into vertex numbers. In the first pass a
// [Set] gives each id a code. Its [Dictionary] then sorts the ids into a [List], and
// later passes find vertices by code in a [CodeMap] or by id in a [Map].
//
// The numbering depends only on the set of ids, never on the order of the rows or on
// the workers. Memory is linear in the ids, and a look-up takes constant expected time.
package idmap

import (
	"bytes"
	"cmp"
	"slices"
	"sort"
)

// A List holds ids: first the integers, then the texts.
type List struct {
	Ints []int64
	text []byte
	Ends []int // text i is text[Ends[i-1]:Ends[i]]
}

// Len is the number of ids.
func (l *List) Len() int { return len(l.Ints) + len(l.Ends) }

// Text returns text i.
func (l *List) Text(i int) []byte { return TextAt(l.text, l.Ends, i) }

// TextAt returns text[ends[i-1]:ends[i]], where the first starts at 0.
func TextAt[End int | uint32](text []byte, ends []End, i int) []byte {
	if i == 0 {
		return text[:ends[0]]
	}
	return text[ends[i-1]:ends[i]]
}

// AppendText adds an id that is not an integer.
func (l *List) AppendText(id []byte) {
	l.text = append(l.text, id...)
	l.Ends = append(l.Ends, len(l.text))
}

func compareText(a, b []byte) int {
	if len(a) != len(b) {
		return cmp.Compare(len(a), len(b))
	}
	return bytes.Compare(a, b)
}

// Ascending reports whether the ids are in order and distinct.
func (l *List) Ascending() bool {
	for i := 1; i < len(l.Ints); i++ {
		if l.Ints[i-1] >= l.Ints[i] {
			return false
		}
	}
	for i := 1; i < len(l.Ends); i++ {
		if compareText(l.Text(i-1), l.Text(i)) >= 0 {
			return false
		}
	}
	return true
}

// Find returns the place of an id in an ascending list.
func (l *List) Find(id []byte) (place int, found bool) {
	n, isInteger := parseInteger(id)
	if !isInteger {
		i, ok := sort.Find(len(l.Ends), func(i int) int { return compareText(id, l.Text(i)) })
		return len(l.Ints) + i, ok
	}
	// Without gaps, an id tells its place.
	if len(l.Ints) > 0 && uint64(n-l.Ints[0]) < uint64(len(l.Ints)) && l.Ints[n-l.Ints[0]] == n {
		return int(n - l.Ints[0]), true
	}
	return slices.BinarySearch(l.Ints, n)
}
