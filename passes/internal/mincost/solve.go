package mincost

import (
	"context"
	"math"
	"math/bits"

	"github.com/bmstream/bmstream/passes/internal/invariant"
	"github.com/bmstream/bmstream/passes/internal/radix"
)

// A Status says how a solve ended.
type Status int

// Only under Solved is the flow sure to be balanced.
const (
	Solved      Status = iota
	Stranded           // some excess or deficit has no way out
	OutOfRange         // a price would exceed MostPrice
	Interrupted        // the context ended
)

// A Goal says where the tolerance starts and when it is narrow enough.
type Goal struct {
	First int64 // about how far the prices are off

	// Gap is the share of its cost by which the flow may exceed the least.
	Gap float64

	// From the tolerance Last on, each phase ends with a try for the optimum itself, with
	// prices that are multiples of Grid. That is a power of two that divides every cost.
	Last, Grid int64
}

// phaseBits is how much each phase narrows the tolerance.
const phaseBits = 4

type solver struct {
	*Network
	ctx       context.Context
	tolerance int64 // a power of two
	status    Status
	work      int // arcs read since the last global update

	active, due []uint32 // the nodes with an excess, in this round and in the next
	distance    []int64
	loaded      int64 // keeps early loads from being optimised away
	offers      [mostOffers]offer
	values      []uint64
	heap        radix.Heap
}

func newSolver(ctx context.Context, n *Network) *solver {
	return &solver{Network: n, ctx: ctx, distance: make([]int64, len(n.Nodes))}
}

// Solve balances the flow at the least cost, to within the goal.
func (n *Network) Solve(ctx context.Context, goal Goal) Status {
	s := newSolver(ctx, n)
	last := floorPower(goal.Last)
	// Under this tolerance no path gains as much as a step of the grid.
	fine := floorPower(goal.Grid / int64(4*len(n.Nodes)))
	s.tolerance = max(floorPower(goal.First), fine)
	for {
		s.narrow()
		s.balance()
		if s.status != Solved {
			return s.status
		}
		invariant.Check(func() error { return n.check(s.tolerance) })
		step := phaseBits
		if goal.Gap > 0 {
			misfit, cost := n.Misfit()
			over := misfit / (goal.Gap * math.Abs(cost))
			if misfit == 0 || over <= 1 {
				return Solved
			}
			// The misfit falls with the tolerance, so a smaller step may do.
			step = int(min(math.Ceil(math.Log2(over)), float64(step)))
		}
		if s.tolerance <= last && s.settle(goal.Grid) || s.tolerance == 1 {
			return s.status
		}
		s.tolerance = max(s.tolerance>>step, 1)
	}
}

func floorPower(x int64) int64 { return 1 << (bits.Len64(uint64(max(x, 1))) - 1) }

// balance pushes the excesses on, and then draws from the ground what the deficits still lack.
func (s *solver) balance() {
	s.pushAll()
	if s.status == Solved && !s.Balanced() {
		s.reverse()
		s.pushAll()
		s.reverse()
	}
}

// narrow restores the invariant under a new tolerance. Each node first moves its price
// as little as will suit its arcs. The arcs that are then too cheap are filled.
func (s *solver) narrow() {
	unsuited := append(s.active[:0], s.Ground())
	for v := range s.Ground() {
		lowest, highest := int64(-MostPrice), int64(MostPrice)
		for _, a := range s.arcsOf(v) {
			even := s.Nodes[a.head].Price - a.cost()
			lowest = max(lowest, unless(open, a.packed, even, -MostPrice))
			highest = min(highest, unless(twinOpen, a.packed, even, MostPrice))
		}
		if lowest-s.tolerance <= highest+s.tolerance {
			s.Nodes[v].Price = min(max(s.Nodes[v].Price, lowest-s.tolerance), highest+s.tolerance)
			continue
		}
		unsuited = append(unsuited, v)
	}
	for _, v := range unsuited {
		for a := s.first[v]; a < s.first[v+1]; a++ {
			if arc := &s.arcs[a]; arc.cost()+s.Nodes[v].Price-s.Nodes[arc.head].Price < -s.tolerance && arc.is(open) {
				s.send(v, a, s.room(a))
			}
		}
	}
	s.active = unsuited
}

// unless returns value if a flag is set, and otherwise another. It compiles to no branch.
func unless(flag, packed, value, otherwise int64) int64 {
	if packed&flag == 0 {
		return otherwise
	}
	return value
}

// closed is the value of an arc without room.
const closed = math.MinInt64
