package stream

import (
	"cmp"
	"errors"
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"
)

// A code stands for an id of one side before all ids are known. Its top two
// bits give its kind. A small integer is its own code; in the other kinds the
// low bits are a place in a list.
const (
	smallIDs  = 1 << 26 // integers from 0 to here are small
	kindLarge = 1 << 30 // any other integer
	kindText  = 2 << 30
	placeMask = 1<<30 - 1
)

var errTooManyIDs = errors.New("there are more than a billion distinct ids on one side")

// An idSet collects the ids of one side and gives each a code. Workers share
// it, so its size does not depend on their number.
type idSet struct {
	small *[smallIDs / 64]atomic.Uint64 // a bitmap, mostly never touched

	mu          sync.RWMutex
	listed      idList // large integers and text, as they first came
	large, text hashTable
}

func newIDSet() *idSet {
	return &idSet{small: new([smallIDs / 64]atomic.Uint64), large: newHashTable(0), text: newHashTable(0)}
}

// encode adds the ids of a column and stores their codes.
func (s *idSet) encode(column *keyed, codes []uint32) error {
	if len(column.isText) == 0 && s.markSmall(column.keys, codes) {
		return nil
	}
	// Soon nearly every id is known, and then workers do not wait for each other.
	if s.findKnown(column, codes) {
		return nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for i, key := range column.keys {
		if codes[i] != absent {
			continue
		}
		if codes[i] = s.find(column, i); codes[i] != absent {
			continue
		}
		switch {
		case s.listed.len() == placeMask-smallIDs:
			return errTooManyIDs
		case column.textAt(i):
			s.listed.appendText(column.ids.textAt(i))
			codes[i] = kindText | s.text.add(key)
		default:
			s.listed.ints = append(s.listed.ints, key)
			codes[i] = kindLarge | s.large.add(key)
		}
	}
	return nil
}

// markSmall encodes ids, unless one of them is not small.
func (s *idSet) markSmall(ids []int64, codes []uint32) bool {
	small, codes := s.small, codes[:len(ids)]
	for i, id := range ids {
		if uint64(id) >= smallIDs {
			return false
		}
		if word, bit := &small[uint64(id)/64], uint64(1)<<(id&63); word.Load()&bit == 0 {
			word.Or(bit)
		}
		codes[i] = uint32(id)
	}
	return true
}

// findKnown stores each code or absent, and reports whether none is absent.
func (s *idSet) findKnown(column *keyed, codes []uint32) bool {
	s.mu.RLock()
	defer s.mu.RUnlock()
	if len(column.isText) > 0 {
		s.text.warm(column.keys)
	}
	for i := range column.keys {
		codes[i] = s.find(column, i)
	}
	return !slices.Contains(codes, absent)
}

func (s *idSet) find(column *keyed, i int) uint32 {
	var code [1]uint32
	switch key := column.keys[i]; {
	case column.textAt(i):
		return kindText | s.text.findText(key, column.ids.textAt(i), &s.listed)
	case s.markSmall(column.keys[i:i+1], code[:]):
		return code[0]
	default:
		return kindLarge | s.large.findKey(key)
	}
}

// A codebook is the ids of one side in the order of their codes.
type codebook struct {
	small  []int64
	listed idList
}

func (s *idSet) codebook() codebook {
	count := 0
	for i := range s.small {
		count += bits.OnesCount64(s.small[i].Load())
	}
	small := make([]int64, 0, count)
	for i := 0; len(small) < count; i++ {
		for word := s.small[i].Load(); word != 0; word &= word - 1 {
			small = append(small, int64(64*i+bits.TrailingZeros64(word)))
		}
	}
	return codebook{small, s.listed}
}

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

// numberSides numbers the ids of one side or of two.
func numberSides(books []codebook) (*Vertices, [2]codeMap) {
	vertices := &Vertices{twoSided: len(books) == 2}
	var maps [2]codeMap
	for side := range books {
		vertices.sides[side], maps[side] = books[side].number(uint32(vertices.Len()))
	}
	if !vertices.twoSided {
		maps[Dst] = maps[Src]
	}
	return vertices, maps
}

// translate replaces codes by vertices, and reports whether all were known.
func (m *codeMap) translate(codes []uint32) bool {
	if m.small.isIdentity() && allBelow(codes, uint32(m.small.count)) {
		return true
	}
	if len(m.large)+len(m.text) == 0 {
		return mapIntegers(&m.small, codes, codes)
	}
	for i, code := range codes {
		switch {
		case code-kindText < uint32(len(m.text)):
			codes[i] = m.text[code-kindText]
		case code-kindLarge < uint32(len(m.large)):
			codes[i] = m.large[code-kindLarge]
		case !mapIntegers(&m.small, codes[i:i+1], codes[i:i+1]):
			return false
		}
	}
	return true
}
