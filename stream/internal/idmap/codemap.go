package idmap

import (
	"cmp"
	"slices"
)

// A CodeMap turns the codes of one side into vertices.
type CodeMap struct {
	small       integerMap
	large, text []uint32 // the vertex at each place
}

// Number sorts the ids and numbers them from first. If their degrees are known, it
// stores them in degrees by vertex.
func (d *Dictionary) Number(first uint32, degrees []uint32) (List, CodeMap) {
	sorted := List{Ints: d.small}
	m := CodeMap{large: make([]uint32, len(d.Listed.Ints)), text: make([]uint32, len(d.Listed.Ends))}
	negatives := 0
	if len(d.Listed.Ints) > 0 {
		large := make([]slot, len(d.Listed.Ints))
		for place, id := range d.Listed.Ints {
			large[place] = slot{id, uint32(place + 1)}
		}
		slices.SortFunc(large, func(x, y slot) int { return cmp.Compare(x.key, y.key) })
		sorted.Ints = make([]int64, len(large)+len(d.small))
		for rank, s := range large {
			if s.key < 0 {
				negatives++
			} else {
				rank += len(d.small)
			}
			sorted.Ints[rank], m.large[s.after-1] = s.key, first+uint32(rank)
		}
		copy(sorted.Ints[negatives:], d.small)
	}
	m.small = newIntegerMap(d.small, first+uint32(negatives))

	order := make([]uint32, len(m.text))
	for place := range order {
		order[place] = uint32(place)
	}
	slices.SortFunc(order, func(x, y uint32) int { return compareText(d.Listed.Text(int(x)), d.Listed.Text(int(y))) })
	sorted.text, sorted.Ends = make([]byte, 0, len(d.Listed.text)), make([]int, 0, len(m.text))
	for _, place := range order {
		m.text[place] = first + uint32(sorted.Len())
		sorted.AppendText(d.Listed.Text(int(place)))
	}
	if d.Degrees != nil {
		rest := d.Degrees[copy(degrees[m.small.first:], d.Degrees[:len(d.small)]):]
		for place, v := range m.large {
			degrees[v] = rest[place]
		}
		for place, v := range m.text {
			degrees[v] = rest[len(m.large)+place]
		}
	}
	return sorted, m
}

// Translate replaces codes by vertices, and reports whether all were known.
func (m *CodeMap) Translate(codes []uint32) bool {
	if len(m.large)+len(m.text) == 0 {
		return mapIntegers(&m.small, codes, codes)
	}
	for i, code := range codes {
		switch {
		case code-kindText < uint32(len(m.text)):
			codes[i] = m.text[code-kindText]
		case code-kindLarge < uint32(len(m.large)):
			codes[i] = m.large[code-kindLarge]
		default:
			if codes[i] = m.small.find(int64(code)); codes[i] == absent {
				return false
			}
		}
	}
	return true
}
