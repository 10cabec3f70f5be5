package blossom

import (
	"cmp"
	"math"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"testing"

	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/state/statetest"
)

var toTheEnd = Goal{Weight: math.Inf(1), Work: math.MaxInt64}

// proven returns the matching's weight and the bound that the prices prove,
// both found without the matcher's own totals.
func proven(t *testing.T, in statetest.Instance, m *Matcher) (weight, bound float64) {
	t.Helper()
	weight, err := in.Weigh(m.ws.Matching(m.Counts(nil)))
	if err != nil {
		t.Fatal(err)
	}
	prices := m.Prices(0)
	family, laminar := state.NewLaminar(len(in.B), prices.Sets)
	if !laminar {
		t.Fatal("the sets cross")
	}
	inBoundaries := map[state.Pair]float64{}
	for _, set := range prices.Sets {
		for _, pair := range set.Boundary {
			inBoundaries[pair] += set.Price
		}
	}
	certificate := &state.Certificate{VertexPrice: prices.Vertex, OddSets: prices.Sets}
	for _, edge := range in.Edges {
		paid := prices.Vertex[edge.U] + prices.Vertex[edge.V] + family.Shared(edge.U, edge.V) + inBoundaries[edge.Pair]
		if short := edge.Weight*(1+1e-13) - paid; short > 0 {
			certificate.EdgePrices = append(certificate.EdgePrices, state.EdgePrice{Pair: edge.Pair, Price: short})
		}
	}
	if bound, err = in.Bound(certificate); err != nil {
		t.Fatal(err)
	}
	return weight, bound
}

// randomStart returns a feasible matching and prices that have nothing to do with it.
func randomStart(ws *state.WorkingSet, seed uint64) (counts []uint32, prices []float64) {
	rng := rand.New(rand.NewPCG(seed, 2))
	counts, prices = make([]uint32, len(ws.Edges)), make([]float64, len(ws.B))
	left := slices.Clone(ws.B)
	for _, e := range rng.Perm(len(ws.Edges)) {
		edge := ws.Edges[e]
		counts[e] = rng.Uint32N(min(left[edge.U], left[edge.V], ws.Limit(uint32(e))) + 1)
		left[edge.U], left[edge.V] = left[edge.U]-counts[e], left[edge.V]-counts[e]
		prices[edge.U] = edge.Weight * float64(rng.IntN(3)) / 2
	}
	return counts, prices
}

func solveExactly(t *testing.T, in statetest.Instance, seed uint64) (weight float64) {
	t.Helper()
	ws := in.WorkingSet()
	counts, prices := randomStart(ws, seed)
	m := New(ws, counts, prices, Leeway{SetSize: math.MaxInt32})
	m.Improve(t.Context(), toTheEnd)
	weight, bound := proven(t, in, m)
	if weight < bound*(1-1e-9) {
		t.Fatalf("seed %d: weight %v, bound %v", seed, weight, bound)
	}
	return weight
}

func TestEqualsBruteForce(t *testing.T) {
	for seed := range uint64(1500) {
		in := statetest.Random(seed, 8)
		if weight, optimum := solveExactly(t, in, seed), in.Optimum(); math.Abs(weight-optimum) > 1e-9*optimum {
			t.Fatalf("seed %d: weight %v, optimum %v", seed, weight, optimum)
		}
	}
}

func TestProvesItsOwnOptimum(t *testing.T) {
	for seed := range uint64(6000) {
		solveExactly(t, statetest.Random(seed, []int{15, 40, 200}[seed%3]), seed)
	}
}

func TestLargeCapacitiesMoveInBulk(t *testing.T) {
	for seed := range uint64(1000) {
		in := statetest.Random(seed, 30)
		rng := rand.New(rand.NewPCG(seed, 3))
		for v := range in.B {
			in.B[v] = in.B[v]*100_000_000 + rng.Uint32N(3)
		}
		for e, c := range in.Capacities {
			if c != state.Unlimited && rng.IntN(4) > 0 {
				in.Capacities[e] = c*100_000_000 + rng.Uint32N(3)
			}
		}
		ws := in.WorkingSet()
		counts, prices := randomStart(ws, seed)
		m := New(ws, counts, prices, Leeway{SetSize: math.MaxInt32})
		m.Improve(t.Context(), Goal{Weight: math.Inf(1), Work: 1_000_000})
		if weight, bound := proven(t, in, m); weight < bound*(1-1e-9) {
			t.Fatalf("seed %d: weight %v, bound %v after %d arcs", seed, weight, bound, m.work)
		}
	}
}

