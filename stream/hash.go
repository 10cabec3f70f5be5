package stream

import (
	"encoding/binary"
	"math"
	"math/bits"
	"math/rand/v2"
	"runtime"

	"github.com/bmstream/bmstream/stream/internal/kernel"
)

const salt0, salt1, salt2, salt3 = kernel.Salt0, kernel.Salt1, kernel.Salt2, kernel.Salt3

func mix(a, b uint64) uint64 { return kernel.Mix(a, b) }

// maxExactText is the length up to which a text id is told by its key alone.
const maxExactText = 7

// textKey condenses a text id. The key of an integer id is the integer.
func textKey(id []byte) int64 {
	key := uint64(len(id))
	if len(id) <= maxExactText {
		for _, c := range id {
			key = key<<8 | uint64(c)
		}
		return int64(key | 1<<62)
	}
	last := binary.LittleEndian.Uint64(id[len(id)-8:])
	for ; len(id) > 8; id = id[8:] {
		key = mix(key^binary.LittleEndian.Uint64(id)^salt0, salt1)
	}
	return int64(mix(key^last^salt2, salt3) | 1<<63)
}

// parseInteger accepts only the text that formatting an int64 gives.
func parseInteger(id []byte) (int64, bool) {
	negative := len(id) > 0 && id[0] == '-'
	if negative {
		id = id[1:]
	}
	const mostDigits = 19
	if len(id) == 0 || len(id) > mostDigits || id[0] == '0' && (negative || len(id) > 1) {
		return 0, false
	}
	var n uint64
	for _, c := range id {
		if c-'0' > 9 {
			return 0, false
		}
		n = n*10 + uint64(c-'0')
	}
	if negative {
		return -int64(n), n <= 1<<63
	}
	return int64(n), n <= math.MaxInt64
}

// absent is what a search gives for an id that is not there.
const absent = math.MaxUint32

// A hashTable finds the place of an id in a list, by linear probing on its key.
// Searches may run concurrently.
type hashTable struct {
	slots []slot
	used  int
	seed  uint64 // random, so that no fixed set of ids is slow
}

type slot struct {
	key   int64
	after uint32 // the place plus 1, so that an empty slot gives absent
}

func newHashTable(ids int) hashTable {
	return hashTable{slots: make([]slot, ids+ids*2/3+8), seed: rand.Uint64()}
}

func (t *hashTable) home(key int64) int {
	i, _ := bits.Mul64(mix(uint64(key)^t.seed, salt0)*salt1, uint64(len(t.slots)))
	return int(i)
}

func (t *hashTable) next(i int) int {
	if i+1 == len(t.slots) {
		return 0
	}
	return i + 1
}

// warm loads the slots of keys. With no branch on what is loaded, the cache
// misses overlap, as those of the searches for text would not.
func (t *hashTable) warm(keys []int64) {
	const fitsInCache = 1 << 14
	if len(t.slots) < fitsInCache {
		return
	}
	var sum uint32
	for _, key := range keys {
		sum += t.slots[t.home(key)].after
	}
	runtime.KeepAlive(sum)
}

func (t *hashTable) findKey(key int64) uint32 {
	for i := t.home(key); ; i = t.next(i) {
		if s := t.slots[i]; s.key == key || s.after == 0 {
			return s.after - 1
		}
	}
}

func (t *hashTable) findText(key int64, id []byte, list *idList) uint32 {
	for i := t.home(key); ; i = t.next(i) {
		s := t.slots[i]
		if s.after == 0 || s.key == key && (len(id) <= maxExactText || string(id) == string(list.textAt(int(s.after-1)))) {
			return s.after - 1
		}
	}
}

// add gives a new id the next place, and returns it.
func (t *hashTable) add(key int64) uint32 {
	if 3*t.used >= 2*len(t.slots) {
		old := t.slots
		t.slots = make([]slot, 2*len(old))
		for _, s := range old {
			if s.after != 0 {
				t.put(s)
			}
		}
	}
	t.used++
	t.put(slot{key, uint32(t.used)})
	return uint32(t.used - 1)
}

func (t *hashTable) put(s slot) {
	i := t.home(s.key)
	for t.slots[i].after != 0 {
		i = t.next(i)
	}
	t.slots[i] = s
}

// A keyed column is a column of ids with their keys.
type keyed struct {
	ids    *IDs
	keys   []int64
	isText []bool // empty if all ids are integers
	parsed []int64
}

func (k *keyed) load(ids *IDs) {
	k.ids, k.keys, k.isText = ids, ids.Ints, k.isText[:0]
	if len(ids.Ends) == 0 {
		return
	}
	k.parsed, k.isText = resize(k.parsed, len(ids.Ends)), resize(k.isText, len(ids.Ends))
	k.keys = k.parsed
	for i := range ids.Ends {
		id := ids.textAt(i)
		key, isInteger := parseInteger(id)
		if !isInteger {
			key = textKey(id)
		}
		k.keys[i], k.isText[i] = key, !isInteger
	}
}

func (k *keyed) textAt(i int) bool { return i < len(k.isText) && k.isText[i] }

// resize returns a slice of length n, with any contents.
func resize[T any](s []T, n int) []T {
	if n > cap(s) {
		return make([]T, n, n+n/4)
	}
	return s[:n]
}
