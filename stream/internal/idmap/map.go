package idmap

import (
	"math"

	"github.com/bmstream/bmstream/stream/internal/kernel"
)

// A Map finds the vertices of the ids of one side.
type Map struct {
	list      *List
	integers  integerMap
	text      hashTable
	firstText uint32

	// Unless two of the ids share a key, the key tells which one a row has. That
	// saves two cache misses for each long id.
	sharedKeys bool
}

// NewMap numbers an ascending list from first.
func NewMap(list *List, first uint32) *Map {
	m := &Map{list: list, integers: newIntegerMap(list.Ints, first), firstText: first + uint32(len(list.Ints))}
	m.text = newHashTable(len(list.Ends))
	for i := range list.Ends {
		key := TextKey(list.Text(i))
		m.sharedKeys = m.sharedKeys || m.text.findKey(key) != absent
		m.text.add(key)
	}
	return m
}

// Translate stores the vertex of each id, and reports whether all were known.
func (m *Map) Translate(column *Column, vertices []uint32) bool {
	if len(column.isText) == 0 {
		return mapIntegers(&m.integers, column.Keys, vertices)
	}
	return m.Find(column, vertices)
}

// Find is Translate that goes on past an unknown id, and stores MaxUint32 for it.
func (m *Map) Find(column *Column, vertices []uint32) (allKnown bool) {
	if len(column.isText) > 0 {
		m.text.prefetch(column.Keys)
	}
	allKnown = true
	for i, key := range column.Keys {
		var place uint32
		switch {
		case !column.textAt(i):
			vertices[i] = m.integers.find(key)
			allKnown = allKnown && vertices[i] != absent
			continue
		case m.sharedKeys:
			place = m.text.findText(key, column.id(i), m.list)
		default:
			place = m.text.findKey(key)
		}
		if vertices[i] = m.firstText + place; place == absent {
			vertices[i], allKnown = absent, false
		}
	}
	return allKnown
}

// An integerMap finds the vertices of integer ids in the cheapest way that
// their spread allows: by subtraction if they have no gaps, by counting bits if
// the gaps are modest, and else by hashing.
type integerMap struct {
	first uint32 // the vertex of the least id
	least int64
	span  uint32            // from the least id to the greatest, unless hashing
	words []kernel.RankWord // nil unless counting bits
	table hashTable         // without slots unless hashing
}

// newIntegerMap numbers sorted ids from first.
func newIntegerMap(ids []int64, first uint32) integerMap {
	m := integerMap{first: first}
	if len(ids) == 0 {
		m.table = newHashTable(0)
		return m
	}
	// At this mean gap the words take as much room as a hash table.
	const widestGap = 100
	span, count := uint64(ids[len(ids)-1]-ids[0]), uint64(len(ids))
	if span > math.MaxUint32 || span/widestGap >= count {
		m.table = newHashTable(len(ids))
		for _, id := range ids {
			m.table.add(id)
		}
		return m
	}
	if m.least, m.span = ids[0], uint32(span); span >= count {
		m.words = make([]kernel.RankWord, span/32+1)
		for i, id := range ids {
			offset := uint64(id - m.least)
			word := &m.words[offset/32]
			word.Present, word.End = word.Present|1<<(offset%32), first+uint32(i)+1
		}
	}
	return m
}

// mapIntegers stores the vertex of each id, and reports whether all were known.
func mapIntegers[T int64 | uint32](m *integerMap, ids []T, vertices []uint32) bool {
	vertices = vertices[:len(ids)]
	switch {
	case m.words != nil:
		return kernel.Shift(vertices, ids, m.least, m.span, 0) == len(ids) && kernel.Rank(vertices, m.words)
	case m.table.slots == nil:
		return kernel.Shift(vertices, ids, m.least, m.span, m.first) == len(ids)
	}
	for i, id := range ids {
		place := m.table.findKey(int64(id))
		if place == absent {
			return false
		}
		vertices[i] = m.first + place
	}
	return true
}

// find returns the vertex of one id, or absent.
func (m *integerMap) find(id int64) uint32 {
	offset := uint64(id - m.least)
	switch {
	case m.table.slots != nil:
		if place := m.table.findKey(id); place != absent {
			return m.first + place
		}
	case offset > uint64(m.span):
	case m.words == nil:
		return m.first + uint32(offset)
	default:
		if rank, present := m.words[offset/32].Rank(uint32(offset)); present {
			return rank
		}
	}
	return absent
}