func TestGapIsTrueWhenCutShort(t *testing.T) {
	for seed := range uint64(3000) {
		in := statetest.Random(seed, 80)
		ws := in.WorkingSet()
		counts, prices := randomStart(ws, seed)
		m := New(ws, counts, prices, Leeway{Edge: float64(seed%5) / 20, Start: float64(seed%3) / 50, SetSize: float64(1 + seed%7)})
		m.Improve(t.Context(), Goal{Weight: math.Inf(1), Work: int64(seed)})
		if weight, bound := proven(t, in, m); weight < (1-m.Gap()-1e-9)*bound {
			t.Fatalf("seed %d: weight %v, bound %v, but the gap is given as %v", seed, weight, bound, m.Gap())
		}
	}
}

// Level i adds two vertices that close a triangle around all the levels before
// it, a little lighter than they are. The pendant edge at the innermost vertex
// is tight only once every level has its set.
func TestDeepNestingNeedsNoStack(t *testing.T) {
	const depth = 10_000
	defer debug.SetMaxStack(debug.SetMaxStack(256 << 10))
	const n, pendant = 2*depth + 2, 2*depth + 1
	in := statetest.Instance{B: slices.Repeat([]uint32{1}, n)}
	add := func(u, v uint32, weight float64) {
		in.Edges = append(in.Edges, state.Edge{Pair: state.Pair{U: u, V: v}, Weight: weight})
	}
	prices, optimum := make([]float64, n), 1.0
	for level := range uint32(depth) {
		inner, weight := 2*level, float64(4*depth-2*level)
		add(inner, inner+1, weight)
		add(inner, inner+2, weight)
		add(inner+1, inner+2, weight)
		prices[inner+1], prices[inner+2], optimum = weight/2, weight/2, optimum+weight
	}
	prices[0] = 2 * depth
	add(0, pendant, 1)
	slices.SortFunc(in.Edges, func(a, b state.Edge) int { return cmp.Or(cmp.Compare(a.U, b.U), cmp.Compare(a.V, b.V)) })
	in.Capacities = slices.Repeat([]uint32{state.Unlimited}, len(in.Edges))
	counts := make([]uint32, len(in.Edges))
	for e, edge := range in.Edges {
		counts[e] = edge.U % 2
	}

	m := New(in.WorkingSet(), counts, prices, Leeway{Edge: 1e-9, Start: 1e-9, SetSize: math.MaxInt32})
	m.Improve(t.Context(), toTheEnd)
	deepest := 0
	for n := m.vertices[0].node; n.isSet(); deepest++ {
		n = m.set(n).children[slices.IndexFunc(m.set(n).children, func(child node) bool { return m.size(child) == m.size(n)-2 })]
	}
	weight, err := in.Weigh(m.ws.Matching(m.Counts(nil)))
	if sets := len(m.Prices(0).Sets); err != nil || weight != optimum || deepest != depth || sets != depth {
		t.Errorf("weight %v, optimum %v, %d sets nested %d deep, %v", weight, optimum, sets, deepest, err)
	}
}

// This instance expands a set whose child has no price left either. If anything
// grows from the child's base before it is opened, the tree closes into a loop.
func TestExpandsAPricelessSetInsideAnother(t *testing.T) {
	const seed = 91280
	solveExactly(t, statetest.Random(seed, 120), seed)
}

func TestForestProvesTheOptimumOnTheGrid(t *testing.T) {
	for seed := range uint64(6000) {
		in := statetest.Random(seed, []int{15, 40, 200}[seed%3])
		heaviest := 0.0
		for _, edge := range in.Edges {
			heaviest = max(heaviest, edge.Weight)
		}
		for e := range in.Edges {
			in.Edges[e].Weight = math.Ceil(in.Edges[e].Weight / heaviest * float64([]int{3, 1000}[seed%2]))
		}
		ws := in.WorkingSet()
		counts, prices := randomStart(ws, seed)
		m := New(ws, counts, prices, Leeway{SetSize: math.Inf(1), Scale: 1})
		if !m.finishInForest(t.Context(), math.MaxInt64, math.MaxInt64) || m.perturbed != 0 {
			t.Fatalf("seed %d: %v is open and %v perturbed", seed, m.open, m.perturbed)
		}
		if weight, bound := proven(t, in, m); weight < bound*(1-1e-9) {
			t.Fatalf("seed %d: weight %v, bound %v", seed, weight, bound)
		}
	}
}
