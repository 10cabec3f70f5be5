package passes_test

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/bmstream/bmstream/formats/checkpoint"
	"github.com/bmstream/bmstream/passes"
	"github.com/bmstream/bmstream/state"
)

// Only the diagonal is full, and it is each vertex's worst edge, so the first matching takes several scans.
func TestOnePassAtATimeGetsPastTheSearchForAFirstMatching(t *testing.T) {
	const n, width = 1000, 40
	c, rng := perfect(n, true, true), rand.New(rand.NewPCG(1, 1))
	for i := range uint32(n) {
		for j := max(i, width) - width; j < i; j++ {
			c.add(i, n+j, rng.Float64(), 1)
		}
		c.add(i, n+i, 1000, 1)
	}
	source, options := c.source(t), passes.StoppingAtDelta(passes.Options{Delta: 0.01})
	want := solveConstrained(t, source, c.problem, options)
	var saved bytes.Buffer
	options.OnCheckpoint = func(state *state.Checkpoint) error {
		saved.Reset()
		return checkpoint.Write(&saved, state)
	}
	unmatched := 0
	for options.MaxPasses = 1; options.MaxPasses < want.Passes; options.MaxPasses++ {
		short, err := passes.Solve(t.Context(), source, c.problem, options)
		if err == nil {
			options.Resume, err = checkpoint.Read(bytes.NewReader(saved.Bytes()), int64(saved.Len()))
		}
		if err != nil || options.Resume.Best.Passes != options.MaxPasses {
			t.Fatalf("pass %d was not kept: %v", options.MaxPasses, err)
		}
		if short.NoMatching {
			unmatched++
		}
	}
	if sameAnswer(t, "resumed", solveConstrained(t, source, c.problem, options), want); unmatched < 2 {
		t.Errorf("only %d passes came before the first matching", unmatched)
	}
}

func TestCostsOfManyDecadesAreSolvedOnEveryPath(t *testing.T) {
	for seed := range uint64(800) {
		rng := rand.New(rand.NewPCG(seed, 9))
		c, decades := randomConstrained(seed, 3+int(seed%6), 0.7), float64(4+rng.IntN(40))
		for e := range c.rows.Weight {
			c.rows.Weight[e] = math.Pow(10, decades*(rng.Float64()-0.5))
		}
		c.problem.Minimize = true
		c.optimum = c.bruteForce()
		t.Run(fmt.Sprint(seed), c.checkEveryWay)
	}
}

func TestTheLibraryLeavesTheCollectorToItsHost(t *testing.T) {
	source := generated(t, "uniform", 50_000, 400_000)
	var before, after runtime.MemStats
	var asked atomic.Int64
	runtime.ReadMemStats(&before)
	certify(t, source, matching, passes.Options{Delta: 0.05})
	certify(t, source, matching, passes.Options{Delta: 0.05, Reclaim: func(bool) { asked.Add(1) }})
	if runtime.ReadMemStats(&after); after.NumForcedGC != before.NumForcedGC || asked.Load() == 0 {
		t.Errorf("%d collections were forced, and the host was asked for %d", after.NumForcedGC-before.NumForcedGC, asked.Load())
	}
}

func TestTheOptimumIsFoundInTheLeastMemoryThatIsNamedForIt(t *testing.T) {
	for _, family := range []string{"uniform", "geometric", "product", "market"} {
		source := generated(t, family, 3000, 150_000)
		least, _, err := passes.Options{Exact: true}.MemoryNeeded(source, matching)
		if err != nil {
			t.Fatal(err)
		}
		t.Run(family, func(t *testing.T) { optimum(t, source, matching, passes.Options{Memory: least}) })
	}
}
