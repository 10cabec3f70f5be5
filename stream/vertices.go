package stream

import (
	"cmp"
	"slices"
	"sort"
	"strconv"
)

// A Side is an id space. A one-sided graph has only Src.
type Side uint8

// The id spaces of a two-sided graph.
const (
	Src Side = iota
	Dst
)

// Vertices numbers the user's ids from 0. The numbering depends only on the
// set of ids: the source side comes first, and within a side come the integers
// in order, then the other ids by length and then by bytes.
type Vertices struct {
	sides    [2]idList
	twoSided bool
}

// idList is the sorted ids of one side.
type idList struct {
	ints []int64
	text []byte
	ends []int // text id i is text[ends[i-1]:ends[i]]
}

func (l *idList) len() int { return len(l.ints) + len(l.ends) }

func (l *idList) textAt(i int) []byte {
	if i == 0 {
		return l.text[:l.ends[0]]
	}
	return l.text[l.ends[i-1]:l.ends[i]]
}

// Numbered returns n one-sided vertices whose ids are 0 to n-1.
func Numbered(n int) *Vertices {
	ints := make([]int64, n)
	for i := range ints {
		ints[i] = int64(i)
	}
	return &Vertices{sides: [2]idList{{ints: ints}}}
}

// Len is the number of vertices on both sides.
func (vs *Vertices) Len() int { return vs.sides[Src].len() + vs.sides[Dst].len() }

// TwoSided reports whether the endpoint columns are separate id spaces.
func (vs *Vertices) TwoSided() bool { return vs.twoSided }

// Side returns the id space of vertex v.
func (vs *Vertices) Side(v uint32) Side {
	if int(v) < vs.sides[Src].len() {
		return Src
	}
	return Dst
}

// AppendID appends the id of vertex v, as text, to buf.
func (vs *Vertices) AppendID(buf []byte, v uint32) []byte {
	list, i := &vs.sides[Src], int(v)
	if i >= list.len() {
		list, i = &vs.sides[Dst], i-list.len()
	}
	if i < len(list.ints) {
		return strconv.AppendInt(buf, list.ints[i], 10)
	}
	return append(buf, list.textAt(i-len(list.ints))...)
}

// ID returns the id of vertex v as text.
func (vs *Vertices) ID(v uint32) string { return string(vs.AppendID(nil, v)) }

// Lookup returns the number of the vertex with this id. A one-sided graph
// ignores side.
func (vs *Vertices) Lookup(side Side, id string) (v uint32, found bool) {
	list, first := &vs.sides[Src], 0
	if vs.twoSided && side == Dst {
		list, first = &vs.sides[Dst], list.len()
	}
	if n, err := strconv.ParseInt(id, 10, 64); err == nil && strconv.FormatInt(n, 10) == id {
		i, ok := slices.BinarySearch(list.ints, n)
		return uint32(first + i), ok
	}
	i, ok := sort.Find(len(list.ends), func(i int) int {
		other := list.textAt(i)
		return cmp.Or(cmp.Compare(len(id), len(other)), cmp.Compare(id, string(other)))
	})
	return uint32(first + len(list.ints) + i), ok
}
