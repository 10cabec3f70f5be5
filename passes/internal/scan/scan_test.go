package scan

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bmstream/bmstream/passes/internal/ledger"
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
	request = Request{Quota: Quota{EdgesPerUnit: 1, Spare: rng.IntN(3), Samples: rng.Float64()}, Scale: ledger.Scale(slices.Max(rows.Weight)), Seed: rng.Uint32()}
	for range n {
		request.Problem.B = append(request.Problem.B, []uint32{1, 1, 0, 3, 40}[rng.IntN(1+int(seed%5))])
		if seed%3 > 0 {
			request.Prices.Vertex = append(request.Prices.Vertex, size()*float64(rng.IntN(4))/2)
		}
	}
	if seed%3 == 2 {
		request.Prices.Sets = []state.OddSet{{Members: []uint32{0, n - 1}, Price: size() / 2}}
	}
	if seed%6 == 1 {
		withCutoffs(&request, rng, size)
	}
	return request, rows
}

// withCutoffs leaves some requests so even that rows can be turned away by weight alone.
func withCutoffs(request *Request, rng *rand.Rand, size func() float64) {
	request.Quota.Samples, request.Quota.Least = 0, rng.IntN(5)
	even, level := rng.IntN(2) == 0, size()/2
	for v, price := range request.Prices.Vertex {
		if even {
			price = level * (1 + rng.Float64()/1000)
		}
		request.Prices.Vertex[v] = price
		request.Cutoffs = append(request.Cutoffs, -price*[]float64{0, 0.0005, 0.1}[rng.IntN(3)])
	}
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
	for seed := range uint64(400) {
		request, rows := randomPass(seed)
		b := request.Problem.B
		family, _ := state.NewLaminar(len(b), request.Prices.Sets)
		for pass := range 2 {
			scanner := New(request, 0, len(b), 1)
			scanner.Visit(0, &rows)
			finds := scanner.Finish(2)
			rest := heaviestRows(rows, b)
			for e, edge := range finds.Edges {
				want, ok := rest[edge.Pair]
				if limit := min(b[edge.U], b[edge.V]); !ok || edge.Weight != want.weight || min(finds.Capacities[e], limit) != min(want.capacity, limit) {
					t.Fatalf("seed %d, pass %d: found %+v with capacity %d, want %+v", seed, pass, edge, finds.Capacities[e], want)
				}
				delete(rest, edge.Pair)
			}
			for pair, row := range rest {
				if paid := max(finds.Floors[pair.U], 0) + max(finds.Floors[pair.V], 0) + family.Shared(pair.U, pair.V); ledger.Up(paid) < row.weight {
					t.Fatalf("seed %d, pass %d: %v weighs %v, but the floors pay %v", seed, pass, pair, row.weight, paid)
				}
			}
			request.Known = state.NewWorkingSet(b, finds.Edges, finds.Capacities)
		}
	}
}

func TestGatesTurnAwayOnlyWhatSlotsWould(t *testing.T) {
	for seed := range uint64(400) {
		request, rows := randomPass(seed)
		n := len(request.Problem.B)
		gated, ungated, w := New(request, 0, n, 1), New(request, 0, n, 1), new(worker)
		ungated.workers[0], gated.expectedOffers = w, len(rows.U)/8
		// The blocks are short, so that the gates tighten between them.
		for lo := 0; lo < len(rows.U); lo += 19 {
			hi := min(lo+19, len(rows.U))
			block := &stream.Block{U: rows.U[lo:hi], V: rows.V[lo:hi], Weight: rows.Weight[lo:hi], Capacity: rows.Capacity[lo:hi]}
			gated.Visit(0, block)
			gated.flush(gated.workers[0], 0)
			all := [screenRows / 64]uint64{1<<len(block.U) - 1}
			ungated.admit(w, block, 0, block.U, block.V, &all)
			ungated.admit(w, block, 0, block.V, block.U, &all)
		}
		got, want := gated.Finish(1), ungated.Finish(1)
		if !slices.Equal(got.Edges, want.Edges) || !slices.Equal(got.Capacities, want.Capacities) || !slices.Equal(got.Floors, want.Floors) {
			t.Fatalf("seed %d: %d edges with the gates, %d without", seed, len(got.Edges), len(want.Edges))
		}
	}
}

func TestRowsCostNoAllocation(t *testing.T) {
	request, rows := randomPass(5)
	scanner := New(request, 0, len(request.Problem.B), 1)
	if allocations := testing.AllocsPerRun(5, func() { scanner.Visit(0, &rows) }); allocations != 0 {
		t.Errorf("%v allocations for %d rows", allocations, len(rows.U))
	}
}

func TestFastScreenEqualsPortable(t *testing.T) {
	for seed := range uint64(200) {
		request, rows := randomPass(seed)
		scanner := New(request, 0, len(request.Problem.B), 1)
		scanner.lightest, scanner.expectedOffers = 0, 0
		scanner.Visit(0, &rows)
		fast, priced := scanner.workers[0].screen, scanner.prices != nil
		fast.run(scanner.gates, priced)
		portable := fast
		clear(portable.passU[:])
		clear(portable.passV[:])
		if priced {
			portable.comparePriced(0)
		} else {
			portable.compareFree(0)
		}
		if fast.passU != portable.passU || fast.passV != portable.passV {
			t.Fatalf("seed %d: %x %x, want %x %x", seed, fast.passU, fast.passV, portable.passU, portable.passV)
		}
	}
}
