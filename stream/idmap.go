package stream

import (
	"math/bits"
	"slices"
)

// An integerMap finds the vertices of integer ids in the cheapest way that
// their spread allows: by subtraction if they have no gaps, by counting bits if
// the gaps are modest, and else by hashing.
type integerMap struct {
	first uint32 // the vertex of the least id
	least int64
	count uint64
	words []rankWord // nil unless counting bits
	table hashTable  // without slots unless hashing
}

// A rankWord covers 32 ids, so a million of them fit in the second-level cache.
type rankWord struct {
	present uint32 // a bit for each id
	vertex  uint32 // of the first that is present
}

// newIntegerMap numbers sorted ids from first.
func newIntegerMap(ids []int64, first uint32) integerMap {
	if len(ids) == 0 {
		return integerMap{}
	}
	m := integerMap{first: first, least: ids[0], count: uint64(len(ids))}
	// At this mean gap the words take as much room as a hash table.
	const widestGap = 100
	switch span := uint64(ids[len(ids)-1] - ids[0]); {
	case span < m.count:
	case span/widestGap < m.count:
		m.words = make([]rankWord, span/32+1)
		for i := len(ids) - 1; i >= 0; i-- {
			offset := uint64(ids[i] - m.least)
			word := &m.words[offset/32]
			word.present, word.vertex = word.present|1<<(offset%32), first+uint32(i)
		}
	default:
		m.table = newHashTable(len(ids))
		for _, id := range ids {
			m.table.add(id)
		}
	}
	return m
}

func (m *integerMap) isIdentity() bool {
	return m.words == nil && m.table.slots == nil && m.least == 0 && m.first == 0
}

func allBelow(values []uint32, limit uint32) bool {
	i := 0
	for ; i < len(values)-3; i += 4 {
		if values[i] >= limit || values[i+1] >= limit || values[i+2] >= limit || values[i+3] >= limit {
			return false
		}
	}
	return !slices.ContainsFunc(values[i:], func(x uint32) bool { return x >= limit })
}

// mapIntegers stores the vertex of each id, and reports whether all were known.
func mapIntegers[T int64 | uint32](m *integerMap, ids []T, vertices []uint32) bool {
	vertices = vertices[:len(ids)]
	first, least, words := m.first, m.least, m.words
	switch {
	case words != nil:
		for i, id := range ids {
			offset := uint64(int64(id) - least)
			if offset/32 >= uint64(len(words)) {
				return false
			}
			word := words[offset/32]
			upTo := word.present << (31 - offset%32) // its own bit is now the highest
			if int32(upTo) >= 0 {
				return false
			}
			vertices[i] = word.vertex + uint32(bits.OnesCount32(upTo)) - 1
		}
	case m.table.slots != nil:
		for i, id := range ids {
			place := m.table.findKey(int64(id))
			if place == absent {
				return false
			}
			vertices[i] = first + place
		}
	default:
		return shiftIntegers(ids, vertices, m.least, m.count, m.first)
	}
	return true
}

// shiftIntegers is the usual case, and twice as fast for taking four at a time.
func shiftIntegers[T int64 | uint32](ids []T, vertices []uint32, least int64, count uint64, first uint32) bool {
	vertices = vertices[:len(ids)]
	i := 0
	for ; i < len(ids)-3; i += 4 {
		a, b := uint64(int64(ids[i])-least), uint64(int64(ids[i+1])-least)
		c, d := uint64(int64(ids[i+2])-least), uint64(int64(ids[i+3])-least)
		if a >= count || b >= count || c >= count || d >= count {
			return false
		}
		vertices[i], vertices[i+1], vertices[i+2], vertices[i+3] = first+uint32(a), first+uint32(b), first+uint32(c), first+uint32(d)
	}
	for ; i < len(ids); i++ {
		offset := uint64(int64(ids[i]) - least)
		if offset >= count {
			return false
		}
		vertices[i] = first + uint32(offset)
	}
	return true
}

// An idMap finds the vertices of the ids of one side.
type idMap struct {
	list      *idList
	integers  integerMap
	text      hashTable
	firstText uint32

	// Unless two of the ids share a key, the key tells which one a row has. That
	// saves two cache misses for each long id.
	sharedKeys bool
}

func newIDMap(list *idList, first uint32) *idMap {
	m := &idMap{list: list, integers: newIntegerMap(list.ints, first), firstText: first + uint32(len(list.ints))}
	m.text = newHashTable(len(list.ends))
	for i := range list.ends {
		key := textKey(list.textAt(i))
		m.sharedKeys = m.sharedKeys || m.text.findKey(key) != absent
		m.text.add(key)
	}
	return m
}

// translate stores the vertex of each id, and reports whether all were known.
func (m *idMap) translate(column *keyed, vertices []uint32) bool {
	if len(column.isText) == 0 {
		return mapIntegers(&m.integers, column.keys, vertices)
	}
	m.text.warm(column.keys)
	for i, key := range column.keys {
		var place uint32
		switch {
		case !column.isText[i]:
			if !mapIntegers(&m.integers, column.keys[i:i+1], vertices[i:i+1]) {
				return false
			}
			continue
		case m.sharedKeys:
			place = m.text.findText(key, column.ids.textAt(i), m.list)
		default:
			place = m.text.findKey(key)
		}
		if place == absent {
			return false
		}
		vertices[i] = m.firstText + place
	}
	return true
}
