package baseline

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// Suitor loads source and finds the greedy b-matching. With edges of capacity 1 it
// runs b-Suitor (Khan et al., 2016), which for b = 1 is Manne and Halappanavar's
// Suitor. With unlimited edges it takes locally dominant ones, to the same effect.
func Suitor(ctx context.Context, source stream.Source, problem state.Problem, mode Mode, threads int) ([]state.Match, error) {
	problem, err := problem.Resolve(source)
	if err != nil {
		return nil, err
	}
	if problem.EdgeCapacity != 1 && problem.EdgeCapacity != state.Unlimited {
		return nil, errors.New("the Suitor baseline needs an edge capacity of 1 or unlimited")
	}
	graph, err := load(ctx, source, threads)
	if err != nil {
		return nil, err
	}
	choices := newChoices(graph, problem.B, mode)
	if problem.EdgeCapacity == state.Unlimited {
		return takeDominant(&choices, problem.B, threads), nil
	}
	s := newSuitors(choices, problem.B)
	s.run(threads)
	return s.matching(), nil
}

type suitors struct {
	choices
	held    []proposal     // a heap for each vertex
	first   []int          // of each heap
	missing []atomic.Int32 // proposals that each vertex has yet to place
	placed  []uint32       // how many it has placed; their vertices replace its used arcs
	locks   [1024]sync.Mutex
}

func newSuitors(c choices, b []uint32) *suitors {
	s := &suitors{choices: c, first: make([]int, len(b)+1), missing: make([]atomic.Int32, len(b)), placed: make([]uint32, len(b))}
	for v := range b {
		to, _ := c.graph.at(uint32(v))
		room := min(int(b[v]), len(to))
		s.first[v+1] = s.first[v] + room
		s.missing[v].Store(int32(room))
	}
	s.held = make([]proposal, s.first[len(b)])
	return s
}

func (s *suitors) heldBy(v uint32) heap { return s.held[s.first[v]:s.first[v+1]] }

// run works in rounds, so that a vertex makes up for many losses in one search.
func (s *suitors) run(threads int) {
	const (
		mostPerTask    = 256
		tasksPerThread = 64 // at least, so that a few hubs are shared out too
	)
	n := len(s.missing)
	queue := make([]uint32, 0, n)
	for v := n - 1; v >= 0; v-- { // Those who win ties go first, and so displace fewer.
		queue = append(queue, uint32(v))
	}
	proposers := make([]*proposer, threads)
	for worker := range proposers {
		proposers[worker] = &proposer{suitors: s, chooser: chooser{choices: &s.choices}, asked: make([]uint64, n/64+1)}
	}
	for len(queue) > 0 {
		batch := min(len(queue)/(tasksPerThread*threads)+1, mostPerTask)
		each(threads, (len(queue)+batch-1)/batch, func(worker, i int) {
			for _, u := range queue[i*batch : min((i+1)*batch, len(queue))] {
				proposers[worker].propose(u)
			}
		})
		queue = queue[:0]
		for _, p := range proposers {
			queue, p.displaced = append(queue, p.displaced...), p.displaced[:0]
		}
		slices.Sort(queue)
		slices.Reverse(queue)
	}
}

// A proposer is one goroutine's part in a round.
type proposer struct {
	*suitors
	chooser   chooser
	asked     []uint64 // a bit for each vertex that has accepted the current one, as a pair may have several rows
	displaced []uint32 // vertices that have come to miss a proposal
}

// propose places the missing proposals of u.
func (p *proposer) propose(u uint32) {
	to, _ := p.graph.at(u)
	missing, placed := int(p.missing[u].Swap(0)), to[:p.placed[u]]
	if int(p.cursors[u].next) == len(to) {
		return
	}
	for _, v := range placed {
		p.asked[v/64] |= 1 << (v % 64)
	}
	for missing > 0 {
		choice, found := p.chooser.peek(u, missing)
		if !found {
			break
		}
		p.cursors[u].next++
		v := choice.vertex
		if p.asked[v/64]>>(v%64)&1 != 0 {
			continue
		}
		loser, accepted := p.offer(v, proposal{weight: choice.weight, vertex: u})
		if accepted {
			missing, placed = missing-1, append(placed, v)
			p.asked[v/64] |= 1 << (v % 64)
		}
		if loser.weight > 0 && p.missing[loser.vertex].Add(1) == 1 {
			p.displaced = append(p.displaced, loser.vertex)
		}
	}
	for _, v := range placed {
		p.asked[v/64] = 0
	}
	p.placed[u] = uint32(len(placed))
}

func (s *suitors) offer(v uint32, p proposal) (loser proposal, accepted bool) {
	lock := &s.locks[int(v)%len(s.locks)]
	lock.Lock()
	defer lock.Unlock()
	held := s.heldBy(v)
	if loser = held[0]; !p.beats(loser) {
		return proposal{}, false
	}
	if held.replaceWorst(p); held[0].weight > 0 {
		s.thresholds[v].raise(held[0])
	}
	return loser, true
}

func (s *suitors) matching() []state.Match {
	matching := make([]state.Match, 0, len(s.held)/2)
	for v := range uint32(len(s.missing)) {
		for _, p := range s.heldBy(v) {
			if p.weight > 0 && v < p.vertex {
				matching = append(matching, state.Match{Pair: state.Pair{U: v, V: p.vertex}, Weight: p.weight, Count: 1})
			}
		}
	}
	return matching
}
