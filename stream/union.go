package stream

import (
	"encoding/binary"
	"errors"
	"iter"
)

// Union returns the vertices that are in any of parts, which are all one-sided
// or all two-sided. So the parts of a table can be indexed apart. The
// outline is the sum of those of the parts, so a part that comes twice counts twice.
func Union(parts iter.Seq2[*Vertices, error]) (*Vertices, error) {
	var sets []*idSet
	var weights weightCounter
	outlined := true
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
				sets = append(sets, newIDSet())
			}
			if err := sets[side].addSide(part, Side(side)); err != nil {
				return nil, err
			}
		}
		if outlined = outlined && part.outline != nil; outlined {
			weights.merge(part.sketch)
		}
	}
	books := make([]codebook, len(sets))
	for side, set := range sets {
		books[side] = set.codebook()
	}
	var sketch *weightSketch
	if outlined {
		sketch = weights.sketch()
	}
	vertices, _ := numberSides(books, sketch)
	return vertices, nil
}

func (s *idSet) addSide(vs *Vertices, side Side) error {
	var (
		ids    IDs
		column keyed
		batch  [1024]uint32 // vertices, and then their codes
	)
	list, first := vs.list(side)
	for from := 0; from < list.len(); from += len(batch) {
		run := batch[:min(len(batch), list.len()-from)]
		for i := range run {
			run[i] = uint32(first + from + i)
		}
		vs.fill(&ids, side, run)
		column.load(&ids)
		if err := s.encode(&column, run); err != nil {
			return err
		}
		for i, code := range run {
			if s.mark(code); vs.outline != nil {
				s.degrees.addOne(code, vs.outline.Degrees[first+from+i])
			}
		}
	}
	return nil
}

// lists returns the ids of the one side or of the two.
func (vs *Vertices) lists() []idList {
	if vs.twoSided {
		return vs.sides[:]
	}
	return vs.sides[:1]
}

// Split deals the ids into n sets. Which set gets an id depends on nothing but
// the id and n, so a [Union] can be taken set by set. Of the outline, each degree
// goes with its id and all the rest to the first set.
func (vs *Vertices) Split(n int) []*Vertices {
	sets, degrees := make([]*Vertices, n), make([][]uint32, n)
	for i := range sets {
		sets[i] = &Vertices{twoSided: vs.twoSided}
	}
	vertex := 0
	dealNext := func(side int, key int64) *idList {
		home := mix(uint64(key), salt0) % uint64(n)
		if vs.outline != nil {
			degrees[home] = append(degrees[home], vs.outline.Degrees[vertex])
		}
		vertex++
		return &sets[home].sides[side]
	}
	for side, list := range vs.lists() {
		for _, id := range list.ints {
			to := dealNext(side, id)
			to.ints = append(to.ints, id)
		}
		for i := range list.ends {
			dealNext(side, textKey(list.textAt(i))).appendText(list.textAt(i))
		}
	}
	if vs.outline != nil {
		sketch, empty := vs.sketch, new(weightSketch)
		for i, set := range sets {
			set.setOutline(degrees[i], sketch)
			sketch = empty
		}
	}
	return sets
}

// MarshalBinary encodes the ids and the outline for the same build of this
// package. It is not a format to store.
func (vs *Vertices) MarshalBinary() ([]byte, error) {
	encoded := binary.AppendUvarint(nil, uint64(len(vs.lists())))
	for _, list := range vs.lists() {
		encoded = (&codebook{listed: list}).append(encoded)
	}
	if vs.outline == nil {
		return append(encoded, 0), nil
	}
	// Degrees have a fixed width, so that more rows do not make them longer.
	return binary.Append(vs.sketch.append(append(encoded, 1)), binary.LittleEndian, vs.outline.Degrees)
}

// UnmarshalBinary decodes what MarshalBinary wrote.
func (vs *Vertices) UnmarshalBinary(encoded []byte) error {
	r := &varintReader{data: encoded}
	*vs = Vertices{twoSided: r.next(2) == 2}
	for side := range vs.lists() {
		vs.sides[side] = r.codebook().listed
	}
	if r.next(1) == 1 {
		sketch, degrees := r.sketch(), make([]uint32, vs.Len())
		size, err := binary.Decode(r.data, binary.LittleEndian, degrees)
		r.data, r.failed = r.data[size:], r.failed || err != nil
		vs.setOutline(degrees, sketch)
	}
	if r.failed || len(r.data) > 0 || !vs.sides[Src].ascending() || !vs.sides[Dst].ascending() {
		return ErrDamaged
	}
	return nil
}
