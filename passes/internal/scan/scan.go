// Package scan is the oracle of the working-set method: one pass that finds, at
// each vertex, the new edges that are most worth having under the current prices.
//
// What it finds depends only on the set of rows, not on their order or on the
// number of threads. Scanning the finds of several scans gives what one scan of
// all their rows would, which is how shards merge.
package scan

import (
	"math"
	"math/bits"
	"sync"
	"sync/atomic"

	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// A Request describes a pass.
type Request struct {
	Problem state.Problem     // resolved
	Known   *state.WorkingSet // edges to pass over, or nil
	Prices  state.Prices      // the sets are laminar; nil vertex prices are all 0
	Quota   Quota
	Scale   float64 // from ledger.Scale
	Seed    uint64
}

// A gate holds all that the scan needs to turn a row away at one of its ends.
// The keys only rise, so a stale one lets a few rows too many through.
type gate struct {
	price   float32 // scaled
	best    uint32
	sampled uint32
}

// A key orders edges by reduced weight, to 11 bits of mantissa, and then by
// tieBits of a hash of the pair.
const (
	tieBits = 12
	tieMask = 1<<tieBits - 1

	// openKey admits any finite reduced weight.
	openKey = 1 << 23
)

// Vertices are locked in stripes, and a worker gathers offers for each stripe,
// so that a lock is taken rarely and the cache misses of a batch overlap.
const (
	stripes     = 32
	stripeShift = 8
	batchOffers = 256
)

// An offer is a row that got through the gate of vertex at.
type offer struct {
	at, other    uint32
	key, lottery uint32
	weight       float64
	capacity     uint32
}

type worker struct {
	batches [stripes][batchOffers]offer
	filled  [stripes]int
	passed  [1024]uint16
	touched uint64 // keeps early loads from being optimised away
}

// A Scanner folds rows into the best and the sampled edges of each vertex.
type Scanner struct {
	Request
	family        *state.Laminar
	gates         []gate
	best, sampled shelf
	workers       []*worker
	locks         [stripes]struct {
		sync.Mutex
		_ [56]byte // a cache line each
	}
}

// New returns a scanner for up to workers goroutines, which keeps edges for the
// vertices from lo up to hi.
func New(request Request, lo, hi, workers int) *Scanner {
	b := request.Problem.B
	s := &Scanner{Request: request, gates: make([]gate, len(b)), workers: make([]*worker, workers)}
	s.family, _ = state.NewLaminar(len(b), request.Prices.Sets)
	hasColumn := request.Problem.EdgeCapacity == 0
	s.best = newShelf(b, lo, hi, request.Quota.Best, hasColumn)
	s.sampled = newShelf(b, lo, hi, request.Quota.Sampled, hasColumn)
	for v := range s.gates {
		g := &s.gates[v]
		*g = gate{best: openKey, sampled: 1}
		if v < lo || v >= hi {
			*g = gate{best: math.MaxUint32, sampled: math.MaxUint32}
		}
		if b[v] == 0 {
			g.price = float32(math.Inf(1))
		} else if request.Prices.Vertex != nil {
			g.price = float32(min(request.Prices.Vertex[v]*request.Scale, math.MaxFloat32/4))
		}
	}
	return s
}

// keys ranks the edge between u and v. Its lottery ticket is 0 unless it is
// worth more than the prices of its ends.
func keys(u, v uint32, reduced float64, seed uint64) (key, lottery uint32) {
	hi, lo := bits.Mul64((uint64(min(u, v))<<32|uint64(max(u, v)))^seed, 0x9e3779b97f4a7c15)
	hash := (hi ^ lo) * 0xbf58476d1ce4e5b9
	raw := math.Float32bits(float32(reduced))
	negative := uint32(int32(raw) >> 31)
	ordered := raw ^ (negative | 1<<31)
	return ordered&^tieMask | uint32(hash>>20)&tieMask, uint32(hash>>33) &^ negative
}

// ceiling returns a reduced weight above that of every edge with this key or less.
func ceiling(key uint32) float64 {
	ordered := (key | tieMask) + 1
	if ordered>>31 == 1 {
		return float64(math.Float32frombits(ordered ^ 1<<31))
	}
	return float64(math.Float32frombits(^ordered))
}

// Visit folds in a block. Calls with different worker numbers may overlap.
func (s *Scanner) Visit(workerNumber int, block *stream.Block) {
	w := s.workers[workerNumber]
	if w == nil {
		w = new(worker)
		s.workers[workerNumber] = w
	}
	for lo := 0; lo < len(block.U); lo += len(w.passed) {
		hi := min(lo+len(w.passed), len(block.U))
		passed := s.screen(block.U[lo:hi], block.V[lo:hi], block.Weight[lo:hi], &w.passed)
		for _, i := range w.passed[:passed] {
			s.admit(w, block, lo+int(i))
		}
	}
}

// screen lists the rows that get through a gate. It has no branch to mispredict,
// so the loads of many rows are in flight at once.
func (s *Scanner) screen(us, vs []uint32, weights []float64, passed *[1024]uint16) int {
	gates, scale, seed, n := s.gates, s.Scale, s.Seed, 0
	vs, weights = vs[:len(us)], weights[:len(us)]
	for i, u := range us {
		gu, gv := &gates[u], &gates[vs[i]]
		key, lottery := keys(u, vs[i], weights[i]*scale-(float64(gu.price)+float64(gv.price)), seed)
		refused := (int64(key) - int64(min(atomic.LoadUint32(&gu.best), atomic.LoadUint32(&gv.best)))) &
			(int64(lottery) - int64(min(atomic.LoadUint32(&gu.sampled), atomic.LoadUint32(&gv.sampled))))
		passed[n%len(passed)] = uint16(i)
		n += int(refused>>63) + 1
	}
	return n
}

// admit queues a row for the ends whose gates it gets through.
func (s *Scanner) admit(w *worker, block *stream.Block, i int) {
	u, v := block.U[i], block.V[i]
	reduced := block.Weight[i]*s.Scale - (float64(s.gates[u].price) + float64(s.gates[v].price))
	key, lottery := keys(u, v, reduced, s.Seed)
	// An edge that only a set pays for keeps its ticket: the set needs such edges.
	if s.Prices.Sets != nil {
		key, _ = keys(u, v, reduced-s.family.Shared(u, v)*s.Scale, s.Seed)
	}
	capacity := s.Problem.Capacity(block, i)
	for range 2 {
		if g := &s.gates[u]; key >= atomic.LoadUint32(&g.best) || lottery >= atomic.LoadUint32(&g.sampled) {
			stripe := u >> stripeShift % stripes
			w.batches[stripe][w.filled[stripe]] = offer{u, v, key, lottery, block.Weight[i], capacity}
			if w.filled[stripe]++; w.filled[stripe] == batchOffers {
				s.flush(w, stripe)
			}
		}
		u, v = v, u
	}
}

func (s *Scanner) flush(w *worker, stripe uint32) {
	batch := w.batches[stripe][:w.filled[stripe]]
	w.filled[stripe] = 0
	if s.Known != nil {
		batch = s.unknown(w, batch)
	}
	s.locks[stripe].Lock()
	defer s.locks[stripe].Unlock()
	for i := range batch {
		w.touched += s.best.touch(batch[i].at) + s.sampled.touch(batch[i].at)
	}
	for i := range batch {
		o := &batch[i]
		g := &s.gates[o.at]
		if o.key >= atomic.LoadUint32(&g.best) {
			if least := s.best.put(o, o.key); least != 0 {
				atomic.StoreUint32(&g.best, least)
			}
		}
		if o.lottery >= atomic.LoadUint32(&g.sampled) {
			if least := s.sampled.put(o, o.lottery); least != 0 {
				atomic.StoreUint32(&g.sampled, least)
			}
		}
	}
}

// unknown drops the offers of edges that are in the working set.
func (s *Scanner) unknown(w *worker, batch []offer) []offer {
	for i := range batch {
		if first := s.Known.First[batch[i].at]; int(first) < len(s.Known.Arcs) {
			w.touched += uint64(s.Known.Arcs[first].To)
		}
	}
	kept := batch[:0]
	for i := range batch {
		if _, known := s.Known.Find(batch[i].at, batch[i].other); !known {
			kept = append(kept, batch[i])
		}
	}
	return kept
}
