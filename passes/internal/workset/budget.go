package workset

import (
	"errors"
	"math"
	"runtime"

	"github.com/bmstream/bmstream/passes/internal/incumbent"
	"github.com/bmstream/bmstream/passes/internal/pages"
	"github.com/bmstream/bmstream/passes/internal/parallel"
	"github.com/bmstream/bmstream/passes/internal/scan"
	"github.com/bmstream/bmstream/passes/internal/tactic"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// ErrOutOfMemory ends a run whose matching leaves no room for another scan.
var ErrOutOfMemory = errors.New("no memory is left for a scan")

// The most bytes that any stage of the approach holds at once.
const (
	bytesPerVertex      = 100
	bytesPerEdge        = 54
	bytesPerLimitedEdge = 76 // if edges have capacities of their own

	// The same for the flow, which takes more where an edge can be used twice or has a
	// capacity, and for one population. That has odd sets, and above b = 1 a double cover.
	flowBytesPerVertex   = 150
	flowBytesPerEdge     = 80
	flowBytesPerWideEdge = 96
	oddBytesPerVertex    = 320
	coverBytesPerEdge    = 136
)

const (
	maxSetEdges = math.MaxInt32 // arcs are counted in 32 bits

	// A graph with few vertices and many rows gets larger quotas, which save scans:
	// up to spareSlots in all, and one for every rowsPerSlot.
	spareSlots  = 1 << 18
	rowsPerSlot = 16

	// For flatScans the working set stays within flatRoom times what the first scan
	// wants. Then it may double with each scan.
	flatScans = 8
	flatRoom  = 1.5
)

// wants are the edges that a vertex would keep, given the number that fill it.
type wants struct {
	best, spare    float64 // by key: for each that fills it, and besides
	least          float64 // by key, however few fill it
	sampled, extra float64 // at random, likewise
	drawn          float64 // the share of any spare room that goes to random edges
}

// At b = 1 most come to four edges, which fill a cache line.
var (
	// Without prices, the best edges of all may lead to the same few partners.
	blindWants = wants{best: 1, sampled: 0.3, extra: 2.7}
	// Where all must be matched at least cost, many take their third or fourth best.
	costWants = wants{best: 1, spare: 3, sampled: 0.3, extra: 0.7, drawn: 0.7}
	// A forecast spreads the choices. Among more edges, chance evens out.
	forecastWants = wants{best: 1, spare: 1, least: 4}
	// Few edges escape optimal prices.
	exactWants = wants{best: 0.25, spare: 2, drawn: 0.7}
)

func pricedWants(p state.Progress) wants {
	effort := float64(p.Effort)
	if p.Scans == 0 {
		// After a warm start, one scan has to bring what took the last run several.
		effort++
	}
	return wants{best: 1 + effort/4, spare: 2 + effort*effort, extra: 1 + effort}
}

// A budget sizes the working set.
type budget struct {
	b        []uint32
	vertices *stream.Vertices
	degrees  []uint32 // nil if unknown
	rows     int64
	threads  int
	sides

	// With no degrees, a few times the mean must do until that proves too few.
	guessedDegree int64

	unitsPerEdge float64
	guessedUnits float64 // the same, from the census
	varied       bool    // edges differ in capacity

	firstSlots int64 // that the first scan wants
	leastSlots int64
	ampleSlots int64 // that any scan may have, however few the vertices
	footprint
	maxEdges int64

	memory  int64     // 0 for no limit
	solving footprint // of the solvers, whether or not the run counts on them
}

// A footprint is the bytes that a stage holds for all vertices, and for each edge.
type footprint struct{ vertexBytes, edgeBytes int64 }

func (f footprint) bytes(edges int64) int64 { return f.vertexBytes + edges*f.edgeBytes }

// newBudget counts on the solvers if the problem is signed, or delta is too small for the approach.
func newBudget(source stream.Source, problem state.Problem, delta float64, memory int64, threads int) budget {
	stats := source.Census()
	b := budget{
		b: problem.B, vertices: source.Vertices(), rows: stats.Usable(), threads: threads,
		footprint: footprint{bytesPerVertex * int64(len(problem.B)), bytesPerEdge}, maxEdges: maxSetEdges, memory: memory,
	}
	const timesTheMean = 4
	b.guessedDegree = 2 + timesTheMean*2*b.rows/int64(max(len(b.b), 1))
	if sketch := b.vertices.Outline(); sketch != nil {
		b.degrees = sketch.Degrees
	}
	b.sides = findSides(b.vertices, b.b, b.degrees, b.rows)
	least, most := problem.EdgeCapacity, problem.EdgeCapacity
	if least == 0 {
		least, most = stats.MinCapacity, stats.MaxCapacity
	}
	if least < min(b.mostOther[0], b.mostOther[1]) {
		b.edgeBytes = bytesPerLimitedEdge
	}
	b.solving = solverFootprint(b.vertices, max(b.mostOther[0], b.mostOther[1]))
	if incumbent.IsSigned(stats, problem) || delta < leastDelta {
		b.footprint = b.solving
	}
	b.unitsPerEdge, b.varied = max(math.Sqrt(float64(least)*float64(most)), 1), least < most
	b.guessedUnits = b.unitsPerEdge
	if memory > 0 {
		b.maxEdges = min(b.maxEdges, (memory-b.vertexBytes)/b.edgeBytes)
	}
	n := int64(len(b.b))
	b.ampleSlots = min(spareSlots, min(b.rows, n*n/2)/rowsPerSlot)
	b.leastSlots, b.firstSlots = b.fill(nil, wants{}, 0, 0), max(b.fill(nil, blindWants, 1, 0), b.ampleSlots)
	return b
}

// learnFrom corrects the guess where most edges have far less than the largest capacity.
func (b *budget) learnFrom(matching []state.Match) {
	if !b.varied || len(matching) == 0 {
		return
	}
	var units int64
	for _, match := range matching {
		units += int64(match.Count)
	}
	b.unitsPerEdge = min(b.guessedUnits, float64(units)/float64(len(matching)))
}

func solverFootprint(vertices *stream.Vertices, mostB uint32) footprint {
	n := int64(vertices.Len())
	switch {
	case vertices.TwoSided() && mostB <= 1:
		return footprint{flowBytesPerVertex * n, flowBytesPerEdge}
	case vertices.TwoSided():
		return footprint{flowBytesPerVertex * n, flowBytesPerWideEdge}
	case mostB <= 1:
		return footprint{oddBytesPerVertex * n, flowBytesPerEdge}
	}
	return footprint{oddBytesPerVertex * n, coverBytesPerEdge}
}

// solversFit reports whether the solvers have the memory for some edges.
func (b *budget) solversFit(edges int64) bool {
	return b.memory == 0 || b.solving.bytes(edges) <= b.memory
}

const (
	// The solvers take all of their footprint only on a graph that is one component.
	usualShare = 0.8

	// Up to smallBytes an estimate errs on the high side, as that costs nothing.
	smallBytes = 8 << 20
)

// MemoryNeeded returns the least memory in which a run at some delta works, and about what it
// takes when it is not held back.
func MemoryNeeded(source stream.Source, problem state.Problem, delta float64) (least, usual int64) {
	b := newBudget(source, problem, delta, 0, runtime.GOMAXPROCS(0))
	// The least quotas, and beside them a matching with an edge for every two vertices.
	leastEdges := b.leastSlots + min(int64(len(problem.B)/2), b.rows)
	if delta < leastDelta {
		// A proof of the optimum needs all the edges that hold up its prices at once.
		leastEdges = max(leastEdges, min(b.fill(nil, blindWants, 1, 0), b.leastSlots+b.rows))
	}
	edges := min(b.room(state.Progress{}), b.firstSlots+b.rows)
	small := max(min(b.bytes(edges), smallBytes), b.bytes(leastEdges))
	if b.isUser == nil {
		// In one population most edges take a slot at each end.
		edges = min(edges, b.firstSlots/2)
	}
	if b.footprint != b.solving && b.rows > fewRows {
		return b.bytes(leastEdges), max(b.bytes(edges), small)
	}
	// A run holds every edge where it can, and mostly has to for the most uses or the optimum.
	growth := b.leastGrowth()
	if problem.FillMost || delta < leastDelta {
		growth = firstGrowth
	}
	if b.allFit(growth) {
		edges = b.rows
	}
	return b.bytes(leastEdges), max(int64(usualShare*float64(b.solving.bytes(edges))), small)
}

// leastGrowth is how often the first working set may double, if it then holds every edge. That
// pays where b = 1 in one population, as the blossom algorithm does all its work again in each pass.
func (b *budget) leastGrowth() int {
	if !b.vertices.TwoSided() && b.mostOther[0] == 1 {
		return firstGrowth
	}
	return 0
}

// filling is about how many edges fill a positive b. Without edge capacities that
// is one, since a vertex keeps no edge to a much smaller b.
func (b *budget) filling(capacity uint32) float64 {
	if units := float64(capacity); units > b.unitsPerEdge {
		return units / b.unitsPerEdge
	}
	return 1
}

// fill works out the quotas for a multiple of w, stores them unless quotas is nil,
// and returns their slots.
func (b *budget) fill(quotas []scan.Quota, w wants, multiple float64, effort int) (slots int64) {
	return parallel.Sum(b.threads, len(b.b), func(lo, hi int) (slots int64) {
		for v := lo; v < hi; v++ {
			quota := b.quota(v, w, multiple, effort)
			if slots += int64(quota.Slots()); quotas != nil {
				quotas[v] = quota
			}
		}
		return slots
	})
}

// quota rounds up for a part of the vertices, so that any multiple is met on average.
func (b *budget) quota(v int, w wants, multiple float64, effort int) scan.Quota {
	if b.b[v] == 0 || !scan.Offered(b.b[v], b.mostOther[b.vertices.Side(uint32(v))]) {
		return scan.Quota{}
	}
	if effort == 0 && b.isUser != nil && !scan.Offered(b.b[v], b.mostUserB) && !b.isUser(v) {
		// It is taken for an item, and keeps an edge only in case that is wrong.
		return scan.Quota{Best: 1}
	}
	// A list with room to spare shows that it has every edge.
	most := min(b.guessedDegree<<(2*effort), int64(len(b.b)))
	if b.degrees != nil {
		most = int64(b.degrees[v]) + 1
	}
	most = min(most, maxSetEdges/4)
	const golden = 0x9e3779b9
	filling, dither := b.filling(b.b[v]), float64(uint32(v)*golden)/(1<<32)
	byKey := float64(w.best*filling) + w.spare
	if byKey < w.least {
		byKey = w.least
	}
	best := max(int64(float64(multiple*byKey)+dither), 1)
	all := max(int64(float64(multiple*(byKey+float64(w.sampled*filling)+w.extra))+dither), best)
	if all+1 >= most && multiple > 0 {
		return scan.Quota{Best: uint32(most)}
	}
	return scan.Quota{Best: uint32(best), Sampled: uint32(all - best)}
}

// room is the most edges in the working set after the next scan.
func (b *budget) room(p state.Progress) int64 {
	first := int64(flatRoom*float64(b.firstSlots)) + spareSlots
	return min(first<<min(max(p.Scans+1-flatScans, p.Growth), maxEffort), b.maxEdges)
}

// quotas returns the quotas nearest to w whose finds fit beside the held edges.
func (b *budget) quotas(w wants, held int64, p state.Progress) ([]scan.Quota, error) {
	room := b.freeRoom(held, p)
	if room < b.leastSlots {
		return nil, ErrOutOfMemory
	}
	quotas, multiple := pages.Make[scan.Quota](len(b.b)), 1.0
	slots := b.fill(quotas, w, multiple, p.Effort)
	if ample := min(b.ampleSlots, room); 0 < slots && slots < ample {
		multiple = float64(ample) / float64(slots)
		if w.drawn > 0 && tactic.Draw.On() {
			// In a dense graph, the best edges of all lead to the same few partners.
			drawn := w.drawn * (multiple - 1)
			multiple -= drawn
			w.extra += drawn * (w.best + w.spare + w.sampled + w.extra) / multiple
		}
		slots = b.fill(quotas, w, multiple, p.Effort)
	}
	// Some quotas are at their least or most, so each step aims a little lower.
	const step = 0.95
	for ; slots > room; slots = b.fill(quotas, w, multiple, p.Effort) {
		if multiple *= step * float64(room) / float64(slots); multiple*stream.MaxCapacity < 1 {
			multiple = 0
		}
	}
	return quotas, nil
}

// freeRoom is the most slots for the next scan. A matching that outgrows the room takes
// more, if there is memory.
func (b *budget) freeRoom(held int64, p state.Progress) int64 {
	return min(max(b.room(p)-held, b.firstSlots/2, b.leastSlots), b.maxEdges-held)
}

// allFit reports whether the working set has room for every row after some doublings.
func (b *budget) allFit(growth int) bool {
	return b.rows <= b.room(state.Progress{Growth: growth}) && b.solversFit(b.rows)
}

// boundaryRoom is the most edges that the boundaries of odd sets may list, or 0 for any number.
// The best certificate and the last prices may each have as many.
func (b *budget) boundaryRoom(held int64) int64 {
	const bytesPerListing = 3 * 8
	if b.maxEdges == maxSetEdges {
		return 0
	}
	return max((b.maxEdges-held)*b.edgeBytes/bytesPerListing, 2*held, 1)
}

// isDense reports whether the vertices are so few for the rows that each keeps more than it wants.
func (b *budget) isDense() bool { return b.firstSlots == b.ampleSlots }

// keep is the most edges that stay in the working set from one pass to the next.
func (b *budget) keep(p state.Progress) int64 { return min(b.room(p)/2, b.room(p)-b.leastSlots) }

// binds reports whether the memory limit is what sizes the working set.
func (b *budget) binds(p state.Progress) bool { return b.room(p) == b.maxEdges }
