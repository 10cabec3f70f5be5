// Package scan is the oracle of the working-set method: one pass that finds, at
// each vertex, the new edges that are most worth having under the current prices.
//
// What it finds depends only on the set of rows, not on their order or on the
// number of threads. Scanning the finds of several scans gives what one scan of
// all their rows would, which is how shards merge.
package scan

import (
	"math"
	"sync"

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
	passed  passedEnds
	touched uint64 // keeps early loads from being optimised away
}

// A Scanner folds rows into the best and the sampled edges of each vertex.
type Scanner struct {
	Request
	prices  []float32 // scaled; nil if all are 0
	family  *state.Laminar
	gates   []uint32
	shelf   shelf
	workers []*worker
	locks   [stripes]struct {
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
	for v := range b {
		if b[v] == 0 || v < lo || v >= hi {
			s.gates[v] = s.gate(uint32(v), math.MaxUint32, math.MaxUint32)
		} else {
			s.gates[v] = s.gate(uint32(v), 0, 0)
		}
	}
	return s
}

// Visit folds in a block. Calls with different worker numbers may overlap.
func (s *Scanner) Visit(workerNumber int, block *stream.Block) {
	w := s.workers[workerNumber]
	if w == nil {
		w = new(worker)
		s.workers[workerNumber] = w
	}
	screen := s.screenPriced
	if s.prices == nil {
		screen = s.screenFree
	}
	for lo := 0; lo < len(block.U); lo += screenRows {
		hi := min(lo+screenRows, len(block.U))
		us, vs := block.U[lo:hi], block.V[lo:hi]
		passed := w.passed[:screen(us, vs, block.Weight[lo:hi], &w.passed)]
		if s.prices != nil {
			for _, end := range passed {
				w.touched += uint64(math.Float32bits(s.prices[us[end/2]]) ^ math.Float32bits(s.prices[vs[end/2]]))
			}
		}
		for _, end := range passed {
			s.admit(w, block, lo+int(end/2), uint32(end%2))
		}
	}
}

// admit queues row i for one of its ends: U if side is 0, and otherwise V.
func (s *Scanner) admit(w *worker, block *stream.Block, i int, side uint32) {
	u, v := block.U[i], block.V[i]
	swap := (u ^ v) & -side
	u, v = u^swap, v^swap
	if s.shelf.excludes && s.Problem.B[v] == 0 {
		return
	}
	hash, reduced := pairHash(u, v, s.Seed), block.Weight[i]*s.Scale
	if s.prices != nil {
		reduced -= float64(s.prices[u]) + float64(s.prices[v])
	}
	// An edge that only a set pays for gets a ticket too: the set needs such edges.
	ticket := ticketOf(hash, reduced)
	if s.Prices.Sets != nil {
		reduced -= s.family.Shared(u, v) * s.Scale
	}
	stripe := u >> stripeShift % stripes
	o := &w.batches[stripe][w.filled[stripe]%batchOffers]
	o.at, o.other, o.key, o.ticket, o.weight, o.capacity = u, v, keyOf(hash, reduced), ticket, block.Weight[i], s.Problem.Capacity(block, i)
	if w.filled[stripe]++; w.filled[stripe] == batchOffers {
		s.flush(w, stripe)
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
	for i := range batch {
		s.shelf.put(&batch[i])
	}
	s.tighten(batch)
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
