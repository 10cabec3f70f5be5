package bound

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bmstream/bmstream/passes/internal/arith"
	"github.com/bmstream/bmstream/passes/internal/subgraph/subgraphtest"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/state/statetest"
)

// randomRequest has sets that may cross, with boundaries that may name no edge.
func randomRequest(in statetest.Instance, seed uint64) Request {
	rng, g := rand.New(rand.NewPCG(seed, 3)), subgraphtest.Of(in)
	request := Request{Graph: g, Sweeps: rng.IntN(4), Scale: arith.Scale(g.Heaviest())}
	for range g.B {
		request.Prices.Vertex = append(request.Prices.Vertex, g.Heaviest()*rng.Float64()*float64(rng.IntN(2)))
		request.Floors = append(request.Floors, g.Heaviest()*(rng.Float64()-0.7))
	}
	for range rng.IntN(3) {
		first := rng.Uint32N(uint32(len(g.B) - 2))
		set := state.OddSet{Members: []uint32{first, first + 1, first + 2}, Price: g.Heaviest() * rng.Float64() / 2}
		for u := range first {
			set.Boundary = append(set.Boundary, state.Pair{U: u, V: first})
		}
		request.Prices.Sets = append(request.Prices.Sets, set)
	}
	return request
}

func TestAnyPricesBecomeACertificateAboveTheFloors(t *testing.T) {
	for seed := range uint64(3000) {
		in := statetest.Random(seed, 14)
		request := randomRequest(in, seed)
		certificate := New(request).Certificate()
		if proven, err := in.Bound(certificate); err != nil || certificate.Bound < proven || certificate.Bound > proven*(1+1e-9) {
			t.Fatalf("seed %d: it states %v and proves %v: %v", seed, certificate.Bound, proven, err)
		}
		for v, floor := range request.Floors {
			if certificate.VertexPrice[v] < floor {
				t.Fatalf("seed %d: the price %v is below the floor %v", seed, certificate.VertexPrice[v], floor)
			}
		}
	}
}

func TestUsersRespondToTheItemsPrices(t *testing.T) {
	// Two users of b = 1, whose prices are too high, meet an item of b = 4 with no price.
	in := statetest.Instance{
		B:          []uint32{1, 1, 4},
		Edges:      []state.Edge{{Pair: state.Pair{U: 0, V: 2}, Weight: 5}, {Pair: state.Pair{U: 1, V: 2}, Weight: 3}},
		Capacities: []uint32{1, 1},
	}
	b := New(Request{Graph: subgraphtest.Of(in), Prices: state.Prices{Vertex: []float64{6, 3.5, 0}}, Sweeps: 1, Scale: 1})
	if math.Abs(b.Value-8) > 1e-6 {
		t.Errorf("the bound is %v, with the prices %v", b.Value, b.Prices.Vertex)
	}
}

func TestMarginalAgreesWithSorting(t *testing.T) {
	for seed := range uint64(3000) {
		rng := rand.New(rand.NewPCG(seed, 4))
		claims, b, mostUnits := make([]uint64, rng.IntN(40)), 1+rng.Uint32N(1+rng.Uint32N(50)), 1+uint32(seed%3)
		for i := range claims {
			claims[i] = newClaim(float32(rng.IntN(20)-10), 1+rng.Uint32N(mostUnits))
		}
		want, left := uint64(0), int(b)
		for _, claim := range slices.Backward(slices.Sorted(slices.Values(claims))) {
			if left -= int(uint32(claim)); left <= 0 {
				want = claim
				break
			}
		}
		if got := marginal(claims, b, mostUnits == 1); got != want {
			t.Fatalf("seed %d: %x, want %x", seed, got, want)
		}
	}
}
