package mincost

import (
	"math"
	"math/bits"

	"github.com/bmstream/bmstream/passes/internal/prefetch"
	"github.com/bmstream/bmstream/passes/internal/radix"
)

const unreached = math.MaxInt64

// updatePrices is the global update. It lowers each price just enough for the node to
// have a path of negative reduced costs to a deficit or the ground. Without it the last
// few units wander, and lower prices all over the network in tiny steps.
//
// It is Dijkstra's algorithm, backward, in whole tolerances, and ends once it has reached
// every excess.
func (s *solver) updatePrices() {
	shift := uint(bits.TrailingZeros64(uint64(s.tolerance))) % 64
	s.heap.Reset()
	waiting := 0
	for v, node := range s.Nodes {
		s.distance[v] = unreached
		if node.Excess < 0 {
			s.distance[v] = 0
			s.heap.Push(radix.Entry{Item: uint32(v)})
		} else if node.Excess > 0 {
			waiting++
		}
	}
	reached := int64(0)
	for waiting > 0 {
		due := s.heap.PopSeveral(2 * batch)
		if len(due) == 0 {
			s.status = Stranded
			return
		}
		if reached = due[0].Key; reached > MostPrice>>shift {
			s.status = OutOfRange
			return
		}
		waiting -= s.relax(due, shift)
	}
	for v := range s.Nodes {
		s.Nodes[v].Price -= min(s.distance[v], reached) << shift
		if s.Nodes[v].Price < -MostPrice {
			s.status = OutOfRange
		}
	}
	copy(s.current, s.first)
}

// mostOffers are gathered before their nodes are looked at.
const mostOffers = 128

// An offer is an arc by which a node can push to one that has been reached.
type offer struct {
	level int64 // the price at which its reduced cost is 0, and later the distance that it gives
	node  uint32
}

// relax offers the distance of some nodes to those that can push to them, and returns how many
// had an excess. It goes in stages without branches, so that the loads of each overlap.
func (s *solver) relax(due []radix.Entry, shift uint) (excesses int) {
	var current [2 * batch]uint32
	reached, count := due[0].Key, 0
	for _, entry := range due {
		current[count%len(current)] = entry.Item
		count += oneIf(s.distance[entry.Item] == reached)
	}
	for _, v := range current[:count] {
		prefetch.Items(s.arcsOf(v))
		excesses += oneIf(s.Nodes[v].Excess > 0)
	}
	offers, gathered := &s.offers, 0
	for _, v := range current[:count] {
		price := s.Nodes[v].Price
		for _, a := range s.arcsOf(v) {
			offers[uint(gathered)%mostOffers] = offer{price + a.cost(), a.head}
			if gathered += int(a.packed & twinOpen / twinOpen); gathered == mostOffers {
				s.take(offers[:], reached, shift)
				gathered = 0
			}
		}
	}
	s.take(offers[:gathered], reached, shift)
	return excesses
}

func (s *solver) take(offers []offer, reached int64, shift uint) {
	nodes, distance, count := s.Nodes, s.distance, 0
	for _, o := range offers {
		through := reached + (nodes[o.node].Price-o.level)>>(shift%64) + 1
		offers[count] = offer{through, o.node}
		count += oneIf(through < distance[o.node])
	}
	for _, o := range offers[:count] {
		if o.level < distance[o.node] {
			distance[o.node] = o.level
			s.heap.Push(radix.Entry{Key: o.level, Item: o.node})
		}
	}
}

// oneIf compiles to no branch.
func oneIf(holds bool) int {
	if holds {
		return 1
	}
	return 0
}
