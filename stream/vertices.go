package stream

import (
	"strconv"
	"sync"

	"github.com/bmstream/bmstream/stream/internal/idmap"
	"github.com/bmstream/bmstream/stream/internal/stats"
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
	sides    [2]idmap.List
	twoSided bool
	sketch   *Outline      // nil when unknown
	weights  *stats.Sketch // behind it

	direction direction
}

// number numbers the ids of one side or of two. weights may be nil.
func number(sides []idmap.Dictionary, weights *stats.Sketch) (*Vertices, [2]idmap.CodeMap) {
	vs := &Vertices{twoSided: len(sides) == 2}
	var maps [2]idmap.CodeMap
	count := 0
	for side := range sides {
		count += sides[side].Len()
	}
	degrees := make([]uint32, count)
	for side := range sides {
		vs.sides[side], maps[side] = sides[side].Number(uint32(vs.Len()), degrees)
	}
	if !vs.twoSided {
		maps[Dst] = maps[Src]
	}
	vs.setSketch(degrees, weights)
	return vs, maps
}

// ascending reports whether the ids of each side are in order and distinct.
func (vs *Vertices) ascending() bool { return vs.sides[Src].Ascending() && vs.sides[Dst].Ascending() }

// Numbered returns n one-sided vertices whose ids are 0 to n-1.
func Numbered(n int) *Vertices {
	ints := make([]int64, n)
	for i := range ints {
		ints[i] = int64(i)
	}
	return &Vertices{sides: [2]idmap.List{{Ints: ints}}}
}

// Len is the number of vertices on both sides.
func (vs *Vertices) Len() int { return vs.sides[Src].Len() + vs.sides[Dst].Len() }

// TwoSided reports whether the endpoint columns are separate id spaces.
func (vs *Vertices) TwoSided() bool { return vs.twoSided }

// Side returns the id space of vertex v.
func (vs *Vertices) Side(v uint32) Side {
	if int(v) < vs.sides[Src].Len() {
		return Src
	}
	return Dst
}

// lists returns the ids of the one side or of the two.
func (vs *Vertices) lists() []idmap.List {
	if vs.twoSided {
		return vs.sides[:]
	}
	return vs.sides[:1]
}

// list returns the ids of a side and the vertex of the first.
func (vs *Vertices) list(side Side) (list *idmap.List, first int) {
	if vs.twoSided && side == Dst {
		return &vs.sides[Dst], vs.sides[Src].Len()
	}
	return &vs.sides[Src], 0
}

// Integers reports whether every id of a side is an int64. A one-sided graph
// ignores side.
func (vs *Vertices) Integers(side Side) bool {
	list, _ := vs.list(side)
	return len(list.Ends) == 0
}

// AppendID appends the id of vertex v, as text, to buf.
func (vs *Vertices) AppendID(buf []byte, v uint32) []byte {
	if id, ok := vs.Int(v); ok {
		return strconv.AppendInt(buf, id, 10)
	}
	list, first := vs.list(vs.Side(v))
	return append(buf, list.Text(int(v)-first-len(list.Ints))...)
}

// Int returns the id of vertex v, if it is an int64.
func (vs *Vertices) Int(v uint32) (id int64, ok bool) {
	list, first := vs.list(vs.Side(v))
	i, last := int(v)-first, len(list.Ints)-1
	switch {
	case i > last:
		return 0, false
	case list.Ints[last]-list.Ints[0] == int64(last): // no gaps, so no cache miss
		return list.Ints[0] + int64(i), true
	}
	return list.Ints[i], true
}

// ID returns the id of vertex v as text.
func (vs *Vertices) ID(v uint32) string { return string(vs.AppendID(nil, v)) }

// fill stores the ids of vertices, which are all on one side.
func (vs *Vertices) fill(ids *IDs, side Side, vertices []uint32) {
	ids.Reset()
	list, first := vs.list(side)
	for _, v := range vertices {
		if len(list.Ends) == 0 {
			ids.Ints = append(ids.Ints, list.Ints[int(v)-first])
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
	place, found := list.Find([]byte(id))
	return uint32(first + place), found
}

// Finder returns Lookup for whole columns, which stores MaxUint32 for an unknown id. It
// is safe for concurrent use, and holds a hash table of the ids for as long as it is kept.
func (vs *Vertices) Finder() func(side Side, ids *IDs, vertices []uint32) {
	maps := vs.maps()
	columns := sync.Pool{New: func() any { return new(idmap.Column) }}
	return func(side Side, ids *IDs, vertices []uint32) {
		column := columns.Get().(*idmap.Column)
		defer columns.Put(column)
		column.Load(ids.Ints, ids.Text, ids.Ends)
		maps[side].Find(column, vertices)
	}
}

func (vs *Vertices) maps() [2]*idmap.Map {
	src := idmap.NewMap(&vs.sides[Src], 0)
	if !vs.twoSided {
		return [2]*idmap.Map{src, src}
	}
	return [2]*idmap.Map{src, idmap.NewMap(&vs.sides[Dst], uint32(vs.sides[Src].Len()))}
}
