package passes_test

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/bmstream/bmstream/passes"
	"github.com/bmstream/bmstream/passes/verify"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
	"github.com/bmstream/bmstream/stream/streamtest"
)

// twoSided declares the first vertices of a source to be one side.
type twoSided struct {
	stream.Source
	vertices *stream.Vertices
}

func (s twoSided) Vertices() *stream.Vertices { return s.vertices }

// sourceOf has one side if sources is 0.
func sourceOf(t *testing.T, n, sources int, rows stream.Block) stream.Source {
	t.Helper()
	if sources == 0 {
		return streamtest.New(n, rows)
	}
	var ids stream.Batch
	add := func(u, v int, weight float64) {
		ids.Src.Ints, ids.Dst.Ints, ids.Weight = append(ids.Src.Ints, int64(u)), append(ids.Dst.Ints, int64(v)), append(ids.Weight, weight)
	}
	// Skipped rows bring in the vertices that have no other.
	for v := range max(sources, n-sources) {
		add(min(v, sources-1), min(sources+v, n-1), 0)
	}
	for i, u := range rows.U {
		add(int(u), int(rows.V[i]), 1)
	}
	vertices, _, err := stream.Index(t.Context(), oneBatch{&ids}, stream.IndexOptions{TwoSided: true})
	if err != nil {
		t.Fatal(err)
	}
	return twoSided{streamtest.New(n, rows), vertices}
}

// A constrained instance has a row for each edge, and its optimum, or NaN.
type constrained struct {
	sources int
	rows    stream.Block
	problem state.Problem
	optimum float64
}

func (c *constrained) add(u, v uint32, weight float64, capacity uint32) {
	c.rows.U, c.rows.V = append(c.rows.U, u), append(c.rows.V, v)
	c.rows.Weight, c.rows.Capacity = append(c.rows.Weight, weight), append(c.rows.Capacity, capacity)
}

func (c constrained) source(t *testing.T) stream.Source {
	return sourceOf(t, len(c.problem.B), c.sources, c.rows)
}

// solveConstrained returns a result that is certified or proven infeasible, and verified.
func solveConstrained(t *testing.T, source stream.Source, problem state.Problem, options passes.Options) *state.Result {
	t.Helper()
	result, err := passes.Solve(t.Context(), source, problem, options)
	if err != nil {
		t.Fatal(err)
	}
	if !result.Certified && result.Stop != state.StopInfeasible {
		t.Fatalf("stopped (%s) after %d passes at weight %v and bound %v", result.Stop, result.Passes, result.Weight, result.Bound())
	}
	claim := verify.Claim{Matching: result.Matching, Certificate: result.Certificate, Delta: options.Delta}
	if result.Exact {
		claim.Delta = 0
	}
	verdict, err := verify.Check(t.Context(), source, problem, claim, 2)
	if err != nil {
		t.Fatalf("%v; the result has weight %v and bound %v", err, result.Weight, result.Bound())
	}
	if verdict.Infeasible != result.NoMatching || verdict.Exact != result.Exact || math.Abs(verdict.Weight-result.Weight) > 1e-9*max(math.Abs(result.Weight), 1e-3) {
		t.Fatalf("weight %v and bound %v, but the verifier finds %+v", result.Weight, result.Bound(), verdict)
	}
	if result.NoMatching == (result.Reason == "") {
		t.Fatalf("the reason is %q", result.Reason)
	}
	return result
}

func (c constrained) check(t *testing.T, options passes.Options) *state.Result {
	t.Helper()
	return c.checkOn(t, c.source(t), options)
}

func (c constrained) checkOn(t *testing.T, source stream.Source, options passes.Options) *state.Result {
	t.Helper()
	result := solveConstrained(t, source, c.problem, options)
	if result.NoMatching != math.IsNaN(c.optimum) {
		t.Fatalf("stop %s (%s), but the optimum is %v", result.Stop, result.Reason, c.optimum)
	}
	low, high, slack := result.Weight, result.Bound(), 1e-11*max(math.Abs(c.optimum), 1)
	if c.problem.Minimize {
		low, high = high, low
	}
	if low > c.optimum+slack || high < c.optimum-slack || !result.NoMatching && high-low > options.Delta*math.Abs(result.Bound())+slack {
		t.Fatalf("weight %v, optimum %v, bound %v", result.Weight, c.optimum, result.Bound())
	}
	return result
}

