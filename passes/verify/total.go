package verify

import (
	"math"
	"math/big"
)

// A total is a sum that carries its rounding errors along. Those are added rounding
// down, so high + low is never above the true sum, and nearly always equal to it.
type total struct{ high, low float64 }

func (t *total) add(x float64) {
	var lost, lostAgain float64
	t.high, lost = twoSum(t.high, x)
	if t.low, lostAgain = twoSum(t.low, lost); lostAgain < 0 {
		t.low = math.Nextafter(t.low, math.Inf(-1))
	}
}

// twoSum is Knuth's: a + b is exactly sum + lost, unless it overflows.
func twoSum(a, b float64) (sum, lost float64) {
	if sum = a + b; math.IsInf(sum, 0) {
		return sum, 0
	}
	fromB := sum - a
	return sum, (a - (sum - fromB)) + (b - fromB)
}

// reaches reports whether the sum is at least x. Near x, the difference is exact.
func (t total) reaches(x float64) bool { return t.high-x >= -t.low }

func (t total) value() float64 { return t.high + t.low }

// precision holds any sum of products of a float64 and a uint64 exactly.
const precision = 2300

// An exactSum adds products without rounding.
type exactSum struct{ sum, spare, count, factor, product big.Float }

func (s *exactSum) add(times uint64, x float64) {
	if x == 0 || times == 0 {
		return
	}
	s.product.SetPrec(64+53).Mul(s.count.SetUint64(times), s.factor.SetFloat64(x))
	s.spare.SetPrec(precision).Add(&s.sum, &s.product)
	s.sum.SetPrec(precision).Set(&s.spare)
}

func (s *exactSum) value() *big.Float { return &s.sum }
