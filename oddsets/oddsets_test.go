package oddsets_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bmstream/bmstream/oddsets"
	"github.com/bmstream/bmstream/oddsets/oddsetstest"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/state/statetest"
)

// crowded returns a random working set and a y that nearly fills its vertices,
// mostly along a few short cycles, so that many odd sets are near their limits.
func crowded(seed uint64) (*state.WorkingSet, []float64) {
	ws := statetest.Random(seed, 9).WorkingSet()
	rng := rand.New(rand.NewPCG(seed, 2))
	y := make([]float64, len(ws.Edges))
	for e, edge := range ws.Edges {
		y[e] = 1
		if seed/4%4 > 0 {
			y[e] += rng.Float64()
		}
		if edge.U/3 != edge.V/3 {
			y[e] *= []float64{0, 0, 0.02, 1}[rng.IntN(4)]
		}
	}
	for range 30 {
		load := loads(ws, y)
		for e, edge := range ws.Edges {
			if y[e] > 0 {
				room := min(float64(ws.B[edge.U])/load[edge.U], float64(ws.B[edge.V])/load[edge.V])
				y[e] = min(y[e]*room, float64(ws.Limit(uint32(e))))
			}
		}
	}
	return ws, y
}

func loads(ws *state.WorkingSet, y []float64) []float64 {
	load := make([]float64, len(ws.B))
	for e, edge := range ws.Edges {
		load[edge.U] += y[e]
		load[edge.V] += y[e]
	}
	return load
}

func mask(set state.OddSet) (members uint) {
	for _, v := range set.Members {
		members |= 1 << v
	}
	return members
}

// among returns the constraint that set states, and fails if it is not listed.
func among(t *testing.T, constraints []oddsetstest.Constraint, set state.OddSet) oddsetstest.Constraint {
	t.Helper()
	for _, constraint := range constraints {
		if slices.Equal(constraint.Members, set.Members) && slices.Equal(constraint.Boundary, set.Boundary) {
			return constraint
		}
	}
	t.Fatalf("%v should not have been found", set)
	return oddsetstest.Constraint{}
}

func TestViolatedIsAMaximalDisjointCollection(t *testing.T) {
	plain, bounded := 0, 0
	for seed := range uint64(3000) {
		ws, y := crowded(seed)
		margin := []float64{0, 0.01, 0.1}[seed%3]
		sets, err := oddsets.Violated(t.Context(), ws, y, margin)
		if err != nil {
			t.Fatal(err)
		}
		violated := oddsetstest.Above(ws, y, func(size uint64) float64 { return (1+margin)*float64(size/2) + 1e-13 })
		var taken uint
		for _, set := range sets {
			want := among(t, violated, set)
			if edges, size := oddsets.Edges(ws, set); size != want.Size || math.Abs(sum(y, edges)-want.Load) > 1e-12 {
				t.Fatalf("seed %d: %v has edges %v and size %d, want %+v", seed, set, edges, size, want)
			}
			if taken&mask(set) != 0 {
				t.Fatalf("seed %d: %v overlap", seed, sets)
			}
			taken |= mask(set)
			if len(set.Boundary) == 0 {
				plain++
			} else {
				bounded++
			}
		}
		for _, missed := range violated {
			if taken&mask(missed.OddSet) == 0 && missed.Load > (1+margin)*float64(missed.Size/2)+1e-11 {
				t.Fatalf("seed %d: %+v meets none of %v", seed, missed, sets)
			}
		}
	}
	if plain < 300 || bounded < 50 {
		t.Fatalf("only %d plain sets and %d with a boundary were tested", plain, bounded)
	}
}

func sum(y []float64, edges []uint32) (load float64) {
	for _, e := range edges {
		load += y[e]
	}
	return load
}

// Theorems 5 and 6.
func TestMostViolatedMatchesEnumerationAndIsLaminar(t *testing.T) {
	several, bounded := 0, 0
	for seed := range uint64(8000) {
		ws, y := crowded(seed)
		delta := []float64{1.0 / 16, 0.03, 0.01}[seed%3]
		sets, ratio, err := oddsets.MostViolated(t.Context(), ws, y, delta)
		if err != nil {
			t.Fatal(err)
		}
		above := func(ratio float64) []oddsetstest.Constraint {
			return oddsetstest.Above(ws, y, func(size uint64) float64 {
				if float64(size) > 1/delta {
					return math.Inf(1)
				}
				return ratio * (float64(size/2) - delta*delta*float64(size*size)/4)
			})
		}
		if worse := above(ratio + 1e-11); len(worse) > 0 {
			t.Fatalf("seed %d: %+v exceeds the ratio %v", seed, worse[0], ratio)
		}
		if ratio == 1+3*delta && len(sets) == 0 {
			continue
		}
		if len(above(ratio-1e-11)) == 0 {
			t.Fatalf("seed %d: no set reaches the ratio %v", seed, ratio)
		}
		worst := above(ratio - delta*delta*delta/10)
		var found []oddsetstest.Constraint
		for i, set := range sets {
			found = append(found, among(t, worst, set))
			bounded += min(len(set.Boundary), 1)
			for _, other := range sets[:i] {
				if both := mask(set) & mask(other); both != 0 && both != mask(set) && both != mask(other) {
					t.Fatalf("seed %d: %v crosses %v", seed, set, other)
				}
			}
		}
		if ws.Limits == nil && len(sets) != len(worst) {
			t.Fatalf("seed %d: found %v, want %v", seed, sets, worst)
		}
		for _, want := range worst {
			if !slices.ContainsFunc(found, func(c oddsetstest.Constraint) bool {
				return c.Size == want.Size && mask(c.OddSet)&mask(want.OddSet) != 0
			}) {
				t.Fatalf("seed %d: nothing in %v stands for %+v", seed, sets, want)
			}
		}
		several += min(len(sets)-1, 1)
	}
	if several < 10 || bounded < 30 {
		t.Fatalf("only %d families and %d sets with a boundary were tested", several, bounded)
	}
}

