package mincost

import (
	"context"
	"math/rand/v2"
	"testing"
)

const grid = 1 << 20

type link struct {
	from, to, capacity uint32
	cost               int64
}

// random returns a network with any arcs, and supplies that some flow meets. Some nodes are hubs.
func random(seed uint64) (n *Network, links []link, names []uint32, supplies []int64) {
	rng := rand.New(rand.NewPCG(seed, 1))
	nodes, mostCapacity, mostCost := 3+rng.Uint32N(60), 1+rng.Uint32N([]uint32{1, 1000, 1e9}[rng.IntN(3)]), 1+rng.Int64N(1000)
	degrees, supplies := make([]uint32, nodes), make([]int64, nodes)
	for range rng.Uint32N(20 * nodes) {
		l := link{rng.Uint32N(1 + rng.Uint32N(nodes)/(1+rng.Uint32N(20))), rng.Uint32N(nodes), 1 + rng.Uint32N(mostCapacity), (rng.Int64N(mostCost) - mostCost/4) * grid}
		if rng.IntN(2) == 0 {
			l.from, l.to = l.to, l.from
		}
		if l.from != l.to {
			flow := int64(rng.Uint32N(l.capacity+1) * rng.Uint32N(2))
			links, supplies[l.from], supplies[l.to] = append(links, l), supplies[l.from]+flow, supplies[l.to]-flow
			degrees[l.from]++
			degrees[l.to]++
		}
	}
	n = New(degrees)
	for _, l := range links {
		names = append(names, n.Add(l.from, l.to, l.cost, l.capacity, rng.Uint32N(l.capacity+1)*uint32(seed%2)))
	}
	for v := range n.Ground() {
		n.Nodes[v].Excess += supplies[v]
		n.Nodes[v].Price = rng.Int64N(mostCost*grid) * int64(seed%3)
	}
	return n, links, names, supplies
}

func TestTheFlowMeetsItsSuppliesAndItsPricesProveIt(t *testing.T) {
	for seed := range uint64(1500) {
		n, links, flows, supplies := random(seed)
		if status := n.Solve(t.Context(), Goal{First: grid << (seed % 10), Last: grid << (seed % 4), Grid: grid}); status != Solved {
			t.Fatalf("seed %d: status %d", seed, status)
		}
		n.Flows(flows)
		for i, l := range links {
			supplies[l.from], supplies[l.to] = supplies[l.from]-int64(flows[i]), supplies[l.to]+int64(flows[i])
			reduced := l.cost + n.Nodes[l.from].Price - n.Nodes[l.to].Price
			if flows[i] > l.capacity || reduced < 0 && flows[i] < l.capacity || reduced > 0 && flows[i] > 0 || reduced%grid != 0 {
				t.Fatalf("seed %d: %+v has the flow %d at the reduced cost %d", seed, l, flows[i], reduced)
			}
		}
		for v, left := range supplies {
			if left != 0 {
				t.Fatalf("seed %d: node %d has %d units left", seed, v, left)
			}
		}
	}
}

func TestAnExcessWithNoWayOutIsStranded(t *testing.T) {
	n := New([]uint32{2, 2, 0})
	n.Add(0, 1, grid, 5, 0)
	n.Add(1, 0, grid, 5, 0)
	n.Nodes[0].Excess = 1
	if status := n.Solve(t.Context(), Goal{First: grid, Grid: grid}); status != Stranded {
		t.Errorf("status %d", status)
	}
}

func TestAnEndedContextInterrupts(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if n, _, _, _ := random(1); n.Solve(ctx, Goal{First: grid, Grid: grid}) != Interrupted {
		t.Error("the solve went on")
	}
}
