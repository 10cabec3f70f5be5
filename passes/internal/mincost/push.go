package mincost

import (
	"slices"

	"github.com/bmstream/bmstream/passes/internal/order"
	"github.com/bmstream/bmstream/passes/internal/prefetch"
)

const (
	// A node bids, as in an auction, if that reads no more than bidArcs: all its arcs for each
	// unit of its excess, which a wide arc seldom leaves at more than mostBids.
	bidArcs  = 256
	mostBids = 4

	// A bid lowers a price by at most this many tolerances more than it must. A node with
	// no good second choice would otherwise drag its neighbours' prices far with it.
	mostBid = 64

	// Each time that as many arcs have been read as there are, a global update follows, unless
	// the nodes with an excess have fallen to this share meanwhile.
	goodPace = 0.6
)

func (s *solver) listExcesses(list []uint32) []uint32 {
	for v, node := range s.Nodes[:s.Ground()] {
		if node.Excess > 0 {
			list = append(list, uint32(v))
		}
	}
	return list
}

// pushAll moves every excess to a deficit or to the ground.
func (s *solver) pushAll() {
	// So the ground never seems to have an excess.
	s.Nodes[s.Ground()].Excess = -MostPrice
	s.due, s.work = s.listExcesses(s.due[:0]), 0
	copy(s.current, s.first)
	before := len(s.due)
	for checked := 0; len(s.due) > 0 && s.status == Solved; {
		if s.work > len(s.arcs) {
			if float64(len(s.due)) > goodPace*float64(before) {
				s.cancelLaps()
				s.updatePrices()
			}
			before = len(s.due)
			s.work, checked = 0, 0
		}
		if s.work >= checked {
			checked = s.work + arcsPerCheck
			if s.ctx.Err() != nil {
				s.status = Interrupted
			}
		}
		s.active, s.due = s.due, s.active[:0]
		for at := 0; at < len(s.active); at += batch {
			s.lookAhead(s.active[at:])
			for _, v := range s.active[at:min(at+batch, len(s.active))] {
				if int64(len(s.arcsOf(v)))*min(max(s.Nodes[v].Excess, 2), mostBids) <= bidArcs {
					s.bid(v)
				} else {
					s.discharge(v)
				}
			}
		}
	}
}

// Nodes are visited in batches, whose loads overlap.
const batch = 8

// lookAhead loads the neighbours of the first batch of a queue, and starts on the arcs of the next.
func (s *solver) lookAhead(queue []uint32) {
	for i := batch; i < min(2*batch, len(queue)); i++ {
		prefetch.Items(s.arcsOf(queue[i]))
		if i+batch < len(queue) {
			prefetch.Item(&s.first[queue[i+batch]])
		}
	}
	var sum int64
	for i := 0; i < batch && len(queue) > batch; i++ {
		arcs := s.arcsOf(queue[i])
		for _, a := range arcs[:min(len(arcs), bidArcs/2)] {
			sum += s.Nodes[a.head].Price
		}
	}
	s.loaded += sum
}

// arcsPerCheck are read in about a millisecond, between two looks at the context.
const arcsPerCheck = 1 << 18

// push sends what it can of the excess of v along arc a.
func (s *solver) push(v, a uint32) {
	head := s.arcs[a].head
	units := min(s.Nodes[v].Excess, int64(s.room(a)))
	if before := s.Nodes[head].Excess; before <= 0 && before+units > 0 {
		s.due = append(s.due, head)
	}
	s.send(v, a, uint32(units))
}

// bid empties v along its best arcs.
func (s *solver) bid(v uint32) {
	arcs, nodes := s.arcsOf(v), s.Nodes
	for s.Nodes[v].Excess > 0 {
		best, second, at := int64(closed), int64(closed), 0
		for i := range arcs {
			a := &arcs[i]
			value := unless(open, a.packed, nodes[a.head].Price-a.cost(), closed)
			second = max(second, min(best, value))
			if value > best {
				at = i
			}
			best = max(best, value)
		}
		s.work += len(arcs) + 1
		if !s.canLower(best) {
			return
		}
		s.current[v] = s.first[v] + uint32(at)
		s.push(v, s.current[v])
		if !arcs[at].is(open) {
			best = max(second, best-min(s.tolerance, MostPrice/8/mostBid)*mostBid)
		}
		nodes[v].Price = min(nodes[v].Price, best-s.tolerance)
	}
}

// discharge empties v along arcs of negative reduced cost. It reads its arcs twice for each
// change of its price, however many units it moves.
func (s *solver) discharge(v uint32) {
	nodes, end := s.Nodes, s.first[v+1]
	for nodes[v].Excess > 0 && s.status == Solved {
		a, price := s.current[v], nodes[v].Price
		for ; a < end; a++ {
			if arc := &s.arcs[a]; unless(open, arc.packed, nodes[arc.head].Price-arc.cost(), closed) > price {
				s.push(v, a)
				if nodes[v].Excess == 0 {
					break
				}
			}
		}
		s.work += int(a-s.current[v]) + 1
		if s.current[v] = a; a == end {
			s.relabel(v)
		}
	}
}

// relabel fills as many of the best arcs of v as its excess is sure to, and lowers its price
// until the next best has a negative reduced cost.
func (s *solver) relabel(v uint32) {
	arcs, nodes := s.arcsOf(v), s.Nodes
	s.values = slices.Grow(s.values[:0], 2*len(arcs))
	values, ranked, count := s.values[:len(arcs)], s.values[len(arcs):2*len(arcs)], 0
	best, bestWide := int64(closed), int64(closed)
	for i := range arcs {
		a := &arcs[i]
		value := unless(open, a.packed, nodes[a.head].Price-a.cost(), closed)
		best, bestWide = max(best, value), max(bestWide, unless(wide, a.packed, value, closed))
		// Without its sign bit turned, an int64 would not sort like a uint64.
		values[i] = uint64(value ^ closed)
		ranked[count] = values[i]
		count += int(a.packed & open)
	}
	s.work += len(arcs)
	if !s.canLower(best) {
		return
	}
	next := max(bestWide, best-min(s.tolerance, MostPrice/8/mostBid)*mostBid)
	if next < best {
		next = max(next, int64(order.Select(ranked[:count], int(max(int64(count)-1-nodes[v].Excess, 0))))^closed)
		for i, value := range values {
			if int64(value)^closed > next {
				s.push(v, s.first[v]+uint32(i))
			}
		}
	}
	nodes[v].Price, s.current[v] = min(nodes[v].Price, next-s.tolerance), s.first[v]
}

// canLower reports whether a node has an arc with room, whose value is best, and a price in range.
func (s *solver) canLower(best int64) bool {
	switch {
	case best == closed:
		s.status = Stranded
	case best < -MostPrice:
		s.status = OutOfRange
	default:
		return true
	}
	return false
}