// checkEveryWay also takes the steps of a large source, and those under a memory limit.
func (c constrained) checkEveryWay(t *testing.T) {
	t.Helper()
	source := c.source(t)
	least, ample, err := passes.MemoryNeeded(source, c.problem)
	if err != nil {
		t.Fatal(err)
	}
	for _, options := range []passes.Options{
		{Exact: true}, {Delta: 0.05}, {Delta: 0.05, Memory: max(ample, 2*least)},
		passes.StoppingAtDelta(passes.Options{Exact: true}), passes.StoppingAtDelta(passes.Options{Delta: 0.05}),
	} {
		options.Threads = 1
		c.checkOn(t, source, options)
	}
}

func constrainedCorpus(t *testing.T) (cases []constrained) {
	folder := os.Getenv("BMSTREAM_CORPUS")
	if folder == "" {
		t.Skip("BMSTREAM_CORPUS is not set")
	}
	file, err := os.Open(filepath.Join(folder, "constrained.jsonl"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	pairs := func(ends [][2]uint32) (pairs []state.Pair) {
		for _, pair := range ends {
			pairs = append(pairs, state.Pair{U: pair[0], V: pair[1]})
		}
		return pairs
	}
	for decoder := json.NewDecoder(bufio.NewReader(file)); decoder.More(); {
		var record struct {
			Sources         int
			Minimize, Most  bool
			Min, B          []uint32
			Edges           [][4]float64
			Forbid, Require [][2]uint32
			Optimum         *float64
		}
		if err := decoder.Decode(&record); err != nil {
			t.Fatal(err)
		}
		c := constrained{sources: record.Sources, optimum: math.NaN(), problem: state.Problem{
			B: record.B, Min: record.Min, Minimize: record.Minimize, FillMost: record.Most, Forbid: pairs(record.Forbid), Require: pairs(record.Require),
		}}
		for _, row := range record.Edges {
			c.add(uint32(row[0]), uint32(row[1]), row[2], uint32(row[3]))
		}
		if record.Optimum != nil {
			c.optimum = *record.Optimum
		}
		cases = append(cases, c)
	}
	return cases
}

func TestSolvesTheConstrainedCorpus(t *testing.T) {
	for i, c := range constrainedCorpus(t) {
		t.Run(fmt.Sprint(i), c.checkEveryWay)
	}
}

// randomConstrained has each pair with some chance, and constraints of every kind.
func randomConstrained(seed uint64, n int, chance float64) constrained {
	rng := rand.New(rand.NewPCG(seed, 7))
	c := constrained{problem: state.Problem{B: make([]uint32, n), Min: make([]uint32, n), Minimize: rng.IntN(2) == 0, FillMost: rng.IntN(3) == 0}}
	if rng.IntN(2) == 0 {
		c.sources = 1 + rng.IntN(n-1)
	}
	mostB, demanding, mostCapacity := 1+rng.Uint32N(3), rng.Float64()*1.3, 1+rng.Uint32N(3)
	for v := range n {
		if c.problem.B[v] = 1 + rng.Uint32N(mostB); rng.Float64() < demanding && (v >= c.sources) == (c.sources < n/2 == (seed%8 == 0) || c.sources == 0) {
			c.problem.Min[v] = 1 + rng.Uint32N(c.problem.B[v])
		}
	}
	if v := rng.IntN(2 * n); v < n {
		c.problem.B[v], c.problem.Min[v] = 0, 0
	}
	weight := []func() float64{
		func() float64 { return float64(rng.IntN(3)) },
		func() float64 { return float64(rng.IntN(21) - 10) },
		func() float64 { return float64(rng.IntN(100_000)) / 1000 },
		func() float64 { return math.Exp(2 * rng.NormFloat64()) },
		func() float64 { return float64(1e6 + rng.IntN(10)) },
	}[rng.IntN(5)]
	listed := rng.Float64() * float64(rng.IntN(2)) / float64(n)
	for u := range uint32(n) {
		for v := u + 1; v < uint32(n); v++ {
			if c.sources > 0 && (int(u) < c.sources) == (int(v) < c.sources) || rng.Float64() > chance {
				continue
			}
			c.add(u, v, weight(), 1+rng.Uint32N(mostCapacity))
			if draw := rng.Float64(); draw < listed/float64(1+n/8) {
				c.problem.Require = append(c.problem.Require, state.Pair{U: v, V: u})
			} else if draw > 1-listed {
				c.problem.Forbid = append(c.problem.Forbid, state.Pair{U: u, V: v})
			}
		}
	}
	return c
}

// bruteForce tries every count of every edge.
func (c constrained) bruteForce() float64 {
	p, sign := c.problem, map[bool]float64{false: 1, true: -1}[c.problem.Minimize]
	loads, best, mostUses := make([]uint32, len(p.B)), math.NaN(), -1
	var try func(e, uses int, weight float64)
	try = func(e, uses int, weight float64) {
		if e == len(c.rows.U) {
			for v, load := range loads {
				if load < p.Min[v] {
					return
				}
			}
			if !p.FillMost {
				uses = 0
			}
			if uses > mostUses || uses == mostUses && sign*weight > sign*best {
				best, mostUses = weight, uses
			}
			return
		}
		u, v := c.rows.U[e], c.rows.V[e]
		least, most := uint32(0), min(c.rows.Capacity[e], p.B[u]-loads[u], p.B[v]-loads[v])
		if slices.Contains(p.Require, state.Pair{U: v, V: u}) {
			least = 1
		}
		if slices.Contains(p.Forbid, state.Pair{U: u, V: v}) {
			most = 0
		}
		for count := least; count <= most; count++ {
			loads[u], loads[v] = loads[u]+count, loads[v]+count
			try(e+1, uses+int(count), weight+float64(count)*c.rows.Weight[e])
			loads[u], loads[v] = loads[u]-count, loads[v]-count
		}
	}
	try(0, 0, 0)
	return best
}

func TestConstraintsAgreeWithBruteForce(t *testing.T) {
	for seed := range uint64(seeds) {
		c := randomConstrained(seed, 3+int(seed%6), 0.7)
		c.optimum = c.bruteForce()
		t.Run(fmt.Sprint(seed), c.checkEveryWay)
	}
}

// These do not fit in the working set, and the verifier is the judge.
func TestConstraintsAreMetOutOfCore(t *testing.T) {
	for seed := range uint64(seeds / 10) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			c := randomConstrained(seed, 200, []float64{0.015, 0.1, 0.5}[seed%3])
			rough := solveConstrained(t, c.source(t), c.problem, passes.StoppingAtDelta(passes.Options{Delta: 0.02}))
			least, ample, err := passes.MemoryNeeded(c.source(t), c.problem)
			if err != nil {
				t.Fatal(err)
			}
			best := solveConstrained(t, c.source(t), c.problem, passes.Options{Exact: true, Memory: (least + 3*ample) / 4})
			if rough.NoMatching != best.NoMatching || !best.NoMatching && math.Abs(rough.Weight-best.Weight) > 0.0205*math.Abs(best.Weight) {
				t.Errorf("weight %v (%s), but the optimum is %v (%s)", rough.Weight, rough.Stop, best.Weight, best.Stop)
			}
		})
	}
}

