package stream

import (
	"encoding/binary"
	"errors"
	"iter"

	"github.com/bmstream/bmstream/stream/internal/idmap"
	"github.com/bmstream/bmstream/stream/internal/kernel"
	"github.com/bmstream/bmstream/stream/internal/stats"
	"github.com/bmstream/bmstream/stream/internal/varint"
)

// Union returns the vertices that are in any of parts, which are all one-sided
// or all two-sided. So the parts of a table can be indexed apart. The
// outline is the sum of those of the parts, so a part that comes twice counts twice.
func Union(parts iter.Seq2[*Vertices, error]) (*Vertices, error) {
	var sets []*idmap.Set
	var degrees [2]stats.Degrees
	var weights stats.WeightCounter
	sketched, ways := true, directionKnown
	for part, err := range parts {
		if err != nil {
			return nil, err
		}
		lists := part.lists()
		if sets != nil && len(sets) != len(lists) {
			return nil, errors.New("only some of the parts are two-sided")
		}
		for side := range lists {
			if side == len(sets) {
				sets = append(sets, idmap.NewSet())
			}
			if err := part.addSide(Side(side), sets[side], &degrees[side]); err != nil {
				return nil, err
			}
		}
		if ways |= part.direction &^ directionKnown; part.direction&directionKnown == 0 {
			ways &^= directionKnown
		}
		if sketched = sketched && part.sketch != nil; sketched {
			weights.Merge(part.weights)
		}
	}
	ids := make([]idmap.Dictionary, len(sets))
	for side, set := range sets {
		ids[side] = set.Dictionary(degrees[side].All)
	}
	vertices, _ := number(ids, weights.Sketch())
	if vertices.direction = ways; !sketched {
		vertices.sketch, vertices.weights = nil, nil
	}
	return vertices, nil
}

// addSide adds the ids of a side to set, and their degrees to degrees.
func (vs *Vertices) addSide(side Side, set *idmap.Set, degrees *stats.Degrees) error {
	var (
		ids    IDs
		column idmap.Column
		batch  [1024]uint32 // vertices, and then their codes
	)
	list, first := vs.list(side)
	for from := 0; from < list.Len(); from += len(batch) {
		run := batch[:min(len(batch), list.Len()-from)]
		for i := range run {
			run[i] = uint32(first + from + i)
		}
		vs.fill(&ids, side, run)
		column.Load(ids.Ints, ids.Text, ids.Ends)
		if err := set.Encode(&column, run); err != nil {
			return err
		}
		for i, code := range run {
			if set.Mark(code); vs.sketch != nil {
				degrees.Add(code, vs.sketch.Degrees[first+from+i])
			}
		}
	}
	return nil
}

// Split deals the ids into n sets. Which set gets an id depends on nothing but
// the id and n, so a [Union] can be taken set by set. Of the outline, each degree
// goes with its id and all the rest to the first set.
func (vs *Vertices) Split(n int) []*Vertices {
	sets, degrees := make([]*Vertices, n), make([][]uint32, n)
	for i := range sets {
		sets[i] = &Vertices{twoSided: vs.twoSided, direction: vs.direction}
	}
	vertex := 0
	dealNext := func(side int, key int64) *idmap.List {
		home := kernel.Mix(uint64(key), kernel.Salt0) % uint64(n)
		if vs.sketch != nil {
			degrees[home] = append(degrees[home], vs.sketch.Degrees[vertex])
		}
		vertex++
		return &sets[home].sides[side]
	}
	for side, list := range vs.lists() {
		for _, id := range list.Ints {
			to := dealNext(side, id)
			to.Ints = append(to.Ints, id)
		}
		for i := range list.Ends {
			dealNext(side, idmap.TextKey(list.Text(i))).AppendText(list.Text(i))
		}
	}
	for i, weights := 0, vs.weights; i < n && vs.weights != nil; i, weights = i+1, new(stats.Sketch) {
		sets[i].setSketch(degrees[i], weights)
	}
	return sets
}

// MarshalBinary encodes the ids and the outline for the same build of this
// package. It is not a format to store.
func (vs *Vertices) MarshalBinary() ([]byte, error) {
	encoded := varint.Append(nil, uint64(len(vs.lists())), uint64(vs.direction))
	for _, list := range vs.lists() {
		encoded = (&idmap.Dictionary{Listed: list}).Append(encoded)
	}
	if vs.sketch == nil {
		return append(encoded, 0), nil
	}
	// Degrees have a fixed width, so that more rows do not make them longer.
	return binary.Append(vs.weights.Append(append(encoded, 1)), binary.LittleEndian, vs.sketch.Degrees)
}

// UnmarshalBinary decodes what MarshalBinary wrote.
func (vs *Vertices) UnmarshalBinary(encoded []byte) error {
	r := &varint.Reader{Data: encoded}
	*vs = Vertices{twoSided: r.Next(2) == 2, direction: readDirection(r)}
	for side := range vs.lists() {
		vs.sides[side] = idmap.ReadDictionary(r).Listed
	}
	if r.Next(1) == 1 {
		sketch, degrees := stats.ReadSketch(r), make([]uint32, vs.Len())
		size, err := binary.Decode(r.Data, binary.LittleEndian, degrees)
		r.Data, r.Failed = r.Data[size:], r.Failed || err != nil
		vs.setSketch(degrees, sketch)
	}
	if r.Failed || len(r.Data) > 0 || !vs.ascending() {
		return ErrDamaged
	}
	return nil
}
