// Package scan is the oracle of the working-set method: one pass in which each
// vertex keeps the edges that exceed their prices by most.
//
// An edge is offered to both ends if their b are alike, and otherwise only to the
// end with the smaller b. So an item that thousands of users want keeps nothing.
//
// What a scan finds depends only on the set of rows, not on their order or on the
// number of threads. Scanning the finds of several scans gives what one scan of
// all their rows would, which is how shards merge.
//
// Most rows cost one comparison with two prices. Memory is that of the request's quotas.
package scan

import (
	"math"
	"math/bits"
	"slices"
	"sync"

	"github.com/bmstream/bmstream/passes/internal/order"
	"github.com/bmstream/bmstream/passes/internal/pages"
	"github.com/bmstream/bmstream/passes/internal/parallel"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// A Request describes a pass. An edge's key is its weight, raised at random by up
// to the share Noise of its size and of Tie, less its prices. Under Minimize the
// weight is minus the row's. Forbidden pairs are passed over.
type Request struct {
	Problem state.Problem // resolved
	Prices  state.Prices  // the sets are laminar; nil vertex prices are all 0

	Quotas []Quota // of each vertex

	// All keeps every edge, and needs no quotas or prices. Its memory follows the rows.
	All bool

	// Known edges, sorted by pair, are passed over. That takes a search for each offer,
	// and pays where the quotas are too small to find them again beside new ones.
	Known []state.Edge

	// Only, if not nil, has the sorted pairs that are not passed over.
	Only []state.Pair

	// Cutoffs, if not nil, are the least key of each vertex's best edges, times Scale.
	Cutoffs []float32

	// Degrees, if not nil, estimate how many rows are in each vertex's draw. It then
	// passes over the hashes that are unlikely to win.
	Degrees []uint32

	// Noise spreads the choices among edges that the prices cannot yet tell apart.
	// Without it all vertices would keep the same few underpriced partners.
	Noise float64
	Tie   float64 // so that weights of 0 get noise too
	Seed  uint32

	Signed  bool // weights or prices may be negative
	DrawAll bool // samples are drawn whatever their keys

	// Exact ranks first the edges that the prices do not cover, by a test that rounding
	// cannot fool. It goes with prices, no noise and no positive cutoff.
	Exact bool

	Scale float64 // from arith.Scale

	// Clamp ranks every weight below -1/Scale as that one. It can only raise a key, so the
	// floors stay true.
	Clamp bool
}

// alike is the largest ratio of the b of two ends that both keep an edge. It is
// also the most edges without a capacity that it takes to fill a vertex.
const alike = 3

// Offered reports whether a vertex with capacity b is offered its edges to one
// with capacity other.
func Offered(b, other uint32) bool { return uint64(b) <= alike*uint64(other) }

// Vertices are locked in stripes, and a worker gathers offers for each stripe,
// so that a lock is taken rarely and the cache misses of a batch overlap.
const (
	stripes     = 32
	stripeShift = 5
	batchOffers = 256
)

// An offer is a row that reached the threshold of vertex at.
type offer struct {
	slot
	at, capacity uint32
}

type worker struct {
	prefilter
	heavy   heavyRows
	clamped [prefilterRows]float64
	batches [stripes][batchOffers]offer
	filled  [stripes]int
	scratch scratch
	loaded  uint64 // keeps early loads from being optimised away
}

// A Scanner folds rows into the best edges of each vertex.
type Scanner struct {
	Request
	vertices   []vertex
	family     *state.Laminar
	skipped    *skipList // nil if no pair is passed over
	sign       float64
	leastDrawn uint32
	lists      lists
	workers    []*worker
	lightest   float64 // no lighter row is wanted

	// These serve a request for all edges.
	piles    []pile
	all      *subgraph.Graph
	lo, hi   int
	hasZeroB bool

	leastB, mostB uint32 // of the vertices that have any
	mostKeeperB   uint32 // of those with a quota

	locks [stripes]struct {
		sync.Mutex
		_ [56]byte // a cache line each
	}
}

// New returns a scanner for up to workers goroutines, which keeps edges for the
// vertices from lo up to hi.
func New(request Request, lo, hi, workers int) *Scanner {
	b := request.Problem.B
	s := &Scanner{Request: request, workers: make([]*worker, workers), leastB: math.MaxUint32}
	s.family, _ = state.NewLaminar(len(b), request.Prices.Sets)
	s.skipped, s.sign, s.leastDrawn = newSkipList(&request), 1, zeroKey
	if request.Problem.Minimize {
		s.sign = -1
	}
	if request.All {
		s.piles, s.lo, s.hi, s.hasZeroB = make([]pile, workers), lo, hi, slices.Contains(b, 0)
		for _, capacity := range b {
			s.leastB, s.mostKeeperB = min(s.leastB-1, capacity-1)+1, max(s.mostKeeperB, capacity)
		}
		return s
	}
	s.vertices = pages.Make[vertex](len(b))
	if request.DrawAll {
		// This leaves out only the edges to a vertex with no capacity.
		s.leastDrawn = noCutoff
	}
	s.lists = newLists(request.Quotas, lo, hi, request.Problem.EdgeCapacity == 0)
	for v, quota := range request.Quotas {
		s.leastB, s.mostB = min(s.leastB-1, b[v]-1)+1, max(s.mostB, b[v])
		if quota.Best > 0 {
			s.mostKeeperB = max(s.mostKeeperB, b[v])
		}
	}
	common := commonPartOf(request.Prices.Sets, len(b))
	parallel.For(workers, len(b), func(from, to int) {
		for v := from; v < to; v++ {
			vertex := &s.vertices[v]
			if b[v] == 0 {
				vertex.price = float32(math.Inf(1))
			} else if request.Prices.Vertex != nil {
				vertex.price = s.shortPrice(uint32(v), common)
			}
			if vertex.threshold = noBest | noSamples; lo <= v && v < hi {
				vertex.threshold = request.threshold(v)
			}
		}
	})
	if request.Cutoffs != nil && !request.Signed {
		s.lightest = s.lightestWanted()
	}
	// These are now held in less memory.
	if s.Cutoffs, s.Quotas, s.Degrees = nil, nil, nil; !s.Exact {
		s.Prices.Vertex = nil
	}
	return s
}

// sampleMargin is how many rows are let into the draw for each that is wanted.
const sampleMargin = 1.5

// threshold is where the threshold of a vertex starts.
func (r *Request) threshold(v int) uint32 {
	quota, best, sample := r.Quotas[v], uint32(noCutoff), uint32(0)
	if quota.Best == 0 {
		best = noBest
	} else if r.Cutoffs != nil {
		best = max(order.Of(r.Cutoffs[v])&^sampleMask, noCutoff)
	}
	if quota.Sampled == 0 {
		sample = noSamples
	} else if r.Degrees != nil {
		sample = uint32(noSamples * max(1-sampleMargin*float64(quota.Sampled)/float64(r.Degrees[v]), 0))
	}
	return best | sample
}

// Visit folds in a block. Calls with different worker numbers may overlap.
func (s *Scanner) Visit(workerNumber int, block *stream.Block) {
	if s.All {
		s.pileUp(&s.piles[workerNumber], block)
		return
	}
	w := s.workers[workerNumber]
	if w == nil {
		w = &worker{prefilter: prefilter{
			vertices: s.vertices, scale: s.sign * s.Scale, seed: s.Seed, leastDrawn: s.leastDrawn & zeroKey,
			noise: float32(s.Noise / (1 << noiseBits)), tie: float32(s.Tie * s.Scale),
		}}
		s.workers[workerNumber] = w
	}
	if s.lightest > 0 {
		block = w.heavy.from(block, s.lightest)
	}
	for lo := 0; lo < len(block.U); lo += prefilterRows {
		hi := min(lo+prefilterRows, len(block.U))
		w.us, w.vs, w.weights = block.U[lo:hi], block.V[lo:hi], block.Weight[lo:hi]
		if s.Clamp {
			for i, weight := range w.weights {
				w.clamped[i] = s.sign * s.ranked(s.sign*weight)
			}
			w.weights = w.clamped[:hi-lo]
		}
		w.run()
		w.weights = block.Weight[lo:hi]
		var capacities []uint32
		if s.lists.capacities != nil {
			capacities = block.Capacity[lo:hi]
		}
		s.queue(w, w.us, w.vs, capacities, &w.passU)
		s.queue(w, w.vs, w.us, capacities, &w.passV)
	}
}

// ranked is the weight that a key is made from.
func (r *Request) ranked(weight float64) float64 {
	if r.Clamp {
		return max(weight, -1/r.Scale)
	}
	return weight
}

// queue makes offers of the rows that passed the prefilter at one end.
func (s *Scanner) queue(w *worker, at, others, capacities []uint32, passed *[prefilterRows / 64]uint64) {
	b, weights := s.Problem.B, w.weights
	choosy, sets := !Offered(s.mostKeeperB, s.leastB), len(s.Prices.Sets) > 0
	for word, set := range passed {
		for ; set != 0; set &= set - 1 {
			i := 64*word + bits.TrailingZeros64(set)
			u, v, key := at[i], others[i], w.keys[i%prefilterRows]
			if choosy && !Offered(b[u], b[v]) {
				continue
			}
			// Adding 0 turns a cost of 0 into a weight of 0, not -0.
			weight := float64(s.sign*weights[i]) + 0
			if s.Exact {
				key = s.exactKey(u, v, s.ranked(weight))
			} else if sets {
				key = order.Of(float32(float64(order.Float(key)) - float64(s.family.Shared(u, v)*s.Scale*(1-keyError))))
			}
			stripe := u >> stripeShift % stripes
			o := &w.batches[stripe][uint(w.filled[stripe])%batchOffers]
			o.slot, o.at = newSlot(key, v, weight), u
			if capacities != nil {
				o.capacity = capacities[i]
			}
			if w.filled[stripe]++; w.filled[stripe] == batchOffers {
				s.flush(w, stripe)
			}
		}
	}
}

// lock spins for as long as a few batches take, which costs less than going to sleep.
func lock(mutex *sync.Mutex) {
	const tries = 64 * batchOffers
	for range tries {
		if mutex.TryLock() {
			return
		}
	}
	mutex.Lock()
}

func (s *Scanner) flush(w *worker, stripe uint32) {
	batch := w.batches[stripe][:w.filled[stripe]]
	w.filled[stripe] = 0
	lock(&s.locks[stripe].Mutex)
	defer s.locks[stripe].Unlock()
	w.loaded += s.lists.prefetch(batch, s.vertices)
	for i := range batch {
		o := &batch[i]
		at := &s.vertices[o.at]
		threshold, hash := at.threshold, pairHash(o.at, o.other(), s.Seed)
		best, sampled := admitsBest(threshold, o.high()), admitsSample(threshold, o.high(), hash, s.leastDrawn)
		if s.skipped != nil && (best || sampled) && s.skipped.has(o.at, o.other()) {
			continue
		}
		if best {
			threshold = raisedBest(threshold, s.lists.put(2*o.at, o.slot, o.capacity, &w.scratch))
		}
		if sampled {
			least := s.lists.put(2*o.at+1, newSlot(hash|1, o.other(), o.weight), o.capacity, &w.scratch)
			threshold = max(threshold, threshold&^sampleMask|least>>(32-sampleBits))
		}
		if threshold != at.threshold {
			storeThreshold(&at.threshold, threshold)
		}
	}
}

func raisedBest(threshold, least uint32) uint32 {
	return max(threshold, least&^sampleMask|threshold&sampleMask)
}

// Settle ends the visits.
func (s *Scanner) Settle(threads int) {
	for _, w := range s.workers {
		for stripe := range uint32(stripes) {
			if w != nil {
				s.flush(w, stripe)
			}
		}
	}
	s.workers, s.family, s.skipped = nil, nil, nil
	if s.All {
		s.all = s.sortPiles(threads)
	}
	if s.lists.filled == nil {
		return
	}
	parallel.For(threads, len(s.vertices), func(lo, hi int) {
		var scratch scratch
		for v := uint32(lo); v < uint32(hi); v++ {
			s.vertices[v].threshold = raisedBest(s.vertices[v].threshold, s.lists.settle(2*v, &scratch))
			s.lists.settle(2*v+1, &scratch)
		}
	})
}

// Rows returns what a settled scanner keeps for the vertices from lo up to hi.
func (s *Scanner) Rows(lo, hi int) *stream.Block {
	if s.All {
		return s.allRows(lo, hi)
	}
	var rows stream.Block
	for v := uint32(lo); v < uint32(hi); v++ {
		slots, from := s.lists.of(v)
		for i, held := range slots {
			if held.rank != 0 {
				rows.U, rows.V, rows.Weight = append(rows.U, v), append(rows.V, held.other()), append(rows.Weight, float64(s.sign*held.weight)+0)
				if s.lists.capacities != nil {
					rows.Capacity = append(rows.Capacity, s.lists.capacities[int(from)+i])
				}
			}
		}
	}
	return &rows
}
