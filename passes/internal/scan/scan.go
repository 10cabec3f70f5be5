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

	"github.com/bmstream/bmstream/passes/internal/parallel"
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
	Seed    uint32

	// Cutoffs, if not nil, are the least reduced weight that each vertex keeps. They
	// go with vertex prices, and with a quota that draws no samples.
	Cutoffs []float64
}

// Vertices are locked in stripes, and a worker gathers offers for each stripe,
// so that a lock is taken rarely and the cache misses of a batch overlap.
const (
	stripes     = 32
	stripeShift = 8
	batchOffers = 256
)

// An offer is a row that got through the gate of vertex at.
type offer struct {
	at, other   uint32
	key, ticket uint32
	weight      float64
	capacity    uint32
}

type worker struct {
	batches [stripes][batchOffers]offer
	filled  [stripes]int
	screen
	heavy          heavyRows
	offers         int                 // so far
	rows           [screenRows]uint16  // that passed
	prices         [screenRows]float64 // of those
	changed, gates [batchOffers]uint32 // vertices, and their new gates
	touched        uint64              // keeps early loads from being optimised away
}

// A Scanner folds rows into the best and the sampled edges of each vertex.
type Scanner struct {
	Request
	prices  []float32 // scaled; nil if all are 0
	family  *state.Laminar
	gates   []uint32
	shelf   shelf
	workers []*worker

	// Where cutoffs leave few rows, keeping the gates up to date costs more than it
	// saves, unless a worker has more offers than expected.
	lightest       float64 // no lighter row is wanted
	expectedOffers int

	locks [stripes]struct {
		sync.Mutex
		_ [56]byte // a cache line each
	}
}

// New returns a scanner for up to workers goroutines, which keeps edges for the
// vertices from lo up to hi.
func New(request Request, lo, hi, workers int) *Scanner {
	b := request.Problem.B
	s := &Scanner{Request: request, gates: make([]uint32, len(b)), workers: make([]*worker, workers)}
	s.family, _ = state.NewLaminar(len(b), request.Prices.Sets)
	s.shelf = newShelf(b, lo, hi, request.Quota, request.Problem.EdgeCapacity == 0)
	if request.Prices.Vertex != nil {
		s.prices = make([]float32, len(b))
		for v, price := range request.Prices.Vertex {
			s.prices[v] = float32(min(price*request.Scale, math.MaxFloat32/4))
		}
	}
	parallel.For(workers, len(b), func(from, to int) {
		for v := from; v < to; v++ {
			key, ticket := uint32(math.MaxUint32), uint32(math.MaxUint32)
			if b[v] > 0 && lo <= v && v < hi {
				if s.Cutoffs != nil {
					s.shelf.cutOff(uint32(v), s.cutoffKey(v))
				}
				key, ticket = s.shelf.least(uint32(v))
			}
			s.gates[v] = s.gate(uint32(v), key, ticket)
		}
	})
	if s.Cutoffs != nil {
		s.lightest = s.lightestWanted()
	}
	if s.lightest > 0 {
		s.expectedOffers = 3 * len(s.shelf.slots) / workers
	}
	// Both are now held in less memory, so a forecast can be freed during the scan.
	s.Prices.Vertex, s.Cutoffs = nil, nil
	return s
}

func (s *Scanner) cutoffKey(v int) uint32 { return keyOf(0, s.Cutoffs[v]*s.Scale) }

// Visit folds in a block. Calls with different worker numbers may overlap.
func (s *Scanner) Visit(workerNumber int, block *stream.Block) {
	w := s.workers[workerNumber]
	if w == nil {
		w = &worker{screen: screen{scale: s.Scale, seed: s.Seed}}
		if s.prices != nil {
			w.scale *= 1 + sumError
		}
		s.workers[workerNumber] = w
	}
	if s.lightest > 0 {
		block = w.heavy.from(block, s.lightest)
	}
	for lo := 0; lo < len(block.U); lo += screenRows {
		hi := min(lo+screenRows, len(block.U))
		w.us, w.vs, w.weights = block.U[lo:hi], block.V[lo:hi], block.Weight[lo:hi]
		w.run(s.gates, s.prices != nil)
		s.admit(w, block, lo, w.us, w.vs, &w.passU)
		s.admit(w, block, lo, w.vs, w.us, &w.passV)
	}
}

// admit queues the rows that passed a gate, for the vertices at that end. Row 0
// of the screen is row lo of block.
func (s *Scanner) admit(w *worker, block *stream.Block, lo int, at, others []uint32, passed *[screenRows / 64]uint64) {
	rows := w.rows[:0]
	for word, set := range passed {
		for ; set != 0; set &= set - 1 {
			rows = append(rows, uint16(64*word+bits.TrailingZeros64(set)))
		}
	}
	prices := w.prices[:len(rows)]
	if s.prices != nil {
		for k, i := range rows {
			prices[k] = float64(s.prices[at[i]]) + float64(s.prices[others[i]])
		}
	}
	for k, i := range rows {
		u, v, weight := at[i], others[i], block.Weight[lo+int(i)]
		if s.shelf.excludes && s.Problem.B[v] == 0 {
			continue
		}
		hash, reduced := pairHash(u, v, s.Seed), weight*s.Scale-prices[k]
		// An edge that only a set pays for gets a ticket too: the set needs such edges.
		ticket := ticketOf(hash, reduced)
		if s.Prices.Sets != nil {
			reduced -= s.family.Shared(u, v) * s.Scale
		}
		stripe := u >> stripeShift % stripes
		o := &w.batches[stripe][uint(w.filled[stripe])%batchOffers]
		o.at, o.other, o.key, o.ticket, o.weight, o.capacity = u, v, keyOf(hash, reduced), ticket, weight, s.Problem.Capacity(block, lo+int(i))
		if w.filled[stripe]++; w.filled[stripe] == batchOffers {
			s.flush(w, stripe)
		}
	}
}

func (s *Scanner) flush(w *worker, stripe uint32) {
	batch := w.batches[stripe][:w.filled[stripe]]
	w.filled[stripe] = 0
	s.locks[stripe].Lock()
	defer s.locks[stripe].Unlock()
	w.touched += s.shelf.touch(batch)
	if s.Known != nil {
		batch = s.unknown(w, s.shelf.contenders(batch))
	}
	changed := w.changed[:0]
	for i := range batch {
		// A file sorted by source offers to one vertex many times in a row.
		if v := batch[i].at; s.shelf.put(&batch[i]) && (len(changed) == 0 || changed[len(changed)-1] != v) {
			changed = append(changed, v)
		}
	}
	if w.offers += len(batch); w.offers < s.expectedOffers {
		return
	}
	for i, v := range changed {
		key, ticket := s.shelf.least(v)
		w.gates[i] = s.gate(v, key, ticket)
	}
	storeGates(s.gates, changed, w.gates[:len(changed)])
}

// unknown drops the offers of edges that are in the working set.
func (s *Scanner) unknown(w *worker, batch []offer) []offer {
	var firsts [batchOffers]uint32
	for i := range batch {
		firsts[i] = s.Known.First[batch[i].at]
	}
	for _, first := range firsts[:len(batch)] {
		if int(first) < len(s.Known.Arcs) {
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
