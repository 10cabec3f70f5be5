package round

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/state/statetest"
)

// mixture returns the mean of some random maximal b-matchings, which therefore
// lies in the polytope, and its weight.
func mixture(ws *state.WorkingSet, matchings int, seed uint64) (amounts []float64, weight float64) {
	rng := rand.New(rand.NewPCG(seed, 4))
	amounts = make([]float64, len(ws.Edges))
	for range matchings {
		counts, left := make([]uint32, len(ws.Edges)), slices.Clone(ws.B)
		for _, e := range rng.Perm(len(ws.Edges)) {
			take(ws, counts, left, uint32(e), state.Unlimited)
			amounts[e] += float64(counts[e]) / float64(matchings)
		}
		weight += Weight(ws, counts) / float64(matchings)
	}
	return amounts, weight
}

// enlarged multiplies capacities, so that the first two phases have work to do.
func enlarged(in statetest.Instance, seed uint64) statetest.Instance {
	rng := rand.New(rand.NewPCG(seed, 5))
	factor := []uint32{1, 10, 300, 100_000}[rng.IntN(4)]
	for v := range in.B {
		in.B[v] *= 1 + rng.Uint32N(factor)
	}
	for e, capacity := range in.Capacities {
		if capacity != state.Unlimited {
			in.Capacities[e] *= 1 + rng.Uint32N(1+factor/8)
		}
	}
	return in
}

func TestFractionalKeepsItsGuarantee(t *testing.T) {
	for seed := range uint64(1200) {
		in := enlarged(statetest.Random(seed, 60), seed)
		ws := in.WorkingSet()
		delta := []float64{0.2, 0.05, 0.01}[seed%3]
		amounts, fractional := mixture(ws, 1+int(seed%7), seed)
		counts, err := Fractional(t.Context(), ws, amounts, delta)
		if err != nil {
			t.Fatal(err)
		}
		if weight, err := in.Weigh(ws.Matching(counts)); err != nil || weight < (1-2*delta)*fractional {
			t.Fatalf("seed %d: weight %v from %v at delta %v, %v", seed, weight, fractional, delta, err)
		}
	}
}

func TestFirstTwoPhasesLeaveSmallCapacities(t *testing.T) {
	const large = 5
	fixed, copies := 0, 0
	for seed := range uint64(400) {
		ws := enlarged(statetest.Random(seed, 40), seed).WorkingSet()
		amounts, _ := mixture(ws, 9, seed)
		counts, rest := fixLarge(ws, amounts, large)
		for e, count := range counts {
			if lost := amounts[e] - float64(count) - rest.amounts[e]; lost > 2+1e-6 || rest.amounts[e] >= large {
				t.Fatalf("seed %d: %v became %d fixed and %v left", seed, amounts[e], count, rest.amounts[e])
			}
			fixed += int(min(count, 1))
		}
		split := rest.splitLarge(large)
		total := make([]uint32, len(ws.B))
		for v, load := range loads(split.ws, split.amounts) {
			if total[split.original[v]] += split.ws.B[v]; load >= 3*large || total[split.original[v]] > rest.b[split.original[v]] {
				t.Fatalf("seed %d: copy %d has load %v and capacity %d", seed, v, load, split.ws.B[v])
			}
		}
		copies += len(split.original) - len(ws.B)
	}
	if fixed == 0 || copies == 0 {
		t.Errorf("%d edges were fixed and %d copies made", fixed, copies)
	}
}

func TestAnyAmountsRoundToAFeasibleMatching(t *testing.T) {
	for seed := range uint64(600) {
		in := enlarged(statetest.Random(seed, 30), seed)
		ws, rng := in.WorkingSet(), rand.New(rand.NewPCG(seed, 6))
		amounts := make([]float64, len(in.Edges))
		for e := range amounts {
			amounts[e] = math.Exp(6 * rng.NormFloat64())
		}
		phased, _ := Fractional(t.Context(), ws, amounts, 0.1)
		greedy, swapped := Greedy(ws, amounts), Greedy(ws, amounts)
		if Swap(ws, amounts, swapped, math.Inf(1)); Weight(ws, swapped) < Weight(ws, greedy) {
			t.Fatalf("seed %d: swaps lost weight", seed)
		}
		for _, counts := range [][]uint32{greedy, swapped, phased} {
			if _, err := in.Weigh(ws.Matching(counts)); err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
		}
	}
}

