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
	// share. The multiples of an edge's prices then miss its weight by less than
	// mostUnits·2^-46, which is half a unit, and so not at all.
	priceMargin = 0x1p-47

	// precision holds any sum of products of a float64 and a uint64 exactly.
	precision = 2300
)

// An exactCheck judges a claim of the optimum, in arithmetic that does not round.
type exactCheck struct {
	heaviest float64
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

// pay adds a term of the bound, once all weights have been seen.
func (x *exactCheck) pay(times uint64, price float64) {
	x.bound.add(times, price)
	x.snapped.add(times, min(math.Ceil(price*(1-priceMargin)*2*x.perOne()), math.MaxFloat64))
}

func (x *exactCheck) judge(verdict Verdict, claim Claim) (Verdict, error) {
	perOne := x.perOne()
	var weight exactSum
	for _, match := range claim.Matching {
		if perOne > 0 {
			weight.add(uint64(match.Count), math.RoundToEven(match.Weight*perOne))
		} else {
			weight.add(uint64(match.Count), match.Weight)
		}
	}
	bound := x.bound.value()
	if perOne == 0 {
		if times(bound, 1-exactGap).Cmp(weight.value()) > 0 {
			return Verdict{}, reject("the matching is feasible, but its weight %v is only %v of the bound %v, so it is not proven optimal",
				verdict.Weight, verdict.Ratio(), verdict.UpperBound)
		}
		verdict.Exact = true
		return verdict, nil
	}

	if perOne > 1 {
		// A decimal may be above the float64 that stands for it.
		bound = times(times(bound, perOne), 1+0x1p-52)
	}
	if snapped := times(x.snapped.value(), 0.5); x.heaviest*perOne <= mostUnits && snapped.Cmp(bound) < 0 {
		bound = snapped
	}
	gap := new(big.Float).SetPrec(precision).Sub(bound, weight.value())
	if units, _ := gap.Float64(); gap.Cmp(big.NewFloat(1)) >= 0 {
		if claim.Delta > 0 && gap.Cmp(times(bound, claim.Delta)) <= 0 {
			return verdict, nil
		}
		return Verdict{}, reject("the matching is feasible, but its weight %v is %.6g below the bound, and weights come in steps of %v, so it is not proven optimal",
			verdict.Weight, units/perOne, 1/perOne)
	}
	return Verdict{Weight: verdict.Weight, UpperBound: verdict.Weight, Exact: true}, nil
}

func times(x *big.Float, factor float64) *big.Float {
	return new(big.Float).SetPrec(2*precision).Mul(x, big.NewFloat(factor))
}

// An exactSum adds products without rounding.
type exactSum struct{ sum, spare, count, factor, product big.Float }

func (s *exactSum) add(times uint64, x float64) {
	if x == 0 {
		return
	}
	s.product.SetPrec(64+53).Mul(s.count.SetUint64(times), s.factor.SetFloat64(x))
	s.spare.SetPrec(precision).Add(&s.sum, &s.product)
	s.sum.SetPrec(precision).Set(&s.spare)
}

func (s *exactSum) value() *big.Float { return &s.sum }
