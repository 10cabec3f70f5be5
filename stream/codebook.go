package stream

import (
	"cmp"
	"slices"
)

// A codebook is the ids of one side in the order of their codes.
type codebook struct {
	small   []int64
	listed  idList
	degrees []uint32 // of all those ids, in that order, if there is an outline
}

// codebook lists the ids. Their degrees are those of the set plus those held elsewhere.
func (s *idSet) codebook(held ...codeCounts) codebook {
	counts := append(held, s.degrees.all)
	for _, some := range counts {
		for code := range some {
			s.mark(code)
		}
	}
	book := codebook{small: s.listSmall(), listed: s.listed}
	book.degrees = make([]uint32, book.len())
	small := newIntegerMap(book.small, 0)
	firstOfKind := [codeKinds]int{0, len(book.small), len(book.small) + len(book.listed.ints)}
	for _, some := range counts {
		for code, rows := range some {
			place := code & placeMask
			if code < smallIDs {
				place = small.find(int64(code))
			}
			degree := &book.degrees[firstOfKind[code>>kindShift]+int(place)]
			*degree = saturatingAdd(*degree, rows)
		}
	}
	return book
}

func (b *codebook) len() int { return len(b.small) + b.listed.len() }

// A codeMap turns the codes of one side into vertices.
type codeMap struct {
	small       integerMap
	large, text []uint32 // the vertex at each place
}

// number sorts the ids into the order of [Vertices] and numbers them from first.
func (b *codebook) number(first uint32) (idList, codeMap) {
	sorted := idList{ints: b.small}
	var m codeMap
	m.large = make([]uint32, len(b.listed.ints))
	negatives := 0
	if len(b.listed.ints) > 0 {
		large := make([]slot, len(b.listed.ints))
		for place, id := range b.listed.ints {
			large[place] = slot{id, uint32(place + 1)}
		}
		slices.SortFunc(large, func(x, y slot) int { return cmp.Compare(x.key, y.key) })
		sorted.ints = make([]int64, len(large)+len(b.small))
		for rank, s := range large {
			if s.key < 0 {
				negatives++
			} else {
				rank += len(b.small)
			}
			sorted.ints[rank], m.large[s.after-1] = s.key, first+uint32(rank)
		}
		copy(sorted.ints[negatives:], b.small)
	}
	m.small = newIntegerMap(b.small, first+uint32(negatives))

	m.text = make([]uint32, len(b.listed.ends))
	sorted.text, sorted.ends = make([]byte, 0, len(b.listed.text)), make([]int, 0, len(m.text))
	for _, place := range b.listed.textOrder() {
		m.text[place] = first + uint32(sorted.len())
		sorted.appendText(b.listed.textAt(int(place)))
	}
	return sorted, m
}

// textOrder returns the places of the text ids, sorted by compareText.
func (l *idList) textOrder() []uint32 {
	order := make([]uint32, len(l.ends))
	for place := range order {
		order[place] = uint32(place)
	}
	slices.SortFunc(order, func(x, y uint32) int { return compareText(l.textAt(int(x)), l.textAt(int(y))) })
	return order
}

// placeDegrees stores the degrees of a side by vertex.
func (b *codebook) placeDegrees(m *codeMap, byVertex []uint32) {
	listed := b.degrees[len(b.small):]
	if len(b.small) > 0 {
		copy(byVertex[m.small.first:], b.degrees[:len(b.small)])
	}
	for place, v := range m.large {
		byVertex[v] = listed[place]
	}
	for place, v := range m.text {
		byVertex[v] = listed[len(m.large)+place]
	}
}

// numberSides numbers the ids of one side or of two. Without a sketch they get
// no outline.
func numberSides(books []codebook, sketch *weightSketch) (*Vertices, [2]codeMap) {
	vertices := &Vertices{twoSided: len(books) == 2}
	var maps [2]codeMap
	for side := range books {
		vertices.sides[side], maps[side] = books[side].number(uint32(vertices.Len()))
	}
	if sketch != nil {
		degrees := make([]uint32, vertices.Len())
		for side := range books {
			books[side].placeDegrees(&maps[side], degrees)
		}
		vertices.setOutline(degrees, sketch)
	}
	if !vertices.twoSided {
		maps[Dst] = maps[Src]
	}
	return vertices, maps
}

// translate replaces codes by vertices, and reports whether all were known.
func (m *codeMap) translate(codes []uint32) bool {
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
