// Package arith has float64 arithmetic that rounds in a known direction, so that a
// bound stays a bound. Each operation takes constant time.
package arith

import "math"

// Up raises a positive price or bound by more than the rounding error of any
// sum that it is part of, so that a checker that adds in another order agrees.
func Up(x float64) float64 {
	if x <= 0 {
		return 0
	}
	return max(x*(1+0x1p-40), x+math.SmallestNonzeroFloat64)
}

// Above is [Up] for a price of either sign.
func Above(x float64) float64 {
	if x < 0 {
		return min(max(x*(1-0x1p-40), x+math.SmallestNonzeroFloat64), 0)
	}
	return Up(x)
}

// A Bound adds terms of either sign, and rounds upward by a share of their sizes.
type Bound struct{ gains, losses Sum }

// Add adds x to the bound.
func (b *Bound) Add(x float64) {
	if x < 0 {
		b.losses.Add(-x)
	} else {
		b.gains.Add(x)
	}
}

// Merge adds the terms of another bound.
func (b *Bound) Merge(other Bound) {
	b.gains.Add(other.gains.Value())
	b.losses.Add(other.losses.Value())
}

// Value returns the bound, which is +Inf if it overflowed.
func (b *Bound) Value() float64 {
	if math.IsInf(b.losses.Value(), 0) {
		return math.Inf(1)
	}
	return Up(b.gains.Value()) + Above(-b.losses.Value())
}

// A Sum adds terms with an error that does not grow with their
// number (Neumaier's compensation).
type Sum struct{ total, lost float64 }

// Add adds x to the sum.
func (s *Sum) Add(x float64) {
	next := s.total + x
	if math.Abs(s.total) >= math.Abs(x) {
		s.lost += (s.total - next) + x
	} else {
		s.lost += (x - next) + s.total
	}
	s.total = next
}

// Value returns the sum, which is infinite if it overflowed.
func (s *Sum) Value() float64 {
	if math.IsInf(s.total, 0) {
		return s.total
	}
	return s.total + s.lost
}

// Scale returns a power of two that brings weights up to heaviest into the range
// of float32, near 1, without rounding them.
func Scale(heaviest float64) float64 {
	_, exponent := math.Frexp(heaviest)
	return math.Ldexp(1, -min(max(exponent, -1000), 1000))
}

// Less returns a - b, rounded upward. It is exact if the result is a float64.
func Less(a, b float64) float64 {
	// Knuth's two-sum finds what the subtraction lost.
	difference := a - b
	fromB := difference - a
	if lost := (a - (difference - fromB)) - (b + fromB); lost > 0 {
		return math.Nextafter(difference, math.Inf(1))
	}
	return difference
}
