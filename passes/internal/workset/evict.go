package workset

import (
	"math"

	proof "github.com/bmstream/bmstream/passes/internal/exact"
	"github.com/bmstream/bmstream/passes/internal/parallel"
	"github.com/bmstream/bmstream/state"
)

// usefulAmount is the least amount of an edge that has a chance of being used.
// Each rise in effort lowers it tenfold.
const usefulAmount = 1e-4

// Merits are ranked in classes, sixteen to a doubling.
const (
	classShift = 19
	classes    = 1 << (31 - classShift)
	mustStay   = math.MaxFloat32
)

func classOf(merit float32) uint32 { return math.Float32bits(merit) >> classShift % classes }

func (p *pass) leastUseful() float32 { return float32(usefulAmount * math.Pow10(-p.progress.Effort)) }

// evict cuts the working set down to the edges that are likeliest to be used. An evicted
// edge is not lost: the next scan treats it like any other.
func (p *pass) evict() {
	switch {
	case p.amounts != nil:
		p.keepBest(p.amounts, p.leastUseful(), p.prices.Sets)
	case p.phase == sample:
		p.keepBest(make([]float32, p.held()), mustStay, nil)
	case !p.mustMakeRoom():
	case p.shortage.Vertex != nil:
		p.keepBest(p.meritsInShortage(), 0, p.shortage.Sets)
	default:
		p.keepBest(p.meritsByTightness(), 0, p.prices.Sets)
	}
}

// mustMakeRoom reports whether to evict after a solve. Doing so only after a gain
// keeps the same working set from coming back, so the scans come to an end. If
// memory forces it at other times, that counts as a stall.
func (p *pass) mustMakeRoom() bool {
	room, binds := p.budget.room(p.progress), p.budget.binds(p.progress)
	if binds {
		room -= p.budget.leastSlots
	}
	switch crowded := p.held() > room; {
	case p.improved:
		p.progress.Stalls = 0
		return crowded || p.held() > p.budget.keep(p.progress) && !p.isSmall() && (binds || p.shortage.Vertex == nil)
	case crowded && binds:
		p.progress.Stalls++
		return true
	}
	return false
}

// Edges within tightShare of their weights count as tight.
const tightShare = 0x1p-24

// dither, from 1 to 2, gives the edges of one kind various ranks, so that a part of them can stay.
func dither(e int) float32 { return 2 - float32(e*37%256)/256 }

// meritsByTightness ranks the edges by how near each is to being used.
func (p *pass) meritsByTightness() []float32 {
	merits := make([]float32, p.held())
	family, _ := state.NewLaminar(len(p.Problem.B), p.prices.Sets)
	parallel.For(p.Threads, len(merits), func(lo, hi int) {
		for e := lo; e < hi; e++ {
			edge := &p.set.Edges[e]
			paid := p.prices.Vertex[edge.U] + p.prices.Vertex[edge.V] + family.Shared(edge.U, edge.V)
			size := edge.Weight
			if p.Signed {
				size = math.Abs(size) + p.size()
			}
			merits[e] = dither(e) * float32(tightShare/(tightShare+math.Abs(paid-edge.Weight)/size))
		}
	})
	// The prices lie on the grid of the weights, so that must not get coarser.
	_, finest := proof.GridOf(p.set, nil, p.Largest())
	merits[finest] = mustStay
	return merits
}

// meritsInShortage ranks first the edges that hold up the shortage's prices.
func (p *pass) meritsInShortage() []float32 {
	merits, prices := make([]float32, p.held()), p.shortage.Spread()
	for e, edge := range p.set.Edges {
		merits[e] = dither(e)
		if prices[edge.U]+prices[edge.V] > 0 {
			merits[e] /= 4
		} else if prices[edge.U] == 0 {
			merits[e] /= 2
		}
	}
	return merits
}

// keepBest keeps the edges of at least some merit, or as many of those as there is room
// for. The matchings and the sets' boundaries stay. It overwrites the merits.
func (p *pass) keepBest(merits []float32, least float32, sets []state.OddSet) {
	pin := func(counts []uint32) {
		for e, count := range counts {
			merits[e] = math.Float32frombits(max(math.Float32bits(merits[e]), min(count, 1)*math.Float32bits(mustStay)))
		}
	}
	pin(p.counts)
	pin(p.pinned)
	if p.amounts == nil {
		pin(p.set.Counts(p.Best.Matching))
	}
	for _, set := range sets {
		for e := range p.set.FindAll(set.Boundary) {
			merits[e] = mustStay
		}
	}
	lowest := classOf(least)
	if room := p.budget.keep(p.progress); p.held() > room {
		var sizes [classes]int64
		for _, merit := range merits {
			sizes[classOf(merit)]++
		}
		class := classOf(mustStay)
		for total := sizes[class]; class > lowest && total+sizes[class-1] <= room; class-- {
			total += sizes[class-1]
		}
		lowest = class
	}
	if kept := p.set.Select(func(e int) bool { return classOf(merits[e]) >= lowest }); len(kept) < len(merits) {
		p.set = p.set.Part(kept)
	}
}
