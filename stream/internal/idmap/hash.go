package idmap

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"runtime"

	"github.com/bmstream/bmstream/stream/internal/kernel"
)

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
	i, _ := bits.Mul64(kernel.Mix(uint64(key)^t.seed, kernel.Salt0)*kernel.Salt1, uint64(len(t.slots)))
	return int(i)
}

func (t *hashTable) next(i int) int {
	if i+1 == len(t.slots) {
		return 0
	}
	return i + 1
}

// prefetch loads the slots of keys. With no branch on what is loaded, the cache
// misses overlap, as those of the searches for text would not.
func (t *hashTable) prefetch(keys []int64) {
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

func (t *hashTable) findText(key int64, id []byte, list *List) uint32 {
	for i := t.home(key); ; i = t.next(i) {
		s := t.slots[i]
		if s.after == 0 || s.key == key && (len(id) <= maxExactText || string(id) == string(list.Text(int(s.after-1)))) {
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
