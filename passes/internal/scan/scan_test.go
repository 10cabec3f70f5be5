package scan

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bmstream/bmstream/passes/internal/arith"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// randomPass returns rows with many repeated pairs, and a request for them whose
// prices are near their weights.
func randomPass(seed uint64) (request Request, rows stream.Block) {
	rng := rand.New(rand.NewPCG(seed, 1))
	n := 2 + rng.Uint32N(90)
	size := []func() float64{
		func() float64 { return 1 },
		func() float64 { return float64(1 + rng.IntN(3)) },
		func() float64 { return 1 + rng.Float64()/1000 },
		func() float64 { return math.Exp(15 * rng.NormFloat64()) },
	}[rng.IntN(4)]
	for range 1 + rng.IntN(6000) {
		u := rng.Uint32N(n)
		rows.U, rows.V = append(rows.U, u), append(rows.V, (u+1+rng.Uint32N(n-1))%n)
		rows.Weight, rows.Capacity = append(rows.Weight, size()), append(rows.Capacity, 1+rng.Uint32N(3))
	}
	request = Request{Scale: arith.Scale(slices.Max(rows.Weight)), Seed: rng.Uint32(), Noise: []float64{0, 0.001, 0.3}[rng.IntN(3)]}
	// Where the prices are even, rows can be turned away by weight alone.
	even, level, cut := rng.IntN(2) == 0, size()/2, seed%6 < 2
	spare, sampled := rng.Uint32N(3), rng.Uint32N(3)*rng.Uint32N(12)
	for range n {
		b := []uint32{1, 1, 0, 3, 40}[rng.IntN(1+int(seed%5))]
		request.Problem.B, request.Quotas = append(request.Problem.B, b), append(request.Quotas, Quota{min(b, 1) * (b/2 + 1 + spare), min(b, 1) * sampled})
		price := size() * float64(rng.IntN(4)) / 2
		if even {
			price = level * (1 + rng.Float64()/1000)
		}
		if seed%3 > 0 {
			request.Prices.Vertex = append(request.Prices.Vertex, price)
		}
		if cut {
			request.Cutoffs = append(request.Cutoffs, float32(-price*request.Scale*[]float64{0, 0.0005, 0.1}[rng.IntN(3)]))
			request.Degrees = append(request.Degrees, rng.Uint32N(100))
		}
	}
	if seed%3 == 2 {
		request.Prices.Sets = []state.OddSet{{Members: []uint32{0, n - 1}, Price: size() / 2}}
	}
	return request, rows
}

func noEdges(request Request) *subgraph.Graph {
	return &subgraph.Graph{B: request.Problem.B, Threads: 2}
}

// finish returns the floors and the edges of a scanner that has seen its rows.
func finish(scanner *Scanner, known *subgraph.Graph) ([]float64, *subgraph.Graph) {
	scanner.Settle(2)
	return scanner.Floors(2), scanner.Merge(known)
}

type heaviestRow struct {
	weight   float64
	capacity uint32
}

func heaviestRows(rows stream.Block, b []uint32) map[state.Pair]heaviestRow {
	edges := map[state.Pair]heaviestRow{}
	for i, weight := range rows.Weight {
		pair := state.Pair{U: min(rows.U[i], rows.V[i]), V: max(rows.U[i], rows.V[i])}
		old := edges[pair]
		if b[pair.U] > 0 && b[pair.V] > 0 && cmp.Or(cmp.Compare(weight, old.weight), cmp.Compare(rows.Capacity[i], old.capacity)) > 0 {
			edges[pair] = heaviestRow{weight, rows.Capacity[i]}
		}
	}
	return edges
}

