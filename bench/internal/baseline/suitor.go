package baseline

import (
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// A proposal is an edge as one end sees it. Ties go to the higher vertex.
type proposal struct {
	weight float64
	vertex uint32
}

func (p proposal) beats(other proposal) bool {
	return p.weight > other.weight || p.weight == other.weight && p.vertex > other.vertex
}

type suitors struct {
	graph adjacency
	b     int

	held    []proposal      // b for each vertex, best first
	least   []atomic.Uint64 // the bits of the weight of the last one held
	last    []proposal      // the last that each vertex has made
	missing []atomic.Int32  // proposals that each vertex has yet to place
	locks   [1024]sync.Mutex
}

// Suitor loads source and runs b-Suitor (Khan et al., 2016), which for b = 1 is
// Manne and Halappanavar's Suitor. It finds the greedy simple b-matching.
func Suitor(ctx context.Context, source stream.Source, b, threads int) ([]state.Match, error) {
	graph, err := load(ctx, source, threads)
	if err != nil {
		return nil, err
	}
	n := source.Vertices().Len()
	s := &suitors{graph: graph, b: b, held: make([]proposal, n*b), least: make([]atomic.Uint64, n), missing: make([]atomic.Int32, n)}
	s.last = slices.Repeat([]proposal{{weight: math.Inf(1)}}, n)
	queue := make([]uint32, n)
	for v := range queue {
		queue[v] = uint32(v)
		s.missing[v].Store(int32(b))
	}
	const batch = 256
	for len(queue) > 0 {
		displaced := make([][]uint32, threads)
		each(threads, (len(queue)+batch-1)/batch, func(worker, i int) {
			choices, next := make([]proposal, b), displaced[worker]
			for _, u := range queue[i*batch : min((i+1)*batch, len(queue))] {
				next = s.propose(u, choices, next)
			}
			displaced[worker] = next
		})
		queue = slices.Concat(displaced...)
	}

	var matching []state.Match
	for v := range uint32(n) {
		for _, p := range s.held[int(v)*b:][:b] {
			if p.weight > 0 && v < p.vertex {
				matching = append(matching, state.Match{Pair: state.Pair{U: v, V: p.vertex}, Weight: p.weight, Count: 1})
			}
		}
	}
	return matching, nil
}

// propose places the missing proposals of u, and appends to displaced each
// vertex that thereby comes to miss one.
func (s *suitors) propose(u uint32, choices []proposal, displaced []uint32) []uint32 {
	for missing := int(s.missing[u].Swap(0)); missing > 0; {
		best := s.choose(u, choices[:missing])
		if len(best) == 0 {
			break
		}
		for _, choice := range best {
			s.last[u] = choice
			loser, accepted := s.offer(choice.vertex, proposal{choice.weight, u})
			if accepted {
				missing--
			}
			if loser.weight > 0 && s.missing[loser.vertex].Add(1) == 1 {
				displaced = append(displaced, loser.vertex)
			}
		}
	}
	return displaced
}

// choose fills best with the best edges that u has not tried and that may be accepted.
func (s *suitors) choose(u uint32, best []proposal) []proposal {
	clear(best)
	to, weights := s.graph.at(u)
	last, worst := s.last[u], 0.0
	for i, weight := range weights {
		if weight < worst {
			continue
		}
		p := proposal{weight, to[i]}
		if last.beats(p) && math.Float64bits(weight) >= s.least[p.vertex].Load() && p.beats(best[len(best)-1]) {
			insert(best, p)
			worst = best[len(best)-1].weight
		}
	}
	if empty := slices.Index(best, proposal{}); empty >= 0 {
		return best[:empty]
	}
	return best
}

// insert puts p in its place in a sorted list, whose last entry drops out.
func insert(list []proposal, p proposal) {
	i := len(list) - 1
	for ; i > 0 && p.beats(list[i-1]); i-- {
		list[i] = list[i-1]
	}
	list[i] = p
}

func (s *suitors) offer(v uint32, p proposal) (loser proposal, accepted bool) {
	lock := &s.locks[int(v)%len(s.locks)]
	lock.Lock()
	defer lock.Unlock()
	held := s.held[int(v)*s.b:][:s.b]
	loser = held[s.b-1]
	repeated := slices.ContainsFunc(held, func(h proposal) bool { return h.vertex == p.vertex && h.weight > 0 })
	if repeated || !p.beats(loser) {
		return proposal{}, false
	}
	insert(held, p)
	s.least[v].Store(math.Float64bits(held[s.b-1].weight))
	return loser, true
}
