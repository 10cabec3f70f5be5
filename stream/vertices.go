package stream

import (
	"bytes"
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
	outline  *Outline      // nil when unknown
	sketch   *weightSketch // behind the outline
}

// idList holds the ids of one side.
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

func (l *idList) appendText(id []byte) {
	l.text = append(l.text, id...)
	l.ends = append(l.ends, len(l.text))
}

func compareText(a, b []byte) int {
	if len(a) != len(b) {
		return cmp.Compare(len(a), len(b))
	}
	return bytes.Compare(a, b)
}

// ascending reports whether the ids are in order and distinct.
func (l *idList) ascending() bool {
	for i := 1; i < len(l.ints); i++ {
		if l.ints[i-1] >= l.ints[i] {
			return false
		}
	}
	for i := 1; i < len(l.ends); i++ {
		if compareText(l.textAt(i-1), l.textAt(i)) >= 0 {
			return false
		}
	}
	return true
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

// list returns the ids of a side and the vertex of the first.
func (vs *Vertices) list(side Side) (list *idList, first int) {
	if vs.twoSided && side == Dst {
		return &vs.sides[Dst], vs.sides[Src].len()
	}
	return &vs.sides[Src], 0
}

// Integers reports whether every id of a side is an int64. A one-sided graph
// ignores side.
func (vs *Vertices) Integers(side Side) bool {
	list, _ := vs.list(side)
	return len(list.ends) == 0
}

// AppendID appends the id of vertex v, as text, to buf.
func (vs *Vertices) AppendID(buf []byte, v uint32) []byte {
	if id, ok := vs.Int(v); ok {
		return strconv.AppendInt(buf, id, 10)
	}
	list, first := vs.list(vs.Side(v))
	return append(buf, list.textAt(int(v)-first-len(list.ints))...)
}

// Int returns the id of vertex v, if it is an int64.
func (vs *Vertices) Int(v uint32) (id int64, ok bool) {
	list, first := vs.list(vs.Side(v))
	i, last := int(v)-first, len(list.ints)-1
	switch {
	case i > last:
		return 0, false
	case list.ints[last]-list.ints[0] == int64(last): // no gaps, so no cache miss
		return list.ints[0] + int64(i), true
	}
	return list.ints[i], true
}

// ID returns the id of vertex v as text.
func (vs *Vertices) ID(v uint32) string { return string(vs.AppendID(nil, v)) }

// fill stores the ids of vertices, which are all on one side.
func (vs *Vertices) fill(ids *IDs, side Side, vertices []uint32) {
	ids.Reset()
	list, first := vs.list(side)
	for _, v := range vertices {
		if len(list.ends) == 0 {
			ids.Ints = append(ids.Ints, list.ints[int(v)-first])
		} else {
			ids.Text = vs.AppendID(ids.Text, v)
			ids.Ends = append(ids.Ends, uint32(len(ids.Text)))
		}
	}
}

// Lookup returns the number of the vertex with this id. A one-sided graph
// ignores side.
func (vs *Vertices) Lookup(side Side, id string) (v uint32, found bool) {
	list, first := vs.list(side)
	text := []byte(id)
	if n, isInteger := parseInteger(text); isInteger {
		// Without gaps, an id tells its place.
		if len(list.ints) > 0 && uint64(n-list.ints[0]) < uint64(len(list.ints)) && list.ints[n-list.ints[0]] == n {
			return uint32(first) + uint32(n-list.ints[0]), true
		}
		i, ok := slices.BinarySearch(list.ints, n)
		return uint32(first + i), ok
	}
	i, ok := sort.Find(len(list.ends), func(i int) int { return compareText(text, list.textAt(i)) })
	return uint32(first + len(list.ints) + i), ok
}
