package ledger

import "math"

// Up raises a positive price or bound by more than the rounding error of any
// sum that it is part of, so that a checker that adds in another order agrees.
func Up(x float64) float64 {
	if x <= 0 {
		return 0
	}
	return max(x*(1+0x1p-40), x+math.SmallestNonzeroFloat64)
}

// A Sum adds non-negative terms with an error that does not grow with their
// number (Neumaier's compensation).
type Sum struct{ total, lost float64 }

// Add adds x to the sum.
func (s *Sum) Add(x float64) {
	next := s.total + x
	if s.total >= x {
		s.lost += (s.total - next) + x
	} else {
		s.lost += (x - next) + s.total
	}
	s.total = next
}

// Value returns the sum, which is +Inf if it overflowed.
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
