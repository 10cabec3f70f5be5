package stream

import (
	"encoding/binary"
	"errors"
	"iter"
)

// Union returns the vertices that are in any of parts, which are all one-sided
// or all two-sided. So the parts of a table can be indexed apart.
func Union(parts iter.Seq2[*Vertices, error]) (*Vertices, error) {
	var sets []*idSet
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
	}
	vertices, _ := numberSides(codebooks(sets))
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
// the id and n, so a [Union] can be taken set by set.
func (vs *Vertices) Split(n int) []*Vertices {
	sets := make([]*Vertices, n)
	for i := range sets {
		sets[i] = &Vertices{twoSided: vs.twoSided}
	}
	for side, list := range vs.lists() {
		home := func(key int64) *idList { return &sets[mix(uint64(key), salt0)%uint64(n)].sides[side] }
		for _, id := range list.ints {
			to := home(id)
			to.ints = append(to.ints, id)
		}
		for i := range list.ends {
			home(textKey(list.textAt(i))).appendText(list.textAt(i))
		}
	}
	return sets
}

// MarshalBinary encodes the ids for the same build of this package. It is not a
// format to store.
func (vs *Vertices) MarshalBinary() ([]byte, error) {
	encoded := binary.AppendUvarint(nil, uint64(len(vs.lists())))
	for _, list := range vs.lists() {
		encoded = (&codebook{listed: list}).append(encoded)
	}
	return encoded, nil
}

// UnmarshalBinary decodes what MarshalBinary wrote.
func (vs *Vertices) UnmarshalBinary(encoded []byte) error {
	r := &varintReader{data: encoded}
	*vs = Vertices{twoSided: r.next(2) == 2}
	for side := range vs.lists() {
		vs.sides[side] = r.codebook().listed
	}
	if r.failed || len(r.data) > 0 || !vs.sides[Src].ascending() || !vs.sides[Dst].ascending() {
		return ErrDamaged
	}
	return nil
}
