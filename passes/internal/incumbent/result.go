package incumbent

import (
	"cmp"
	"math"
	"slices"

	"github.com/bmstream/bmstream/state"
)

// Require takes one use of each of some edges, which are sorted by pair, before the
// rest is solved. The problem must already have the loads that they leave.
func (t *Tracker) Require(required []state.Match) {
	t.required = slices.Clone(required)
	for i := range t.required {
		t.required[i].Count = 1
	}
	t.Offset = weigh(t.required)
	t.startOver()
}

// Refute records that no matching meets the constraints. Without a certificate, the
// reason needs no prices.
func (t *Tracker) Refute(certificate *state.Certificate, reason string) {
	if certificate == nil {
		certificate = &state.Certificate{VertexPrice: make([]float64, len(t.Problem.B))}
	}
	certificate.Fingerprint, certificate.Infeasible = t.Best.Certificate.Fingerprint, true
	t.Best.Certificate, t.Best.Reason = certificate, reason
}

// Refuted reports whether no matching meets the constraints.
func (t *Tracker) Refuted() bool { return t.Best.Certificate.Infeasible }

// HasMatching reports whether a matching that meets the constraints has been found.
func (t *Tracker) HasMatching() bool { return !math.IsInf(t.Best.Weight, -1) }

// withOffset adds the required pairs to a bound.
func (t *Tracker) withOffset(bound float64) float64 {
	if t.required == nil {
		return bound
	}
	return bound + t.Offset + float64(0x1p-50*(math.Abs(bound)+math.Abs(t.Offset)))
}

// tell gives a pass the best weight and bound, in the user's terms.
func (t *Tracker) tell(pass *state.Pass) {
	weight, bound := t.Best.Weight+t.Offset, t.withOffset(t.Best.UpperBound)
	if t.Best.Exact && t.Best.Weight == t.Best.UpperBound {
		if t.PerOne > 1 && t.required != nil {
			weight = math.RoundToEven(weight*t.PerOne) / t.PerOne
		}
		bound = weight
	}
	if len(t.Problem.Require) > 0 && t.required == nil {
		bound = math.Inf(1)
	}
	pass.Weight, pass.UpperBound, pass.NoMatching = weight, bound, !t.HasMatching()
	if pass.Minimize = t.Problem.Minimize; pass.Minimize {
		pass.Weight, pass.UpperBound, pass.LowerBound = 0-weight, 0-weight, 0-bound
	}
	if pass.NoMatching {
		pass.Weight = 0
	}
}

// Result returns the best answer in the user's terms.
func (t *Tracker) Result() state.Result {
	result := t.Best
	if result.Certified = t.Certified(); !t.Signed {
		return result
	}
	var told state.Pass
	t.tell(&told)
	result.Weight, result.UpperBound, result.LowerBound = told.Weight, told.UpperBound, told.LowerBound
	if result.Minimize, result.NoMatching = told.Minimize, told.NoMatching; !t.Refuted() {
		certificate := *result.Certificate
		certificate.Bound, result.Certificate = t.withOffset(certificate.Bound), &certificate
	}
	if result.Matching = nil; result.NoMatching {
		return result
	}
	all := slices.Concat(t.Best.Matching, t.required)
	if t.required != nil {
		slices.SortFunc(all, func(a, b state.Match) int { return cmp.Or(cmp.Compare(a.U, b.U), cmp.Compare(a.V, b.V)) })
	}
	result.Matching = all[:0]
	for _, match := range all {
		if result.Minimize {
			match.Weight = 0 - match.Weight
		}
		if last := len(result.Matching) - 1; last >= 0 && result.Matching[last].Pair == match.Pair {
			result.Matching[last].Count += match.Count
		} else {
			result.Matching = append(result.Matching, match)
		}
	}
	return result
}
