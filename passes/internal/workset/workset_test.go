package workset

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/state/statetest"
	"github.com/bmstream/bmstream/stream"
)

func TestAMalformedCheckpointDoesNotFit(t *testing.T) {
	pair := func(u, v uint32) state.Pair { return state.Pair{U: u, V: v} }
	for name, spoil := range map[string]func(*state.Checkpoint){
		"sound":                    nil,
		"boundary inside the set":  func(c *state.Checkpoint) { c.Prices.Sets[0].Boundary[0] = pair(0, 1) },
		"boundary outside the set": func(c *state.Checkpoint) { c.Prices.Sets[0].Boundary[0] = pair(3, 4) },
		"boundary listed twice":    func(c *state.Checkpoint) { c.Prices.Sets[0].Boundary = []state.Pair{pair(2, 3), pair(2, 3)} },
		"member listed twice":      func(c *state.Checkpoint) { c.Best.Certificate.OddSets = []state.OddSet{{Members: []uint32{1, 1}}} },
		"edges out of order":       func(c *state.Checkpoint) { slices.Reverse(c.Edges) },
		"negative price":           func(c *state.Checkpoint) { c.Prices.Vertex[1] = -1 },
	} {
		checkpoint := &state.Checkpoint{
			Best:   state.Result{Certificate: &state.Certificate{VertexPrice: make([]float64, 5)}},
			Edges:  []state.Edge{{Pair: pair(0, 1), Weight: 1}, {Pair: pair(2, 3), Weight: 1}},
			Prices: state.Prices{Vertex: make([]float64, 5), Sets: []state.OddSet{{Members: []uint32{0, 1, 2}, Boundary: []state.Pair{pair(2, 3)}}}},
		}
		if spoil != nil {
			spoil(checkpoint)
		}
		if got := fits(checkpoint, []uint32{1, 1, 1, 1, 1}, false); got != (spoil == nil) {
			t.Errorf("%s: %v", name, got)
		}
	}
}

func TestQuotasFitTheMemoryAndLeaveNoVertexOut(t *testing.T) {
	for seed := range uint64(500) {
		rng := rand.New(rand.NewPCG(seed, 1))
		source, problem := statetest.Random(seed, 200).Source()
		for v := range problem.B {
			problem.B[v] *= []uint32{0, 1, 1, 50, stream.MaxCapacity / 5}[rng.IntN(5)]
		}
		least, ample := MemoryNeeded(source, problem, 0.05)
		b := newBudget(source, problem, 0.05, least+rng.Int64N(ample-least+1), 1)
		progress := state.Progress{Scans: rng.IntN(9), Effort: rng.IntN(maxEffort + 1)}
		held := b.keep(progress)
		quotas, err := b.quotas(pricedWants(progress), held, progress)
		for v, quota := range quotas {
			if held += int64(quota.Slots()); (quota.Best == 0) != (problem.B[v] == 0) {
				t.Fatalf("seed %d: b = %d has the quota %+v", seed, problem.B[v], quota)
			}
		}
		if err != nil || held > b.maxEdges {
			t.Fatalf("seed %d: %d edges in room for %d: %v", seed, held, b.maxEdges, err)
		}
	}
}

func TestUsersAreToldFromItemsByTheirEnds(t *testing.T) {
	b := []uint32{1, 100, 2, 3, 64}
	s := findSides(stream.Numbered(len(b)), b, []uint32{2, 3, 2, 1, 2}, 5)
	for v, want := range []bool{true, false, true, true, false} {
		if s.isUser(v) != want {
			t.Errorf("b = %d is taken for the other side", b[v])
		}
	}
	if s := findSides(stream.Numbered(len(b)), b, []uint32{2, 3, 1, 1, 3}, 5); s.isUser != nil {
		t.Error("a graph with an edge between two items looks two-sided")
	}
}
