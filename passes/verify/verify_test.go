package verify_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/bmstream/bmstream/passes/verify"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
	"github.com/bmstream/bmstream/stream/streamtest"
)

func pair(u, v uint32) state.Pair { return state.Pair{U: u, V: v} }

// A trial is a true claim that uses every kind of price: a triangle 0-1-2, a
// capacitated edge 3-4 with three rows, a triangle 5-6-7 whose set needs the
// boundary edge 7-8, and a heavy edge to the excluded vertex 9.
type trial struct {
	verify.Claim
	problem state.Problem
	source  stream.Source
}

func newTrial() *trial {
	source := streamtest.New(10, stream.Block{
		U:        []uint32{0, 1, 2, 3, 4, 3, 5, 6, 7, 7, 0},
		V:        []uint32{1, 2, 0, 4, 3, 4, 6, 7, 5, 8, 9},
		Weight:   []float64{2, 2, 2, 5, 5, 4, 1, 1, 1, 1, 99},
		Capacity: []uint32{1, 1, 1, 1, 2, 3, 9, 9, 9, 1, 1},
	})
	return &trial{
		source:  source,
		problem: state.Problem{B: []uint32{1, 1, 1, 3, 3, 2, 2, 2, 4, 0}},
		Claim: verify.Claim{
			Matching: []state.Match{
				{Pair: pair(4, 3), Weight: 5, Count: 2},
				{Pair: pair(0, 1), Weight: 2, Count: 1},
				{Pair: pair(5, 6), Weight: 1, Count: 2},
				{Pair: pair(7, 8), Weight: 1, Count: 1},
			},
			Certificate: &state.Certificate{
				Fingerprint: source.Census().Fingerprint,
				Bound:       15.5,
				VertexPrice: []float64{0.5, 0.5, 0.5, 0, 0, 0, 0, 0, 0, 0},
				EdgePrices:  []state.EdgePrice{{Pair: pair(3, 4), Price: 5}},
				OddSets: []state.OddSet{
					{Members: []uint32{2, 0, 1}, Price: 1},
					{Members: []uint32{5, 6, 7}, Boundary: []state.Pair{pair(7, 8)}, Price: 1},
				},
			},
			Delta: 0.05,
		},
	}
}

func TestTrueClaimHolds(t *testing.T) {
	c := newTrial()
	verdict, err := verify.Check(t.Context(), c.source, c.problem, c.Claim, 2)
	if want := (verify.Verdict{Weight: 15, UpperBound: 15.5}); err != nil || verdict != want {
		t.Errorf("got %+v, %v; want %+v", verdict, err, want)
	}
	c.Certificate = nil
	verdict, err = verify.Check(t.Context(), c.source, c.problem, c.Claim, 0)
	if want := (verify.Verdict{Weight: 15, UpperBound: math.Inf(1)}); err != nil || verdict != want {
		t.Errorf("without a certificate: got %+v, %v; want %+v", verdict, err, want)
	}
}

func TestFalseClaimsAreRejected(t *testing.T) {
	for _, test := range []struct {
		want  string
		spoil func(*trial)
	}{
		{"not a usable edge", func(c *trial) { c.Matching[1].Pair = pair(0, 8) }},
		{"not a usable edge", func(c *trial) { c.Matching[1].Pair = pair(2, 2) }},
		{"vertex number 10", func(c *trial) { c.Matching[1].V = 10 }},
		{"heaviest row", func(c *trial) { c.Matching[1].Weight = math.Nextafter(2, 3) }},
		{"heaviest row", func(c *trial) { c.Matching[1].Weight = math.NaN() }},
		{"heaviest row", func(c *trial) { c.Matching[0].Weight = 4 }},
		{"count 0", func(c *trial) { c.Matching[0].Count = 0 }},
		{"listed twice", func(c *trial) { c.Matching[1] = state.Match{Pair: pair(3, 4), Weight: 5, Count: 1} }},
		{`edge ("4", "3") is used 3 times`, func(c *trial) { c.Matching[0].Count = 3 }},
		{`edge ("4", "3") is used 2 times`, func(c *trial) { c.problem.EdgeCapacity = 1 }},
		{`vertex "5" is used 3 times`, func(c *trial) { c.Matching[2].Count = 3 }},
		{`vertex "9" is used 1 times`, func(c *trial) { c.Matching[1] = state.Match{Pair: pair(0, 9), Weight: 99, Count: 1} }},
		{"another graph", func(c *trial) { c.Certificate.Fingerprint++ }},
		{"another graph", func(c *trial) { c.Certificate.VertexPrice = nil }},
		{"does not cover", func(c *trial) { c.Certificate.VertexPrice[2] -= 1e-15 }},
		{"does not cover", func(c *trial) { c.Certificate.EdgePrices[0].Price -= 1e-15 }},
		{"does not cover", func(c *trial) { c.Certificate.OddSets[0].Price -= 1e-15 }},
		{"does not cover", func(c *trial) { c.Certificate.OddSets[1].Boundary = nil }},
		{"does not cover", func(c *trial) { c.problem.B[9] = 1 }},
		{"has price -1", func(c *trial) { c.Certificate.VertexPrice[9] = -1 }},
		{"has price NaN", func(c *trial) { c.Certificate.EdgePrices[0].Price = math.NaN() }},
		{"has price +Inf", func(c *trial) { c.Certificate.OddSets[0].Price = math.Inf(1) }},
		{"is empty", func(c *trial) { c.Certificate.OddSets[0].Members = nil }},
		{"vertex number 77", func(c *trial) { c.Certificate.OddSets[0].Members[0] = 77 }},
		{`lists vertex "0" twice`, func(c *trial) { c.Certificate.OddSets[0].Members[0] = 0 }},
		{`lists edge ("8", "7") twice`, func(c *trial) { c.Certificate.OddSets[1].Boundary = []state.Pair{pair(7, 8), pair(8, 7)} }},
		{"does not leave", func(c *trial) { c.Certificate.OddSets[1].Boundary[0] = pair(5, 6) }},
		{"does not leave", func(c *trial) { c.Certificate.OddSets[1].Boundary[0] = pair(3, 4) }},
		{"certificate prices edge", func(c *trial) { c.Certificate.EdgePrices[0].Pair = pair(3, 8) }},
		{"states the bound 15,", func(c *trial) { c.Certificate.Bound = 15 }},
		{"states the bound 15.6", func(c *trial) { c.Certificate.Bound = 15.6 }},
		{"states the bound NaN", func(c *trial) { c.Certificate.Bound = math.NaN() }},
		{"overflows", func(c *trial) { c.Certificate.VertexPrice[8] = math.MaxFloat64 }},
		{"delta 0.03 asks for 0.97", func(c *trial) { c.Delta = 0.03 }},
	} {
		c := newTrial()
		test.spoil(c)
		_, err := verify.Check(t.Context(), c.source, c.problem, c.Claim, 2)
		if !errors.Is(err, verify.ErrRejected) || !strings.Contains(err.Error(), test.want) {
			t.Errorf("got %v, want a rejection with %q", err, test.want)
		}
	}
}