// Every edge of a cycle with chords has the same amount, so their order says nothing.
func TestGreedyServesVerticesThatRunOutOfEdges(t *testing.T) {
	const n = 20_000
	var edges []state.Edge
	chords := rand.New(rand.NewPCG(1, 8)).Perm(n)
	for v := range n {
		for _, ends := range [][2]int{{v, (v + 1) % n}, {chords[v], chords[v^1]}} {
			edges = append(edges, state.Edge{Pair: state.Pair{U: uint32(min(ends[0], ends[1])), V: uint32(max(ends[0], ends[1]))}, Weight: 1})
		}
	}
	slices.SortFunc(edges, func(a, b state.Edge) int { return cmp.Or(cmp.Compare(a.U, b.U), cmp.Compare(a.V, b.V)) })
	edges = slices.Compact(edges)
	ws := state.NewWorkingSet(slices.Repeat([]uint32{1}, n), edges, nil)
	amounts := slices.Repeat([]float32{1.0 / 3}, len(edges))
	counts := Greedy(ws, amounts)
	if weight := Weight(ws, counts); weight < 0.97*n/2 {
		t.Errorf("%v of %d pairs", weight, n/2)
	}
	if ws.Threads = 2; !slices.Equal(Greedy(ws, amounts), counts) {
		t.Error("two threads round otherwise")
	}
}

func TestImproveIsWithinItsGapOfBruteForce(t *testing.T) {
	for seed := range uint64(1000) {
		in := statetest.Random(seed, 9)
		ws, gap := in.WorkingSet(), []float64{0.3, 0.05, 1e-6}[seed%3]
		solution := Improve(t.Context(), ws, make([]uint32, len(in.Edges)), make([]float64, len(in.B)), Goal{Gap: gap})
		weight, err := in.Weigh(ws.Matching(solution.Counts))
		if err != nil || solution.Gap > gap || weight < (1-solution.Gap-1e-12)*in.Optimum() {
			t.Fatalf("seed %d: weight %v, optimum %v, gap %v, %v", seed, weight, in.Optimum(), solution.Gap, err)
		}
	}
}

// BenchmarkFractional reports how much longer a support ten times as large takes.
func BenchmarkFractional(b *testing.B) {
	for _, capacity := range []uint32{1, 3} {
		for _, n := range []int{10_000, 100_000, 1_000_000} {
			b.Run(fmt.Sprintf("b=%d/n=%d", capacity, n), func(b *testing.B) {
				small, large := roundingOf(b, n/10, capacity), roundingOf(b, n, capacity)
				var smallSeconds, largeSeconds float64
				for b.Loop() {
					for range 10 {
						smallSeconds += small() / 10
					}
					largeSeconds += large()
				}
				b.ReportMetric(largeSeconds/smallSeconds, "x-of-a-tenth")
			})
		}
	}
}

// roundingOf returns a function that rounds a random support and times that.
func roundingOf(b *testing.B, n int, capacity uint32) func() (seconds float64) {
	rng := rand.New(rand.NewPCG(1, 7))
	var edges []state.Edge
	for u := range uint32(n) {
		for v := u + 1 + uint32(rng.ExpFloat64()*float64(n)/8); int(v) < n; v += 1 + uint32(rng.ExpFloat64()*float64(n)/8) {
			edges = append(edges, state.Edge{Pair: state.Pair{U: u, V: v}, Weight: 1 + rng.Float64()})
		}
	}
	ws := state.NewWorkingSet(slices.Repeat([]uint32{capacity}, n), edges, slices.Repeat([]uint32{1}, len(edges)))
	amounts, _ := mixture(ws, 8, 1)
	return func() float64 {
		start := b.Elapsed()
		if _, err := Fractional(b.Context(), ws, amounts, 0.01); err != nil {
			b.Fatal(err)
		}
		return (b.Elapsed() - start).Seconds()
	}
}