func TestMostViolatedFindsNestedSets(t *testing.T) {
	const delta = 0.02
	// A triangle and the five vertices around it are loaded to the same ratio.
	inner, outer := 1.2*oddsets.PerturbedLimit(3, delta), 1.2*oddsets.PerturbedLimit(5, delta)
	ws, y := graph(5, map[state.Pair]float64{
		{U: 0, V: 1}: inner / 3, {U: 0, V: 2}: inner / 3, {U: 1, V: 2}: inner / 3,
		{U: 0, V: 3}: 0.2, {U: 1, V: 4}: 0.2, {U: 3, V: 4}: outer - inner - 0.4,
	})
	sets, ratio, err := oddsets.MostViolated(t.Context(), ws, y, delta)
	want := []state.OddSet{{Members: []uint32{0, 1, 2}}, {Members: []uint32{0, 1, 2, 3, 4}}}
	if err != nil || math.Abs(ratio-1.2) > 1e-12 || fmt.Sprint(sets) != fmt.Sprint(want) {
		t.Fatal(sets, ratio, err)
	}
}

func graph(vertices int, amounts map[state.Pair]float64) (*state.WorkingSet, []float64) {
	var edges []state.Edge
	for pair := range amounts {
		edges = append(edges, state.Edge{Pair: pair, Weight: 1})
	}
	slices.SortFunc(edges, func(a, b state.Edge) int { return slices.Compare([]uint32{a.U, a.V}, []uint32{b.U, b.V}) })
	y := make([]float64, len(edges))
	for e, edge := range edges {
		y[e] = amounts[edge.Pair]
	}
	return state.NewWorkingSet(slices.Repeat([]uint32{1}, vertices), edges, nil), y
}

// shapes are connected supports that fill their vertices.
var shapes = []struct {
	name  string
	build func(n uint32, add func(u, v uint32, y float64))
}{
	{"cycle", func(n uint32, add func(u, v uint32, y float64)) {
		for v := range n {
			add(v, (v+1)%n, 0.5)
		}
	}},
	{"triangles", func(n uint32, add func(u, v uint32, y float64)) {
		for v := range n {
			add(v, v/3*3+(v+1)%3, 0.45)
			add(v, (v+3+v%3*30)%n, 0.05)
		}
	}},
	{"expander", func(n uint32, add func(u, v uint32, y float64)) {
		rng := rand.New(rand.NewPCG(1, 1))
		for _, y := range []float64{0.7, 0.15, 0.1, 0.05} {
			for pair := range slices.Chunk(rng.Perm(int(n)), 2) {
				add(uint32(pair[0]), uint32(pair[1]), y)
			}
		}
	}},
}

func shape(index, vertices int) (*state.WorkingSet, []float64) {
	amounts := map[state.Pair]float64{}
	shapes[index].build(uint32(vertices), func(u, v uint32, y float64) { amounts[state.Pair{U: min(u, v), V: max(u, v)}] += y })
	return graph(vertices, amounts)
}

func TestViolatedOnOneLargeComponent(t *testing.T) {
	for index, want := range []int{0, 10_000, 0} {
		ws, y := shape(index, 30_000)
		sets, err := oddsets.Violated(t.Context(), ws, y, 0.02)
		if err != nil || len(sets) != want {
			t.Errorf("%s: %d sets, want %d (%v)", shapes[index].name, len(sets), want, err)
		}
	}
}

func TestCancelledSearchStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	ws, y := shape(1, 300)
	if _, _, err := oddsets.MostViolated(ctx, ws, y, 0.01); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
}

// BenchmarkScaling reports how many times as long the finder takes on a support
// ten times as large.
func BenchmarkScaling(b *testing.B) {
	finders := []struct {
		name string
		find func(*state.WorkingSet, []float64) error
	}{
		{"Violated", func(ws *state.WorkingSet, y []float64) error {
			_, err := oddsets.Violated(b.Context(), ws, y, 0.02)
			return err
		}},
		{"MostViolated", func(ws *state.WorkingSet, y []float64) error {
			_, _, err := oddsets.MostViolated(b.Context(), ws, y, 0.01)
			return err
		}},
	}
	for _, finder := range finders {
		for index := range shapes {
			b.Run(finder.name+"/"+shapes[index].name, func(b *testing.B) {
				small, smallY := shape(index, 30_000)
				large, largeY := shape(index, 300_000)
				var onSmall, onLarge float64
				timed := func(ws *state.WorkingSet, y []float64) float64 {
					start := b.Elapsed()
					if err := finder.find(ws, y); err != nil {
						b.Fatal(err)
					}
					return (b.Elapsed() - start).Seconds()
				}
				for b.Loop() {
					for range 10 {
						onSmall += timed(small, smallY) / 10
					}
					onLarge += timed(large, largeY)
				}
				b.ReportMetric(onLarge/onSmall, "large/small")
			})
		}
	}
}
