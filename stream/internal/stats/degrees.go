// Package stats gathers, in the first pass, the degrees of the vertices and a sketch
// of the weights, from which the solver guesses where to start.
//
// All counts are integers that add up over parts of a table, so they do not depend on
// the order of the rows or on the workers. A row takes constant time. Degrees take
// memory for each id, and a sketch takes a bounded amount.
package stats

import (
	"math"
	"math/bits"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/bmstream/bmstream/stream/internal/idmap"
	"github.com/bmstream/bmstream/stream/internal/kernel"
)

const (
	pageCodes = 1 << 16
	codePages = idmap.Kinds << idmap.KindShift / pageCodes
)

// Degrees counts rows by the codes of one side. Workers share it, and its
// size follows the number of ids however thinly they are spread.
type Degrees struct {
	pages    [codePages]atomic.Pointer[degreePage]
	counters []*DegreeCounter
}

// A degreePage counts for the codes that share their high 16 bits. It is a hash
// table until that would take about as much room as a plain array.
type degreePage struct {
	mu     sync.Mutex
	counts []uint32 // 0 in an empty slot
	codes  []uint16 // of the slots; nil once counts is indexed by code
	used   int
}

// add adds rows, which is not 0, to the count of each of codes in a page.
func (t *Degrees) add(page uint32, codes []uint16, rows uint32) {
	if t.pages[page].Load() == nil {
		const fewSlots = 16
		t.pages[page].CompareAndSwap(nil, &degreePage{counts: make([]uint32, fewSlots), codes: make([]uint16, fewSlots)})
	}
	p := t.pages[page].Load()
	p.mu.Lock()
	defer p.mu.Unlock()
	p.prefetch(codes)
	for _, code := range codes {
		i := int(code)
		if p.codes != nil {
			if i = p.find(code); p.counts[i] == 0 {
				i = p.insert(code)
			}
		}
		p.counts[i] = uint32(min(uint64(p.counts[i])+uint64(rows), math.MaxUint32))
	}
}

// Add adds rows to the count of a code.
func (t *Degrees) Add(code, rows uint32) {
	if rows > 0 {
		t.add(code/pageCodes, []uint16{uint16(code)}, rows)
	}
}

func (p *degreePage) home(code uint16) int {
	return int(uint64(uint32(code)*(kernel.Salt0>>32)) * uint64(len(p.codes)) >> 32)
}

// prefetch loads the slots of codes, so that their cache misses overlap.
func (p *degreePage) prefetch(codes []uint16) {
	if p.codes == nil {
		return
	}
	var sum uint32
	for _, code := range codes {
		i := p.home(code)
		sum += uint32(p.codes[i]) + p.counts[i]
	}
	runtime.KeepAlive(sum)
}

// find returns the slot of a code in a hashed page, or else an empty one.
func (p *degreePage) find(code uint16) int {
	i := p.home(code)
	for p.codes[i] != code && p.counts[i] != 0 {
		i = (i + 1) & (len(p.codes) - 1)
	}
	return i
}

// insert makes room for a new code, and returns its slot.
func (p *degreePage) insert(code uint16) int {
	if p.used++; 2*p.used > len(p.codes) {
		codes, counts := p.codes, p.counts
		if size := 2 * len(codes); size < pageCodes/2 {
			p.codes, p.counts = make([]uint16, size), make([]uint32, size)
		} else {
			p.codes, p.counts = nil, make([]uint32, pageCodes)
		}
		for i, count := range counts {
			if count != 0 {
				p.counts[p.claim(codes[i])] = count
			}
		}
	}
	return p.claim(code)
}

func (p *degreePage) claim(code uint16) int {
	if p.codes == nil {
		return int(code)
	}
	i := p.find(code)
	p.codes[i] = code
	return i
}

// All yields each code that has rows, in one or more shares. No worker may be counting.
func (t *Degrees) All(yield func(code, rows uint32) bool) {
	for _, c := range t.counters {
		if !c.held(yield) {
			return
		}
	}
	for page := range t.pages {
		p := t.pages[page].Load()
		if p == nil {
			continue
		}
		for i, rows := range p.counts {
			if p.codes != nil {
				i = int(p.codes[i])
			}
			if rows != 0 && !yield(uint32(page*pageCodes+i), rows) {
				return
			}
		}
	}
}

// A DegreeCounter is one worker's way into [Degrees]. It counts the first
// codes of each kind in bytes of its own, which stay in cache and carry into the
// table. Other codes queue up by page, so that many share the cost of a lock.
type DegreeCounter struct {
	table   *Degrees
	near    [idmap.Kinds][]uint8 // by place
	maxNear uint32
	ends    int64       // counted so far
	far     *pageQueues // nil until needed
}

type pageQueues struct {
	lengths [codePages]uint8
	codes   [codePages]*[math.MaxUint8 + 1]uint16
}

// NewCounter returns the counter of one of workers.
func (t *Degrees) NewCounter(workers int) *DegreeCounter {
	const bytesEach, bytesInAll = 16 << 20, 32 << 20
	c := &DegreeCounter{table: t, maxNear: uint32(min(bytesEach, bytesInAll/workers))}
	t.counters = append(t.counters, c)
	return c
}

// Count adds a row for each of codes.
func (c *DegreeCounter) Count(codes []uint32) {
	// A short table is not worth many bytes, however high its ids.
	const bytesPerEnd = 16
	c.ends += int64(len(codes))
	limit := uint32(min(int64(c.maxNear), bytesPerEnd*c.ends))
	for len(codes) > 0 {
		code := codes[0]
		near, place := &c.near[code>>idmap.KindShift], code&idmap.PlaceMask
		if place >= limit {
			// Telling near codes from far ones would cost more than it saves.
			c.enqueue(codes)
			return
		}
		if int(place) >= len(*near) {
			longer := make([]uint8, min(1<<bits.Len32(place), int(c.maxNear)))
			copy(longer, *near)
			*near = longer
		}
		if (*near)[place]++; (*near)[place] == 0 {
			c.table.Add(code, math.MaxUint8+1)
		}
		codes = codes[1+countNear(*near, code-place, codes[1:]):]
	}
}

// countNear stops at a code that has no byte, or a full one, and returns its index.
func countNear(near []uint8, first uint32, codes []uint32) int {
	for i, code := range codes {
		place := uint(code - first)
		if place >= uint(len(near)) || near[place] == math.MaxUint8 {
			return i
		}
		near[place]++
	}
	return len(codes)
}

func (c *DegreeCounter) enqueue(codes []uint32) {
	if c.far == nil {
		c.far = new(pageQueues)
	}
	far := c.far
	for _, code := range codes {
		page := code / pageCodes
		if far.codes[page] == nil {
			far.codes[page] = new([math.MaxUint8 + 1]uint16)
		}
		queue, length := far.codes[page], far.lengths[page]
		queue[length], far.lengths[page] = uint16(code), length+1
		if length == math.MaxUint8 {
			c.table.add(page, queue[:], 1)
		}
	}
}

// held yields the rows that have not reached the table.
func (c *DegreeCounter) held(yield func(code, rows uint32) bool) bool {
	for kind := range uint32(idmap.Kinds) {
		for place, rows := range c.near[kind] {
			if rows != 0 && !yield(kind<<idmap.KindShift|uint32(place), uint32(rows)) {
				return false
			}
		}
	}
	for page := 0; c.far != nil && page < codePages; page++ {
		for i := range c.far.lengths[page] {
			if !yield(uint32(page*pageCodes)|uint32(c.far.codes[page][i]), 1) {
				return false
			}
		}
	}
	return true
}
