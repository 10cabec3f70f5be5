package verify

import (
	"cmp"
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

func lists(pairs []state.Pair, pair state.Pair) bool {
	_, found := slices.BinarySearchFunc(pairs, pairKey(pair), func(p state.Pair, key uint64) int { return cmp.Compare(pairKey(p), key) })
	return found
}

func (c *checker) forbids(pair state.Pair) bool { return lists(c.problem.Forbid, pair) }

// conflictIn rejects a problem whose constraints no matching can meet, whatever the rows are.
func conflictIn(source stream.Source, problem state.Problem) error {
	c := checker{source: source, problem: problem}
	if len(problem.Absent) > 0 {
		return reject("%s", problem.Absent[0])
	}
	for v, least := range problem.Min {
		if least > problem.B[v] {
			return reject("%s has a minimum of %d, over its capacity of %d", c.vertexName(uint32(v)), least, problem.B[v])
		}
	}
	if len(problem.Require) == 0 {
		return nil
	}
	left := slices.Clone(problem.B)
	for _, pair := range problem.Require {
		if pair.U == pair.V || c.forbids(pair) || left[pair.U] == 0 || left[pair.V] == 0 {
			return reject("%s is required, but cannot be used", c.edgeName(pair))
		}
		left[pair.U]--
		left[pair.V]--
	}
	return nil
}

// takeRequired works out the loads that are left once each required pair is used.
func (c *checker) takeRequired() {
	c.b, c.min = c.problem.B, c.problem.Min
	if len(c.problem.Require) == 0 {
		return
	}
	c.b, c.min = slices.Clone(c.b), slices.Clone(c.min)
	for _, pair := range c.problem.Require {
		for _, v := range [2]uint32{pair.U, pair.V} {
			if c.b[v]--; c.min != nil && c.min[v] > 0 {
				c.min[v]--
			}
		}
	}
}

// spare is the most capacity that v may leave unused.
func (c *checker) spare(v uint32) uint64 {
	if c.min == nil {
		return uint64(c.b[v])
	}
	return uint64(c.b[v] - c.min[v])
}

// unused returns the capacity that the matching leaves on each side.
func (c *checker) unused() (units [2]uint64) {
	vertices := c.source.Vertices()
	for v, b := range c.problem.B {
		units[vertices.Side(uint32(v))] += uint64(b)
	}
	for _, match := range c.Matching {
		units[vertices.Side(match.U)] -= uint64(match.Count)
		units[vertices.Side(match.V)] -= uint64(match.Count)
	}
	return units
}

// checkerOfMost returns the checker of the number of uses, if that has to be proven.
func (c *checker) checkerOfMost() (*checker, error) {
	switch {
	case c.Certificate == nil || !c.problem.FillMost:
		return nil, nil
	case c.Certificate.Most == nil:
		return nil, reject("the certificate does not prove that no matching uses more edges")
	}
	problem, most := c.problem, *c.Certificate.Most
	problem.Min, problem.FillMost, most.Fingerprint = nil, false, c.Certificate.Fingerprint
	return newChecker(c.source, problem, Claim{Certificate: &most}, 1)
}

func (c *checker) proveMost(uses uint64) error {
	bound, err := c.bound()
	if err == nil && c.exact.bound.value().Cmp(new(big.Float).SetUint64(uses+1)) >= 0 {
		return reject("the matching uses edges %d times, but the certificate allows %v", uses, math.Floor(bound))
	}
	return err
}

// checkInfeasible checks a claim that no matching meets the constraints.
func checkInfeasible(ctx context.Context, source stream.Source, problem state.Problem, claim Claim, conflict bool, threads int) (Verdict, error) {
	proven := Verdict{Infeasible: true, Minimize: problem.Minimize}
	switch {
	case claim.Certificate.Fingerprint != source.Census().Fingerprint:
		return Verdict{}, reject("the certificate belongs to another graph")
	case len(claim.Matching) > 0:
		return Verdict{}, reject("the certificate says that there is no matching, but one is given")
	case conflict:
		return proven, nil
	}
	problem.FillMost = false
	c, err := newChecker(source, problem, Claim{Certificate: claim.Certificate}, 0)
	if err != nil {
		return Verdict{}, err
	}
	if err := source.Scan(ctx, threads, func(_ int, block *stream.Block) error { return c.visit(block) }); err != nil {
		return Verdict{}, err
	}
	for _, pair := range problem.Require {
		if e, _ := c.find(pair); c.named[e].capacity == 0 {
			return proven, nil
		}
	}
	if _, err := c.bound(); err != nil {
		return Verdict{}, err
	}
	if c.exact.bound.value().Sign() >= 0 {
		return Verdict{}, reject("the certificate does not prove that the constraints cannot be met")
	}
	return proven, nil
}
