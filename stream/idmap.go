package stream

import "math/bits"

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

// mapIntegers stores the vertex of each id, and reports whether all were known.
func mapIntegers[T int64 | uint32](m *integerMap, ids []T, vertices []uint32) bool {
	vertices = vertices[:len(ids)]
	first, least, count, words := m.first, m.least, m.count, m.words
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
			place := m.table.findInteger(int64(id))
			if place == absent {
				return false
			}
			vertices[i] = first + place
		}
	default:
		for i, id := range ids {
			offset := uint64(int64(id) - least)
			if offset >= count {
				return false
			}
			vertices[i] = first + uint32(offset)
		}
	}
	return true
}

// An idMap finds the vertices of the ids of one side.
type idMap struct {
	list      *idList
	integers  integerMap
	text      hashTable
	firstText uint32
}

func newIDMap(list *idList, first uint32) *idMap {
	m := &idMap{list, newIntegerMap(list.ints, first), newHashTable(len(list.ends)), first + uint32(len(list.ints))}
	for i := range list.ends {
		m.text.add(textKey(list.textAt(i)))
	}
	return m
}

// translate stores the vertex of each id, and reports whether all were known.
func (m *idMap) translate(column *keyed, vertices []uint32) bool {
	m.integers.table.warm(column.keys)
	if len(column.isText) == 0 {
		return mapIntegers(&m.integers, column.keys, vertices)
	}
	m.text.warm(column.keys)
	for i, key := range column.keys {
		if column.isText[i] {
			place := m.text.findText(key, column.ids.textAt(i), m.list)
			if place == absent {
				return false
			}
			vertices[i] = m.firstText + place
		} else if !mapIntegers(&m.integers, column.keys[i:i+1], vertices[i:i+1]) {
			return false
		}
	}
	return true
}
