package workset

import (
	"errors"
	"math"

	"github.com/bmstream/bmstream/passes/internal/scan"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// ErrOutOfMemory ends a run whose matching leaves no room for another scan.
var ErrOutOfMemory = errors.New("no memory is left for a scan")

// The most bytes that any stage holds at once.
const (
	bytesPerVertex      = 100
	bytesPerEdge        = 54
	bytesPerLimitedEdge = 76 // if edges have capacities of their own
)

const (
	maxSetEdges = math.MaxInt32 // arcs are counted in 32 bits
	flatScans   = 5
	keptPercent = 27
	spareEdges  = 1 << 19
)

// A budget sizes the working set.
type budget struct {
	vertices     map[uint32]int64 // how many have each positive b
	rows         int64
	edgesPerUnit float64 // that it takes to fill a unit of b
	guessed      float64 // the same, from the census
	varied       bool    // edges differ in capacity
	vertexBytes  int64
	edgeBytes    int64
	maxEdges     int64
}

func newBudget(problem state.Problem, census stream.Census, memory int64) budget {
	b := budget{vertices: map[uint32]int64{}, rows: census.Usable(), edgeBytes: bytesPerEdge, maxEdges: maxSetEdges}
	b.vertexBytes = bytesPerVertex * int64(len(problem.B))
	var units, vertices int64
	var largest uint32
	for from, to := 0, 0; from < len(problem.B); from = to {
		for to < len(problem.B) && problem.B[to] == problem.B[from] {
			to++
		}
		if capacity, run := problem.B[from], int64(to-from); capacity > 0 {
			b.vertices[capacity] += run
			units, vertices, largest = units+run*int64(capacity), vertices+run, max(largest, capacity)
		}
	}
	least, most := problem.EdgeCapacity, problem.EdgeCapacity
	if least == 0 {
		least, most = census.MinCapacity, census.MaxCapacity
	}
	if least < largest {
		b.edgeBytes = bytesPerLimitedEdge
	}
	// An edge takes no more than the mean b, so without edge capacities the
	// quotas add up to O(n) whatever b is.
	typical := math.Sqrt(float64(least) * float64(most))
	b.guessed = 1 / max(1, min(typical, float64(units)/float64(max(vertices, 1))))
	b.edgesPerUnit, b.varied = b.guessed, least < most
	if memory > 0 {
		b.maxEdges = min(b.maxEdges, (memory-b.vertexBytes)/b.edgeBytes)
	}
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
	b.edgesPerUnit = max(b.guessed, float64(len(matching))/float64(units))
}

// MemoryNeeded returns the least memory in which a pass can run, and about what
// a run takes when it is not held back.
func MemoryNeeded(problem state.Problem, census stream.Census) (least, ample int64) {
	b := newBudget(problem, census, 0)
	// The least quota, and beside it a matching with an edge for every two vertices.
	leastEdges := b.slots(scan.Quota{}) + min(int64(len(problem.B)/2), b.rows)
	ampleEdges := min(b.room(state.Progress{}), b.slots(b.wanted(state.Progress{Scans: 1}))+b.rows)
	return b.vertexBytes + leastEdges*b.edgeBytes, b.vertexBytes + ampleEdges*b.edgeBytes
}

// slots is the memory that a scan under a quota leads to, counted in edges. In a
// sparse graph the slots stay empty, but a row may be held at both its ends.
func (b *budget) slots(quota scan.Quota) int64 {
	var total, reserved int64
	for capacity, count := range b.vertices {
		total += count * int64(quota.Best(capacity)+quota.Sampled(capacity))
		reserved += count * int64(quota.Reserved(capacity))
	}
	return min(total, 2*b.rows+reserved/4)
}

// wanted is the quota of a pass if memory is no object. Samples count for more
// once the first pass has not been enough.
func (b *budget) wanted(p state.Progress) scan.Quota {
	quota := scan.Quota{EdgesPerUnit: b.edgesPerUnit * (1 + float64(p.Effort)/4), Spare: 2 + p.Effort*p.Effort, Samples: 0.7}
	switch {
	case p == state.Progress{}:
		quota.Samples = 0.32
	case p.Scans == 0:
		// Under a warm start's prices few edges are in the draw.
		quota.Spare, quota.Samples = 5, 0.2
	}
	return quota
}

// room is the most edges in the working set after the next scan. For some passes
// it is little more than the first one needs, so that memory is flat.
func (b *budget) room(p state.Progress) int64 {
	first := b.slots(b.wanted(state.Progress{}))
	return min((first+first/4+spareEdges)<<min(max(p.Scans+1-flatScans, 0), maxEffort), b.maxEdges)
}

// quota returns the largest quota, up to the one wanted, whose finds fit beside
// the known edges.
func (b *budget) quota(known *state.WorkingSet, p state.Progress) (scan.Quota, error) {
	room := b.room(p)
	if known != nil {
		// A matching that outgrows the room takes more, if there is memory.
		held := int64(len(known.Edges))
		room = min(max(room-held, b.slots(scan.Quota{})), b.maxEdges-held)
	}
	return b.fitting(room, p)
}

func (b *budget) fitting(room int64, p state.Progress) (scan.Quota, error) {
	quota := b.wanted(p)
	for b.slots(quota) > room {
		switch {
		case quota.Spare > 0:
			quota.Spare--
		case quota.EdgesPerUnit*stream.MaxCapacity > 1:
			quota.EdgesPerUnit *= 0.8
		case quota.Samples > 0:
			quota.Samples = 0
		default:
			return quota, ErrOutOfMemory
		}
	}
	return quota, nil
}

// keep is how many edges stay in the working set from one pass to the next: all
// the room that the next scan does not want, and no less than its share.
func (b *budget) keep(p state.Progress) int64 {
	room := b.room(p)
	kept := max(room-b.slots(b.wanted(p)), room*keptPercent/100)
	// Room that the next scan's quota would round away is better spent on keeping.
	if quota, err := b.fitting(room-kept, p); err == nil {
		return room - b.slots(quota)
	}
	return room - b.slots(scan.Quota{})
}

// binds reports whether the memory limit is what sizes the working set.
func (b *budget) binds(p state.Progress) bool { return b.room(p) == b.maxEdges }

// holdsCopyOf reports whether there is memory to round a copy of the working set.
func (b *budget) holdsCopyOf(ws *state.WorkingSet) bool { return 3*int64(len(ws.Edges)) <= b.maxEdges }
