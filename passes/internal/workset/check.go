package workset

import (
	"errors"
	"fmt"
)

// check tests what must hold between the steps of the loop.
func (s *solver) check() error {
	if s.Refuted() {
		return nil
	}
	if !fits(s.snapshot(), s.Problem.B, s.Signed) {
		return errors.New("the state would not resume")
	}
	loads := make([]uint64, len(s.Problem.B))
	for _, match := range s.Best.Matching {
		loads[match.U] += uint64(match.Count)
		loads[match.V] += uint64(match.Count)
	}
	for v, load := range loads {
		if load > uint64(s.Problem.B[v]) || s.HasMatching() && s.Problem.Min != nil && load < uint64(s.Problem.Min[v]) {
			return fmt.Errorf("the best matching gives vertex %d a load of %d", v, load)
		}
	}
	if rounding := sumError * s.Largest() * float64(len(s.Best.Matching)); s.Best.Weight > s.Best.UpperBound+rounding {
		return fmt.Errorf("the weight %v is above the bound %v", s.Best.Weight, s.Best.UpperBound)
	}
	return nil
}
