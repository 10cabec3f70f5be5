package update

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bmstream/bmstream/passes/internal/arith"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/passes/internal/subgraph/subgraphtest"
	"github.com/bmstream/bmstream/state"
)

func TestValueNearsTheOptimumOfTwoSidedGraphs(t *testing.T) {
	var off, all float64
	for seed := range uint64(500) {
		in := subgraphtest.TwoSided(seed, 11)
		g := subgraphtest.Of(in)
		if optimum := in.Optimum(); optimum > 0 {
			result := Run(t.Context(), Request{Graph: g, Effort: Effort{Rounds: 60, Trust: 1}, Scale: arith.Scale(g.Heaviest())})
			off, all = off+math.Abs(result.Value/optimum-1), all+1
		}
	}
	if off > 0.005*all {
		t.Errorf("the value is off by %v on average", off/all)
	}
}

// Past 2^24, a float32 would take no more of these amounts in.
func TestAHubsLoadIsSummedInFull(t *testing.T) {
	const users = 1000
	sums, edges := make([]float64, users+1), make([]state.Edge, users)
	for u := range edges {
		edges[u].Pair = state.Pair{U: uint32(u), V: users}
	}
	u := updater{Request: Request{Graph: &subgraph.Graph{Edges: edges}}, ahead: make([]float32, users+1)}
	u.amounts, u.most = slices.Repeat([]float32{1}, users), slices.Repeat([]float32{1}, users)
	u.amounts[0], u.most[0] = 1<<25, 1<<25
	if u.sweep(part{loads: sums}, 0, users, 1, false); sums[users] != 1<<25+users-1 {
		t.Errorf("the load is %v", sums[users])
	}
}

func randomFloats(rng *rand.Rand, n int) []float32 {
	floats := make([]float32, n)
	for i := range floats {
		floats[i] = float32(math.Exp(4*rng.NormFloat64())) * float32(min(rng.IntN(8), 1))
	}
	return floats
}

func TestFastKernelsEqualPortable(t *testing.T) {
	const n = 101
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 1))
		fast := batch{make([]state.Edge, n), randomFloats(rng, n), slices.Repeat([]float32{2}, n), make([]float32, n), randomFloats(rng, n), 0.25, rng.Float32()}
		for i, weight := range randomFloats(rng, n) {
			fast.edges[i] = state.Edge{Pair: state.Pair{U: rng.Uint32N(n), V: rng.Uint32N(n)}, Weight: float64(weight) * rng.Float64()}
		}
		portable := fast
		portable.amounts, portable.values = slices.Clone(fast.amounts), make([]float32, n)
		fast.move()
		if portable.moveFrom(0); !slices.Equal(fast.amounts, portable.amounts) || !slices.Equal(fast.values, portable.values) {
			t.Fatalf("seed %d: the amounts differ", seed)
		}

		quick := chunk{make([]float64, n), nil, randomFloats(rng, n), randomFloats(rng, n), randomFloats(rng, n), make([]float32, n), rng.Float32()}
		for i, amount := range fast.amounts {
			quick.loads[i] = float64(amount) * rng.Float64()
		}
		if seed%2 == 0 {
			quick.values = fast.values
		}
		plain := quick
		plain.size, plain.price, plain.ahead = slices.Clone(quick.size), slices.Clone(quick.price), make([]float32, n)
		quick.reprice()
		if plain.repriceFrom(0); !slices.Equal(quick.price, plain.price) || !slices.Equal(quick.ahead, plain.ahead) || !slices.Equal(quick.size, plain.size) {
			t.Fatalf("seed %d: the prices differ", seed)
		}
	}
}
