package paper

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bmstream/bmstream/oddsets/oddsetstest"
	"github.com/bmstream/bmstream/passes/internal/incumbent"
	"github.com/bmstream/bmstream/passes/internal/methodtest"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/state/statetest"
)

const mostPasses = 5000

// checkFractional fails unless shares lie in the polytope, and returns their
// weight. Odd sets are enumerated where there are few enough.
func checkFractional(t *testing.T, instance statetest.Instance, shares []state.Share) (weight float64) {
	t.Helper()
	ws := instance.WorkingSet()
	y, load := make([]float64, len(ws.Edges)), make([]float64, len(ws.B))
	for _, share := range shares {
		e, found := ws.Find(share.U, share.V)
		if !found || y[e] > 0 || share.Weight != ws.Edges[e].Weight || !(share.Amount > 0 && share.Amount <= float64(ws.Limit(e))) {
			t.Fatalf("%+v is not a valid share of %v", share, instance)
		}
		y[e], weight = share.Amount, weight+share.Weight*share.Amount
		for _, v := range []uint32{share.U, share.V} {
			if load[v] += share.Amount; load[v] > float64(ws.B[v]) {
				t.Fatalf("%v overfill vertex %d of %v", shares, v, instance)
			}
		}
	}
	if len(ws.B) <= 9 || len(ws.B) <= 12 && ws.Limits == nil {
		if over := oddsetstest.Above(ws, y, func(size uint64) float64 { return float64(size / 2) }); len(over) > 0 {
			t.Fatalf("%v violate %+v in %v", shares, over[0], instance)
		}
	}
	return weight
}

// checkSolved fails unless the tracker holds a certified matching, and a
// fractional solution that is as near to the optimum, if that is not NaN.
func checkSolved(t *testing.T, tracker *incumbent.Tracker, instance statetest.Instance, optimum float64) *state.Result {
	t.Helper()
	result := methodtest.Close(t, tracker, instance)
	fractional := checkFractional(t, instance, result.Fractional)
	if !result.Certified || result.Passes > mostPasses {
		t.Fatalf("%v: ratio %v after %d passes", instance, result.Ratio(), result.Passes)
	}
	if max(result.Weight, fractional) > optimum*(1+1e-9) || result.UpperBound < optimum*(1-1e-9) || fractional < (1-tracker.Delta)*optimum {
		t.Fatalf("%v: weight %v, fractional %v and bound %v, against %v", instance, result.Weight, fractional, result.UpperBound, optimum)
	}
	return result
}

func solve(t *testing.T, tracker *incumbent.Tracker) *incumbent.Tracker {
	t.Helper()
	if err := Solve(t.Context(), tracker); err != nil {
		t.Fatal(err)
	}
	return tracker
}

// Theorems 1 and 3.
func TestSolveCertifiesRandomInstances(t *testing.T) {
	for seed := range uint64(800) {
		instance := statetest.Random(seed, 9)
		checkSolved(t, solve(t, methodtest.Tracker(instance.Source())), instance, instance.Optimum())
	}
}

func TestSolveCertifiesTheSmallCorpus(t *testing.T) {
	instances, optima := statetest.Small(t)
	for i, instance := range instances {
		checkSolved(t, solve(t, methodtest.Tracker(instance.Source())), instance, optima[i])
	}
}

func TestSolveCountsOnlyTheHeaviestRowOfAPair(t *testing.T) {
	for seed := range uint64(200) {
		instance := statetest.Random(seed, 9)
		checkSolved(t, solve(t, methodtest.Tracker(methodtest.Repeated(instance, seed))), instance, instance.Optimum())
	}
}

// pendantTriangle has the optimum 6 and the relaxation 7. No set of its vertices
// alone gives a better bound than that, but the triangle does with the pendant
// edge as F.
func pendantTriangle() statetest.Instance {
	instance := statetest.Instance{B: []uint32{2, 1, 1, 4}, Capacities: []uint32{1, 1, 1, 1}}
	for _, edge := range [][3]uint32{{0, 1, 2}, {0, 2, 2}, {0, 3, 4}, {1, 2, 2}} {
		instance.Edges = append(instance.Edges, state.Edge{Pair: state.Pair{U: edge[0], V: edge[1]}, Weight: float64(edge[2])})
	}
	return instance
}

func TestCertificateUsesABoundaryWhereOneIsNeeded(t *testing.T) {
	instance := pendantTriangle()
	result := checkSolved(t, solve(t, methodtest.Tracker(instance.Source())), instance, 6)
	if !slices.ContainsFunc(result.Certificate.OddSets, func(set state.OddSet) bool {
		return slices.Equal(set.Members, []uint32{0, 1, 2}) && slices.Equal(set.Boundary, []state.Pair{{U: 0, V: 3}})
	}) {
		t.Fatalf("the sets are %v", result.Certificate.OddSets)
	}
}

func TestSolveCertifiesExtremeNumbers(t *testing.T) {
	for name, change := range map[string]func(rng *rand.Rand, b *uint32, weight *float64){
		"huge b":        func(rng *rand.Rand, b *uint32, _ *float64) { *b = uint32(math.Pow(1e9, rng.Float64())) },
		"excluded":      func(rng *rand.Rand, b *uint32, _ *float64) { *b *= min(1, rng.Uint32N(9)) },
		"tiny weights":  func(_ *rand.Rand, _ *uint32, weight *float64) { *weight *= 1e-300 },
		"huge weights":  func(_ *rand.Rand, _ *uint32, weight *float64) { *weight *= 1e300 },
		"mixed weights": func(rng *rand.Rand, _ *uint32, weight *float64) { *weight *= math.Pow(10, 24*rng.Float64()-9) },
	} {
		t.Run(name, func(t *testing.T) {
			for seed := range uint64(60) {
				instance, rng := statetest.Random(seed, 12), rand.New(rand.NewPCG(seed, 5))
				for e, edge := range instance.Edges {
					change(rng, &instance.B[edge.U], &instance.Edges[e].Weight)
				}
				checkSolved(t, solve(t, methodtest.Tracker(instance.Source())), instance, math.NaN())
			}
		})
	}
}

func TestARunCutShortHasAnAnswer(t *testing.T) {
	instance := pendantTriangle()
	for passes := 1; passes < 12; passes++ {
		tracker := methodtest.Tracker(instance.Source())
		tracker.MaxPasses = passes
		if err := Solve(t.Context(), tracker); !errors.Is(err, incumbent.ErrMaxPasses) {
			t.Fatalf("%d passes: %v", passes, err)
		}
		result := methodtest.Close(t, tracker, instance)
		if result.Passes != passes || result.Weight < 4 || checkFractional(t, instance, result.Fractional) < 4 {
			t.Fatalf("%d passes: %+v", passes, result)
		}
	}

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	tracker := methodtest.Tracker(instance.Source())
	tracker.OnPass = func(state.Pass) { cancel() }
	if err := Solve(ctx, tracker); !errors.Is(err, context.Canceled) || methodtest.Close(t, tracker, instance).Weight < 4 {
		t.Fatalf("weight %v: %v", tracker.Best.Weight, err)
	}
}

func TestAnUnreachableDeltaEndsByItself(t *testing.T) {
	instance := pendantTriangle()
	tracker := methodtest.Tracker(instance.Source())
	tracker.Delta = 1e-15
	if result := methodtest.Close(t, solve(t, tracker), instance); result.Certified || result.Weight != 6 {
		t.Fatalf("weight %v and bound %v", result.Weight, result.UpperBound)
	}
}
