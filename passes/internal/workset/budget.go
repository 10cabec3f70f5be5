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

// The most bytes that any stage holds at once, with room for the collector.
const (
	bytesPerVertex      = 120
	bytesPerEdge        = 64
	bytesPerLimitedEdge = 96 // if edges have capacities of their own
)

// Arcs are counted in 32 bits.
const maxSetEdges = math.MaxInt32

// A budget sizes the working set.
type budget struct {
	vertices     map[uint32]int64 // how many have each positive b
	rows         int64
	edgesPerUnit float64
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
	b.edgesPerUnit = 1 / max(1, min(typical, float64(units)/float64(max(vertices, 1))))
	if memory > 0 {
		b.maxEdges = min(b.maxEdges, (memory-b.vertexBytes)/b.edgeBytes)
	}
	return b
}

// MemoryNeeded returns the least memory in which a pass can run, and about what
// a run takes when it is not held back.
func MemoryNeeded(problem state.Problem, census stream.Census) (least, ample int64) {
	b := newBudget(problem, census, 0)
	// The least quota, and beside it a matching with an edge for every two vertices.
	leastEdges := b.slots(scan.Quota{}) + min(int64(len(problem.B)/2), b.rows)
	ampleEdges := b.slots(b.wanted(0)) + min(b.keep(0), b.rows)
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

func (b *budget) wanted(effort int) scan.Quota {
	return scan.Quota{EdgesPerUnit: b.edgesPerUnit * (1 + float64(effort)/4), Spare: int(env("SPARE", 2)) + effort*effort}
}

// quota returns the largest quota, up to what the effort asks for, whose finds
// fit beside the known edges.
func (b *budget) quota(known *state.WorkingSet, effort int) (scan.Quota, error) {
	room := b.maxEdges
	if known != nil {
		room -= int64(len(known.Edges))
	}
	quota := b.wanted(effort)
	for b.slots(quota) > room {
		switch {
		case quota.Spare > 0:
			quota.Spare--
		case quota.EdgesPerUnit*stream.MaxCapacity > 1:
			quota.EdgesPerUnit *= 0.8
		default:
			return quota, ErrOutOfMemory
		}
	}
	return quota, nil
}

// keep is how many edges stay in the working set from one pass to the next.
func (b *budget) keep(effort int) int64 {
	wanted := max(int64(float64(b.slots(b.wanted(effort)))*env("KEEP", 0.4))<<effort, smallSet)
	return min(wanted, b.maxEdges/2, b.maxEdges-b.slots(scan.Quota{}))
}
