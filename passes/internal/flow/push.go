package flow

import (
	"context"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/pages"
)

const (
	// A vertex with up to fewArcs moves its price as far as it can after each visit,
	// as in an auction. That spares the other side steps that would only be undone.
	fewArcs = 24

	// A global update is due when the visits have read as many arcs as it will. Hubs
	// reach that in a round or two, and need several to pass their excess on.
	leastRounds = 10

	// Visits go in batches, whose first loads overlap.
	visitBatch = 32
)

// A pusher visits the vertices that have an excess, in rounds.
type pusher struct {
	bidders     bool     // the side that bids
	active, due []uint32 // in this round and in the next
	current     []uint32 // the arc of each vertex at which to go on

	work, allowedWork int64 // in arcs read
	loaded            int64 // keeps early loads from being optimised away
}

func (p *pusher) spent() bool { return p.work >= p.allowedWork }

// excess returns the units that v has to move on, if positive.
func (s *solver) excess(v uint32) int64 {
	switch {
	case s.side[v] != s.bidders:
		return -s.slacks[v]
	case s.prices[v] > 0:
		return s.slacks[v]
	}
	return 0
}

// start makes one side the bidders and lists the vertices with an excess.
func (s *solver) start(bidders bool) {
	if s.current == nil {
		s.current = pages.Make[uint32](len(s.prices))
	}
	copy(s.current, s.first)
	s.bidders, s.due = bidders, s.due[:0]
	for v, slack := range s.slacks {
		if slack != 0 && s.excess(uint32(v)) > 0 {
			s.due = append(s.due, uint32(v))
		}
	}
}

// balance moves the excesses on until those that are left cost no more than allowed.
func (s *solver) balance(ctx context.Context, bidders bool, allowed float64) {
	s.start(bidders)
	size := int64(len(s.arcs) + len(s.prices))
	for updated, rounds := s.work, 0; s.unsettled() > allowed && !s.spent() && ctx.Err() == nil; rounds++ {
		if s.work-updated > size && rounds >= leastRounds {
			s.updatePrices()
			s.work += size
			updated, rounds = s.work, 0
		}
		s.active, s.due = s.due, s.active[:0]
		for batch := range slices.Chunk(s.active, visitBatch) {
			s.prefetch(batch)
			for _, v := range batch {
				if s.side[v] == bidders {
					s.bid(v)
				} else {
					s.sell(v)
				}
			}
		}
	}
}

// unsettled estimates the weight that the excesses cost.
func (s *solver) unsettled() (cost float64) {
	for _, v := range s.due {
		cost += float64(float64(max(s.excess(v), 0)) * float64(max(s.prices[v], int64(s.meanWeight))))
	}
	return cost
}

// shed makes the matching feasible: every vertex sells, and none bids.
func (s *solver) shed() {
	for _, bidders := range []bool{true, false} {
		s.start(bidders)
		for _, v := range s.due {
			if s.side[v] != bidders {
				s.sell(v)
			}
		}
	}
}

// prefetch loads what a batch of visits will read first.
func (s *solver) prefetch(batch []uint32) {
	var from, to [visitBatch]uint32
	var sum int64
	for i, v := range batch {
		from[i], to[i] = s.first[v], s.first[v+1]
		sum += s.slacks[v] + s.prices[v] + int64(s.current[v])
	}
	for i := range batch {
		if from[i] < to[i] {
			sum += int64(s.arcs[from[i]].Edge + s.arcs[to[i]-1].Edge)
		}
	}
	for i := range batch {
		for _, arc := range s.arcs[from[i]:min(to[i], from[i]+visitBatch/4)] {
			sum += s.edges[arc.Edge].weight
		}
	}
	s.loaded += sum
}

// bid fills v with edges that are worth their prices, until it is full or free.
func (s *solver) bid(v uint32) {
	slack, end := s.slacks[v], s.first[v+1]
	for slack > 0 && s.prices[v] > 0 {
		at, price := s.current[v], s.prices[v]
		for ; at < end; at++ {
			arc := s.arcs[at]
			e := &s.edges[arc.Edge]
			if oneIf(e.count < e.limit)&oneIf(price+s.prices[arc.To] < s.midpoint(e)) == 0 {
				continue
			}
			units, room := min(slack, int64(e.limit-e.count)), s.slacks[arc.To]
			if room >= 0 && room < units {
				s.due = append(s.due, arc.To)
			}
			if e.count, s.slacks[arc.To], slack = e.count+uint32(units), room-units, slack-units; slack == 0 {
				break
			}
		}
		s.work += int64(at - s.current[v])
		if s.current[v] = at; slack > 0 || end-s.first[v] <= fewArcs {
			s.lower(v)
		}
	}
	s.slacks[v] = slack
}

// lower gives a bidder the lowest price that its edges with room allow.
func (s *solver) lower(v uint32) {
	arcs, edges, prices, price := s.arcsOf(v), s.edges, s.prices, int64(0)
	for _, arc := range arcs {
		e := &edges[arc.Edge]
		price = max(price, (e.weight-prices[arc.To])&-int64(oneIf(e.count < e.limit)))
	}
	prices[v], s.current[v] = price, s.first[v]
	s.work += int64(len(arcs)) + 1
}

// sell has an overfull v drop edges that are not worth their prices.
func (s *solver) sell(v uint32) {
	slack, end := s.slacks[v], s.first[v+1]
	for slack < 0 {
		at, price := s.current[v], s.prices[v]
		for ; at < end; at++ {
			arc := s.arcs[at]
			e := &s.edges[arc.Edge]
			if oneIf(e.count > 0)&oneIf(price+s.prices[arc.To] > s.midpoint(e)) == 0 {
				continue
			}
			units, room := min(-slack, int64(e.count)), s.slacks[arc.To]
			if room <= 0 && room+units > 0 {
				s.due = append(s.due, arc.To)
			}
			if e.count, s.slacks[arc.To], slack = e.count-uint32(units), room+units, slack+units; slack == 0 {
				break
			}
		}
		s.work += int64(at - s.current[v])
		if s.current[v] = at; slack < 0 || end-s.first[v] <= fewArcs {
			s.raise(v)
		}
	}
	s.slacks[v] = slack
}

// raise gives a full seller the highest price that its edges in use allow.
func (s *solver) raise(v uint32) {
	arcs, edges, prices, price := s.arcsOf(v), s.edges, s.prices, s.prices[v]+1<<(weightBits+3)
	for _, arc := range arcs {
		e := &edges[arc.Edge]
		unused := int64(oneIf(e.count == 0)) << (weightBits + 3)
		price = min(price, s.ceiling(e)-prices[arc.To]+unused)
	}
	prices[v], s.current[v] = price, s.first[v]
	s.work += int64(len(arcs)) + 1
}
