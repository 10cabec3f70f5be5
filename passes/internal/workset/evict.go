package workset

import (
	"math"

	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/state"
)

// usefulAmount is the least amount of an edge that has a chance of being used.
// Each rise in effort lowers it tenfold.
const usefulAmount = 1e-4

// Amounts are ranked in classes, sixteen to a doubling.
const (
	classShift = 19
	classes    = 1 << (31 - classShift)
	mustStay   = math.MaxFloat32
)

func classOf(amount float32) uint32 { return math.Float32bits(amount) >> classShift % classes }

func (p *pass) leastUseful() float32 {
	if p.refines() {
		return 0
	}
	return float32(usefulAmount * math.Pow10(-p.progress.Effort))
}

// evict cuts the working set down to its useful edges, or as many of those as there
// is room for. The matching and the sets' boundaries stay. An evicted edge is not
// lost: the next scan treats it like any other.
func (p *pass) evict() {
	if p.progress.ExactSolves > 0 {
		if !p.makesRoom() {
			return
		}
		p.rankByTightness()
	}
	p.cutBack(p.prices.Sets)
}

// cutBack evicts by the amounts, which it overwrites.
func (p *pass) cutBack(sets []state.OddSet) {
	merit := p.amounts
	pin := func(counts []uint32) {
		for e, count := range counts {
			merit[e] = math.Float32frombits(max(math.Float32bits(merit[e]), min(count, 1)*math.Float32bits(mustStay)))
		}
	}
	if pin(p.counts); p.Signed {
		pin(p.set.Counts(p.Best.Matching))
	}
	for _, set := range sets {
		for e := range p.set.FindAll(set.Boundary) {
			merit[e] = mustStay
		}
	}
	lowest := classOf(p.leastUseful())
	if room := p.budget.keep(p.progress); p.held() > room {
		var sizes [classes]int64
		for _, amount := range merit {
			sizes[classOf(amount)]++
		}
		class := classOf(mustStay)
		for total := sizes[class]; class > lowest && total+sizes[class-1] <= room; class-- {
			total += sizes[class-1]
		}
		lowest = class
	}
	kept := p.set.Select(func(e int) bool { return classOf(merit[e]) >= lowest })
	if len(kept) < len(merit) {
		p.set, p.amounts, p.counts, p.floors = p.set.Part(kept), subgraph.Pick(p.Threads, merit, kept), nil, nil
	}
}