// checkSetsAlone checks a certificate that prices only sets, with b = 1.
func checkSetsAlone(t *testing.T, n int, rows stream.Block, sets []state.OddSet) error {
	source := streamtest.New(n, rows)
	certificate := &state.Certificate{Fingerprint: source.Census().Fingerprint, VertexPrice: make([]float64, n), OddSets: sets}
	for _, set := range sets {
		certificate.Bound += set.Price * float64(len(set.Members)/2)
	}
	_, err := verify.Check(t.Context(), source, state.Problem{}, verify.Claim{Certificate: certificate, Delta: 1}, 2)
	return err
}

func TestSetsCoverExactlyTheirSum(t *testing.T) {
	const n = 24
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		order := make([]uint32, n)
		for i, v := range random.Perm(n) {
			order[i] = uint32(v)
		}
		// Prefixes and suffixes nest deeply; the other intervals cross.
		sets := []state.OddSet{{Members: order, Price: 1}}
		for range random.IntN(60) {
			lo := random.IntN(n / 2)
			choices := [][]uint32{order[:lo+1], order[n-1-lo:], order[lo : lo+1+random.IntN(n/2)]}
			sets = append(sets, state.OddSet{Members: choices[random.IntN(7)/3], Price: float64(random.IntN(9))})
		}
		var rows stream.Block
		for v := range uint32(n) {
			for u := range v {
				var price float64
				for _, set := range sets {
					if slices.Contains(set.Members, u) && slices.Contains(set.Members, v) {
						price += set.Price
					}
				}
				rows.U, rows.V, rows.Weight = append(rows.U, u), append(rows.V, v), append(rows.Weight, price)
			}
		}
		if err := checkSetsAlone(t, n, rows, sets); err != nil {
			t.Fatal(err)
		}
		rows.Weight[random.IntN(len(rows.Weight))] += 0.5
		if err := checkSetsAlone(t, n, rows, sets); !errors.Is(err, verify.ErrRejected) {
			t.Fatalf("a row above its price got %v", err)
		}
	}
}

func TestManyAndDeepSets(t *testing.T) {
	if testing.Short() {
		t.Skip("large")
	}
	const depth, triangles = 10_000, 1_000_000
	order := make([]uint32, 2*depth+1+3*triangles)
	for v := range order {
		order[v] = uint32(v)
	}
	var rows stream.Block
	var sets []state.OddSet
	add := func(members []uint32, weight int) {
		sets = append(sets, state.OddSet{Members: members, Price: 1})
		rows.U, rows.V = append(rows.U, members[0]), append(rows.V, members[len(members)-1])
		rows.Weight = append(rows.Weight, float64(weight))
	}
	for level := range depth {
		add(order[:2*level+3], depth-level)
	}
	for triangle := range slices.Chunk(order[2*depth+1:], 3) {
		add(triangle, 1)
	}
	if err := checkSetsAlone(t, len(order), rows, sets); err != nil {
		t.Fatal(err)
	}
}
