package paper

import "math"

// A segment runs from the ratios of the current solution to those of the
// oracle's answer.
type segment struct {
	from, to []float64
	alpha    float64
}

// at returns the logarithm of the potential Ψ = Σ exp(α·λ) after a step of
// sigma, and its first two derivatives.
func (s segment) at(sigma float64) (value, slope, curvature float64) {
	worst := 0.0
	for row, from := range s.from {
		worst = max(worst, from+sigma*(s.to[row]-from))
	}
	var total, first, second float64
	for row, from := range s.from {
		change := s.to[row] - from
		if below := s.alpha * (worst - from - sigma*change); below < 40 {
			term := math.Exp(-below)
			total, first, second = total+term, first+term*change, second+term*change*change
		}
	}
	first, second = first/total, second/total
	return s.alpha*worst + math.Log(total), s.alpha * first, s.alpha * s.alpha * (second - first*first)
}

// bestStep returns the step from 0 to 1 that lowers the potential most, by
// Newton's method inside a bracket. It is 0 if no step lowers it.
func (s segment) bestStep() (best float64) {
	low, high, sigma, least := 0.0, 1.0, 0.0, math.Inf(1)
	for range 30 {
		value, slope, curvature := s.at(sigma)
		if value < least {
			best, least = sigma, value
		}
		if slope < 0 {
			low = sigma
		} else {
			high = sigma
		}
		next := sigma - slope/curvature
		if inside := low < next && next < high; !inside {
			next = (low + high) / 2
		}
		if math.Abs(next-sigma) <= sigma/100 {
			break
		}
		sigma = next
	}
	return best
}