func TestFindsHeaviestRowsAndFloorsCoverTheRest(t *testing.T) {
	for seed := range uint64(600) {
		request, rows := randomPass(seed)
		b, found := request.Problem.B, noEdges(request)
		family, _ := state.NewLaminar(len(b), request.Prices.Sets)
		for pass := range 3 {
			if request.Seed++; pass == 2 {
				request.Known = found.Edges
			}
			scanner := New(request, 0, len(b), 1)
			scanner.Visit(0, &rows)
			before := len(found.Edges)
			var floors []float64
			floors, found = finish(scanner, found)
			if len(found.Edges) < before || !slices.IsSortedFunc(found.Edges, func(a, b state.Edge) int { return subgraph.Compare(a.Pair, b.Pair) }) {
				t.Fatalf("seed %d, pass %d: %d edges before, and now %v", seed, pass, before, found.Edges)
			}
			rest := heaviestRows(rows, b)
			for e, edge := range found.Edges {
				want, ok := rest[edge.Pair]
				if !ok || edge.Weight != want.weight || found.Units(e) != min(want.capacity, b[edge.U], b[edge.V]) {
					t.Fatalf("seed %d, pass %d: found %+v with %d units, want %+v", seed, pass, edge, found.Units(e), want)
				}
				delete(rest, edge.Pair)
			}
			for pair, row := range rest {
				if paid := max(floors[pair.U], 0) + max(floors[pair.V], 0) + family.Shared(pair.U, pair.V); arith.Up(paid) < row.weight {
					t.Fatalf("seed %d, pass %d: %v weighs %v, but the floors pay %v", seed, pass, pair, row.weight, paid)
				}
			}
		}
	}
}

func TestFindsIgnoreTheOrderOfTheRows(t *testing.T) {
	for seed := range uint64(400) {
		request, rows := randomPass(seed)
		n := len(request.Problem.B)
		whole, piecemeal := New(request, 0, n, 1), New(request, 0, n, 1)
		whole.lightest = 0
		whole.Visit(0, &rows)
		// The blocks are short, so that the thresholds tighten between them.
		for hi := len(rows.U); hi > 0; hi -= 19 {
			lo := max(hi-19, 0)
			piecemeal.Visit(0, &stream.Block{U: rows.V[lo:hi], V: rows.U[lo:hi], Weight: rows.Weight[lo:hi], Capacity: rows.Capacity[lo:hi]})
			piecemeal.flush(piecemeal.workers[0], 0)
			piecemeal.workers[0].heavy.skipped = 0
		}
		gotFloors, got := finish(piecemeal, noEdges(request))
		wantFloors, want := finish(whole, noEdges(request))
		if !slices.Equal(got.Edges, want.Edges) || !slices.Equal(got.Limits, want.Limits) || !slices.Equal(gotFloors, wantFloors) {
			t.Fatalf("seed %d: %d edges, and %d in another order", seed, len(want.Edges), len(got.Edges))
		}
	}
}

func TestAnItemKeepsNoEdgeToItsUsers(t *testing.T) {
	const users, items = 50, 4
	request := Request{Scale: 1, Quotas: slices.Repeat([]Quota{{Best: 2}}, users+items)}
	request.Problem = state.Problem{B: append(slices.Repeat([]uint32{1}, users), slices.Repeat([]uint32{20}, items)...), EdgeCapacity: 1}
	var rows stream.Block
	for i := range uint32(users * items) {
		rows.U, rows.V, rows.Weight = append(rows.U, i/items), append(rows.V, users+i%items), append(rows.Weight, 0.1*float64(1+i%items))
	}
	scanner := New(request, 0, users+items, 1)
	scanner.Visit(0, &rows)
	scanner.Settle(1)
	if ofUsers, ofItems := scanner.Rows(0, users), scanner.Rows(users, users+items); len(ofUsers.U) != 2*users || len(ofItems.U) != 0 {
		t.Errorf("the users keep %d edges and the items %d", len(ofUsers.U), len(ofItems.U))
	}
}

func TestRowsCostNoAllocation(t *testing.T) {
	request, rows := randomPass(5)
	scanner := New(request, 0, len(request.Problem.B), 1)
	if allocations := testing.AllocsPerRun(5, func() { scanner.Visit(0, &rows) }); allocations != 0 {
		t.Errorf("%v allocations for %d rows", allocations, len(rows.U))
	}
}

func TestFastPrefilterEqualsPortable(t *testing.T) {
	for seed := range uint64(200) {
		request, rows := randomPass(seed)
		scanner := New(request, 0, len(request.Problem.B), 1)
		scanner.lightest = 0
		scanner.Visit(0, &rows)
		fast := scanner.workers[0].prefilter
		fast.run()
		portable := fast
		clear(portable.passU[:])
		clear(portable.passV[:])
		portable.runFrom(0)
		if fast.passU != portable.passU || fast.passV != portable.passV || fast.keys != portable.keys {
			t.Fatalf("seed %d: %x %x, want %x %x", seed, fast.passU, fast.passV, portable.passU, portable.passV)
		}
	}
}