func TestVerifyRejectsTamperedAnswersToConstraints(t *testing.T) {
	tried := map[string]int{}
	for seed := range uint64(seeds / 2) {
		c := randomConstrained(seed, 3+int(seed%6), 0.7)
		c.optimum = c.bruteForce()
		result := c.check(t, passes.Options{Exact: true, Threads: 1})
		refuse := func(what string, problem state.Problem, matching []state.Match, certificate state.Certificate) {
			tried[what]++
			if _, err := verify.Check(t.Context(), c.source(t), problem, verify.Claim{Matching: matching, Certificate: &certificate}, 1); !errors.Is(err, verify.ErrRejected) {
				t.Fatalf("seed %d: %s: %v", seed, what, err)
			}
		}
		certificate := *result.Certificate
		if result.NoMatching {
			relaxed := c.problem
			relaxed.Min, relaxed.Require = make([]uint32, len(relaxed.B)), nil
			refuse("a proof for a feasible problem", relaxed, nil, certificate)
			continue
		}
		claimed := certificate
		claimed.Infeasible = true
		refuse("a claim of infeasibility", c.problem, nil, claimed)
		if len(result.Matching) == 0 {
			continue
		}
		first := result.Matching[0]
		forbidding := c.problem
		forbidding.Forbid = append(slices.Clip(forbidding.Forbid), first.Pair)
		refuse("a forbidden pair", forbidding, result.Matching, certificate)
		if c.problem.FillMost || c.problem.Min[first.U] == c.problem.B[first.U] || slices.Contains(c.problem.Require, state.Pair{U: first.V, V: first.U}) {
			refuse("a missing edge", c.problem, result.Matching[1:], certificate)
		}
		if v := first.U; len(c.problem.Require) == 0 && c.problem.Min[v] > 0 && len(certificate.EdgePrices)+len(certificate.OddSets) == 0 {
			certificate.VertexPrice = slices.Clone(certificate.VertexPrice)
			certificate.VertexPrice[v] -= 1 + math.Abs(certificate.VertexPrice[v])/1000
			refuse("a lowered price", c.problem, result.Matching, certificate)
		}
	}
	if len(tried) != 5 {
		t.Errorf("tried only %v", tried)
	}
}

const seeds = 600
