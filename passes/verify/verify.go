// Package verify checks a b-matching and its certificate against the edges, in
// one pass. It shares no code with the solver, so that a fault in the solver
// cannot vouch for itself. The mathematics is at [state.Certificate].
package verify

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"

	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// ErrRejected is wrapped by every error that finds fault with a claim, as
// opposed to one that comes from reading the source.
var ErrRejected = errors.New("rejected")

// A Claim is an answer to be checked. Its pairs may be in any order and direction.
// If its certificate is marked Infeasible, it has no matching and claims that none exists.
type Claim struct {
	Matching []state.Match

	// Without a Certificate, only the matching's feasibility is checked. With
	// one, the matching must also weigh at least 1 - Delta of its bound. A Delta of
	// 0, or up to 10^-12, claims the optimum, as [state.Result] defines it.
	Certificate *state.Certificate
	Delta       float64
}

// A Verdict is what was proven about a claim that holds.
type Verdict struct {
	Weight     float64
	UpperBound float64 // +Inf without a certificate
	Exact      bool    // the optimum was claimed, and proven

	// These are as in [state.Result]. Without a certificate, LowerBound is -Inf.
	Minimize   bool
	LowerBound float64

	Infeasible bool // no matching meets the constraints
}

// Ratio is the share of the optimum that the matching is proven to reach.
func (v Verdict) Ratio() float64 { return v.result().Ratio() }

// Gap is the most by which the weight misses the optimum, as a share of the bound.
func (v Verdict) Gap() float64 { return v.result().Gap() }

func (v Verdict) result() *state.Result {
	return &state.Result{Weight: v.Weight, UpperBound: v.UpperBound, Minimize: v.Minimize, LowerBound: v.LowerBound, NoMatching: v.Infeasible}
}

// Check scans source once, on this many threads (0 for all cores). Its memory
// grows with the vertices and the claim, not with the rows.
func Check(ctx context.Context, source stream.Source, problem state.Problem, claim Claim, threads int) (Verdict, error) {
	problem, err := problem.Resolve(source)
	if err != nil {
		return Verdict{}, err
	}
	if threads <= 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	conflict := conflictIn(source, problem)
	if claim.Certificate != nil && claim.Certificate.Infeasible {
		return checkInfeasible(ctx, source, problem, claim, conflict != nil, threads)
	}
	if conflict != nil {
		return Verdict{}, conflict
	}
	c, err := newChecker(source, problem, claim, ownWeights)
	if err != nil {
		return Verdict{}, err
	}
	most, err := c.checkerOfMost()
	if err != nil {
		return Verdict{}, err
	}
	err = source.Scan(ctx, threads, func(_ int, block *stream.Block) error {
		if err := c.visit(block); err != nil || most == nil {
			return err
		}
		return most.visit(block)
	})
	if err != nil {
		return Verdict{}, err
	}
	verdict, err := c.judge(most)
	if err != nil {
		return Verdict{}, err
	}
	return verdict.inTermsOf(problem), nil
}

// judge follows the scan. Its verdict is in terms of maximizing.
func (c *checker) judge(most *checker) (verdict Verdict, err error) {
	verdict.UpperBound = math.Inf(1)
	if verdict.Weight, err = c.weigh(); err != nil || c.Certificate == nil {
		return verdict, err
	}
	if most != nil {
		if err := most.proveMost(c.uses); err != nil {
			return verdict, err
		}
	}
	if verdict.UpperBound, err = c.bound(); err != nil {
		return verdict, err
	}
	if c.exact != nil {
		return c.judgeExactly(verdict)
	}
	told := verdict.inTermsOf(c.problem)
	if goal := 1 - c.Delta; !c.signed && !(verdict.Weight >= goal*verdict.UpperBound && verdict.Ratio() >= goal) {
		return verdict, reject("the matching is feasible, but its weight %v is only %v of the bound %v, and delta %v asks for %.12g",
			verdict.Weight, verdict.Ratio(), verdict.UpperBound, c.Delta, goal)
	} else if c.signed && !(told.Gap() <= c.Delta) {
		return verdict, reject("the matching is feasible, but its weight %v misses the bound %v by %v of that, and delta is %v",
			told.Weight, told.result().Bound(), told.Gap(), c.Delta)
	}
	return verdict, nil
}

func (v Verdict) inTermsOf(problem state.Problem) Verdict {
	if !problem.Minimize {
		return v
	}
	return Verdict{Weight: 0 - v.Weight, UpperBound: 0 - v.Weight, LowerBound: 0 - v.UpperBound, Minimize: true, Exact: v.Exact}
}

func reject(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrRejected, fmt.Sprintf(format, args...))
}

func (c *checker) vertexName(v uint32) string {
	return fmt.Sprintf("vertex %q", c.source.Vertices().ID(v))
}

func (c *checker) edgeName(p state.Pair) string {
	ids := c.source.Vertices()
	return fmt.Sprintf("edge (%q, %q)", ids.ID(p.U), ids.ID(p.V))
}

// weigh checks the matching against the rows that the scan found.
func (c *checker) weigh() (float64, error) {
	counts := make([]uint32, len(c.named))
	loads := make([]uint64, len(c.problem.B))
	for _, match := range c.Matching {
		e, _ := c.find(match.Pair)
		switch edge := c.named[e]; {
		case edge.capacity == 0:
			return 0, reject("%s is not a usable edge of the input", c.edgeName(match.Pair))
		case match.Count == 0:
			return 0, reject("%s has count 0", c.edgeName(match.Pair))
		case counts[e] > 0:
			return 0, reject("%s is listed twice", c.edgeName(match.Pair))
		case c.forbids(match.Pair):
			return 0, reject("%s is forbidden", c.edgeName(match.Pair))
		case match.Weight != c.sign*edge.weight:
			best := map[bool]string{false: "heaviest", true: "cheapest"}[c.problem.Minimize]
			return 0, reject("%s has weight %v, but its %s row in the input has %v", c.edgeName(match.Pair), match.Weight, best, c.sign*edge.weight)
		case match.Count > edge.capacity:
			return 0, reject("%s is used %d times, over its capacity of %d", c.edgeName(match.Pair), match.Count, edge.capacity)
		}
		counts[e] = match.Count
		c.uses += uint64(match.Count)
		loads[match.U] += uint64(match.Count)
		loads[match.V] += uint64(match.Count)
	}
	for v, load := range loads {
		if b := c.problem.B[v]; load > uint64(b) {
			return 0, reject("%s is used %d times, over its capacity of %d", c.vertexName(uint32(v)), load, b)
		} else if c.problem.Min != nil && load < uint64(c.problem.Min[v]) {
			return 0, reject("%s is used %d times, below its minimum of %d", c.vertexName(uint32(v)), load, c.problem.Min[v])
		}
	}
	for _, pair := range c.problem.Require {
		if e, _ := c.find(pair); counts[e] == 0 {
			return 0, reject("%s is required, but not used", c.edgeName(pair))
		}
	}
	// Adding in the order of the pairs makes the total independent of the claim's order.
	var weight total
	for e, count := range counts {
		weight.add(float64(count) * c.named[e].weight)
	}
	if !(math.Abs(weight.value()) <= math.MaxFloat64) {
		return 0, reject("the total weight overflows float64")
	}
	return weight.value(), nil
}
