package greedy

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bmstream/bmstream/passes/internal/methodtest"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/state/statetest"
	"github.com/bmstream/bmstream/stream"
	"github.com/bmstream/bmstream/stream/streamtest"
)

func row(u, v uint32, weight float64, capacity uint32) Row {
	return Row{state.Pair{U: min(u, v), V: max(u, v)}, weight, weight, capacity}
}

// promisedRatio is the factor of Theorem 9 or of Theorem 13.
func promisedRatio(instance statetest.Instance) float64 {
	if instance.WorkingSet().Limits == nil {
		return 6
	}
	return 8
}

func TestInvariantsHoldAfterEveryEdge(t *testing.T) {
	for seed := range uint64(300) {
		instance := statetest.Random(seed, 24)
		if seed%8 >= 4 {
			// Rising weights make most rows evict others.
			for e := range instance.Edges {
				instance.Edges[e].Weight *= math.Pow(1.2, float64(e))
			}
		}
		m, ratio := NewMatcher(instance.B), promisedRatio(instance)
		for e, edge := range instance.Edges {
			before := slices.Clone(m.thresholds)
			m.Offer(row(edge.U, edge.V, edge.Weight, instance.Capacities[e]))

			var matching []state.Match
			count, weightAt := uint32(0), make([]float64, len(instance.B))
			for _, pick := range m.Picks() {
				matching = append(matching, state.Match{Pair: pick.Pair, Weight: pick.Weight, Count: pick.Count})
				weightAt[pick.U] += pick.Weight * float64(pick.Count)
				weightAt[pick.V] += pick.Weight * float64(pick.Count)
				if pick.Pair == edge.Pair {
					count = pick.Count
				}
			}
			weight, err := instance.Weigh(matching)
			if err != nil {
				t.Fatalf("seed %d: I1: %v", seed, err)
			}
			want := min(instance.Capacities[e], instance.B[edge.U], instance.B[edge.V])
			if before[edge.U].price+before[edge.V].price >= edge.Weight {
				want = 0
			}
			if count != want {
				t.Fatalf("seed %d: I2: %v is used %d times, want %d", seed, edge, count, want)
			}
			seen := statetest.Instance{B: instance.B, Edges: instance.Edges[:e+1], Capacities: instance.Capacities[:e+1]}
			bound, err := seen.Bound(m.Certificate())
			if err != nil {
				t.Fatalf("seed %d: I3: %v", seed, err)
			}
			for v, threshold := range m.thresholds {
				if threshold.price < before[v].price {
					t.Fatalf("seed %d: I4: the price of %d fell", seed, v)
				}
				if threshold.price*float64(instance.B[v]) < 2*weightAt[v]*(1-1e-12) {
					t.Fatalf("seed %d: I5: vertex %d holds %v at price %v", seed, v, weightAt[v], threshold.price)
				}
			}
			if bound > ratio*weight*(1+1e-9) {
				t.Fatalf("seed %d: bound %v is over %v times the weight %v", seed, bound, ratio, weight)
			}
		}
	}
}

func TestSolveKeepsItsRatioInOnePass(t *testing.T) {
	for seed := range uint64(400) {
		instance := statetest.Random(seed, 7)
		tracker := methodtest.Tracker(instance.Source())
		if err := Solve(t.Context(), tracker); err != nil {
			t.Fatal(err)
		}
		result, relaxation := methodtest.Close(t, tracker, instance), methodtest.Relaxation(instance)
		if result.Passes != 1 || promisedRatio(instance)*result.Weight < relaxation || result.UpperBound < relaxation {
			t.Fatalf("seed %d: weight %v and bound %v in %d passes, against %v", seed, result.Weight, result.UpperBound, result.Passes, relaxation)
		}
	}
}

func TestOnlyTheHeaviestRowOfAPairCounts(t *testing.T) {
	for seed := range uint64(3000) {
		instance := statetest.Random(seed, 30)
		tracker := methodtest.Tracker(methodtest.Repeated(instance, seed))
		if err := Solve(t.Context(), tracker); err != nil {
			t.Fatal(err)
		}
		if result := methodtest.Close(t, tracker, instance); result.Ratio() < 1.0/worstRatio {
			t.Fatalf("seed %d: ratio %v", seed, result.Ratio())
		}
	}
}

func TestARowThatDoesNotCountCannotCrowdOutTheRest(t *testing.T) {
	rows := stream.Block{U: []uint32{0, 0, 1}, V: []uint32{1, 2, 0}, Weight: []float64{1, 1, 1.5}, Capacity: []uint32{100, 99, 1}}
	tracker := methodtest.Tracker(streamtest.New(3, rows), state.Problem{B: []uint32{100, 100, 100}})
	if err := Solve(t.Context(), tracker); err != nil {
		t.Fatal(err)
	}
	if tracker.EndPass(); tracker.Best.Weight < 99 || tracker.Best.Passes != 2 {
		t.Fatalf("weight %v in %d passes", tracker.Best.Weight, tracker.Best.Passes)
	}
}

func TestMemoryDoesNotGrowWithRows(t *testing.T) {
	const vertices, rows = 1000, 100_000
	for _, test := range []struct {
		b, capacity uint32
		matched     int
	}{{1, 1, vertices / 2}, {1_000_000, state.Unlimited, vertices}, {5, 1, 5 * vertices / 2}} {
		rng := rand.New(rand.NewPCG(1, 1))
		b := make([]uint32, vertices)
		for v := range b {
			b[v] = test.b - rng.Uint32N(test.b)
		}
		m := NewMatcher(b)
		for i := range rows {
			u := rng.Uint32N(vertices)
			m.Offer(row(u, (u+1+rng.Uint32N(vertices-1))%vertices, math.Pow(1.005, float64(i)), test.capacity))
		}
		if matched := len(m.Picks()); matched > test.matched || len(m.edges) > 2*test.matched {
			t.Errorf("%+v: %d edges matched and %d stored", test, matched, len(m.edges))
		}
	}
}
