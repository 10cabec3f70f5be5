package verify

import (
	"math"
	"math/big"
	"sync/atomic"
)

const (
	// exactGap is the share of the bound that an optimal matching may lack if the
	// weights have no unit.
	exactGap = 1e-12

	// Weights have a unit if all are whole and at most mostWhole, or else if all are
	// the float64 nearest to a decimal of at most mostUnits in its last place.
	mostWhole  = 1 << 53
	mostUnits  = 1 << 45
	mostPlaces = 22

	// A price may be above the multiple of half a unit that it stands for by this
	// share. If the sizes of an edge's prices come to no more than mostUnits, their
	// multiples then miss its weight by less than half a unit, and so not at all.
	priceMargin = 0x1p-47
)

// An exactCheck judges a claim of the optimum, in arithmetic that does not round.
type exactCheck struct {
	heaviest float64      // of the weights without their signs
	places   atomic.Int32 // that the weights so far need

	// The bound, as the prices give it, and in half units with each price at the
	// multiple that it stands for.
	bound   exactSum
	snapped exactSum
}

func newExactCheck(heaviest float64) *exactCheck { return &exactCheck{heaviest: heaviest} }

// perOne returns how many units make a weight of 1, or 0 if the weights have none.
func (x *exactCheck) perOne() float64 {
	places := int(x.places.Load())
	if perOne := math.Pow10(places); places == 0 && x.heaviest <= mostWhole || places <= mostPlaces && x.heaviest*perOne <= mostUnits {
		return perOne
	}
	return 0
}

// see may be called from several threads.
func (x *exactCheck) see(weights []float64) {
	perOne := x.perOne()
	for i := 0; i < len(weights) && perOne > 0; {
		if math.RoundToEven(weights[i]*perOne)/perOne == weights[i] {
			i++
			continue
		}
		if places := x.places.Load(); math.Pow10(int(places)) == perOne {
			x.places.CompareAndSwap(places, places+1)
		}
		perOne = x.perOne()
	}
}

// snap returns the half units that a price stands for, once all weights have been seen.
func (x *exactCheck) snap(price float64) float64 {
	halves := math.Ceil((price - priceMargin*math.Abs(price)) * 2 * x.perOne())
	return max(min(halves, math.MaxFloat64), -math.MaxFloat64)
}

func (c *checker) judgeExactly(verdict Verdict) (Verdict, error) {
	x, perOne, told := c.exact, c.exact.perOne(), verdict.inTermsOf(c.problem)
	var weight exactSum
	for _, match := range c.Matching {
		if perOne > 0 {
			weight.add(uint64(match.Count), math.RoundToEven(c.sign*match.Weight*perOne))
		} else {
			weight.add(uint64(match.Count), c.sign*match.Weight)
		}
	}
	bound := x.bound.value()
	gapTo := func(bound *big.Float) *big.Float {
		return new(big.Float).SetPrec(2*precision).Sub(bound, weight.value())
	}
	within := func(share float64) bool { return gapTo(bound).Cmp(times(new(big.Float).Abs(bound), share)) <= 0 }
	if perOne == 0 {
		if !within(exactGap) {
			return Verdict{}, reject("the matching is feasible, but its weight %v is only %v of the bound %v, so it is not proven optimal",
				told.Weight, told.Ratio(), told.result().Bound())
		}
		verdict.Exact = true
		return verdict, nil
	}

	if perOne > 1 {
		// A decimal may be above the float64 that stands for it, by a share of its size.
		sizes := bound
		if c.signed {
			unused := c.unused()
			sizes = times(big.NewFloat(x.heaviest), float64(unused[0]+unused[1]+2*c.uses))
		}
		bound = times(new(big.Float).SetPrec(2*precision).Add(bound, times(sizes, 0x1p-52)), perOne)
	}
	// Two negative prices add their sizes twice: once themselves, and once in those that make up for them.
	lowest := 0.0
	for _, price := range c.Certificate.VertexPrice {
		lowest = min(lowest, price)
	}
	if snapped := times(x.snapped.value(), 0.5); (x.heaviest-4*lowest)*perOne <= mostUnits && snapped.Cmp(bound) < 0 {
		bound = snapped
	}
	if units, _ := gapTo(bound).Float64(); gapTo(bound).Cmp(big.NewFloat(1)) >= 0 {
		if c.Delta > 0 && within(c.Delta) {
			return verdict, nil
		}
		side := map[bool]string{false: "below", true: "above"}[c.problem.Minimize]
		return Verdict{}, reject("the matching is feasible, but its weight %v is %.6g %s the bound, and weights come in steps of %v, so it is not proven optimal",
			told.Weight, units/perOne, side, 1/perOne)
	}
	return Verdict{Weight: verdict.Weight, UpperBound: verdict.Weight, Exact: true}, nil
}

func times(x *big.Float, factor float64) *big.Float {
	return new(big.Float).SetPrec(2*precision).Mul(x, big.NewFloat(factor))
}
