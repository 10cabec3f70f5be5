package ledger

import (
	"cmp"
	"math"
	"slices"

	"github.com/bmstream/bmstream/state"
)

// Require takes one use of each of some edges, which are sorted by pair, before the
// rest is solved. The problem must already have the loads that they leave.
func (l *Ledger) Require(required []state.Match) {
	l.required = slices.Clone(required)
	for i := range l.required {
		l.required[i].Count = 1
	}
	l.Offset = weigh(l.required)
	l.startOver()
}

// Refute records that no matching meets the constraints. Without a certificate, the
// reason needs no prices.
func (l *Ledger) Refute(certificate *state.Certificate, reason string) {
	if certificate == nil {
		certificate = &state.Certificate{VertexPrice: make([]float64, len(l.Problem.B))}
	}
	certificate.Fingerprint, certificate.Infeasible = l.Best.Certificate.Fingerprint, true
	l.Best.Certificate, l.Best.Reason = certificate, reason
}

// Refuted reports whether no matching meets the constraints.
func (l *Ledger) Refuted() bool { return l.Best.Certificate.Infeasible }

// HasMatching reports whether a matching that meets the constraints has been found.
func (l *Ledger) HasMatching() bool { return !math.IsInf(l.Best.Weight, -1) }

// withOffset adds the required pairs to a bound.
func (l *Ledger) withOffset(bound float64) float64 {
	if l.required == nil {
		return bound
	}
	return bound + l.Offset + float64(0x1p-50*(math.Abs(bound)+math.Abs(l.Offset)))
}

// tell gives a pass the best weight and bound, in the user's terms.
func (l *Ledger) tell(pass *state.Pass) {
	weight, bound := l.Best.Weight+l.Offset, l.withOffset(l.Best.UpperBound)
	if l.Best.Exact && l.Best.Weight == l.Best.UpperBound {
		if l.PerOne > 1 && l.required != nil {
			weight = math.RoundToEven(weight*l.PerOne) / l.PerOne
		}
		bound = weight
	}
	if len(l.Problem.Require) > 0 && l.required == nil {
		bound = math.Inf(1)
	}
	pass.Weight, pass.UpperBound, pass.NoMatching = weight, bound, !l.HasMatching()
	if pass.Minimize = l.Problem.Minimize; pass.Minimize {
		pass.Weight, pass.UpperBound, pass.LowerBound = 0-weight, 0-weight, 0-bound
	}
	if pass.NoMatching {
		pass.Weight = 0
	}
}

// Result returns the best answer in the user's terms.
func (l *Ledger) Result() state.Result {
	result := l.Best
	if result.Certified = l.Certified(); !l.Signed {
		return result
	}
	var told state.Pass
	l.tell(&told)
	result.Weight, result.UpperBound, result.LowerBound = told.Weight, told.UpperBound, told.LowerBound
	if result.Minimize, result.NoMatching = told.Minimize, told.NoMatching; !l.Refuted() {
		certificate := *result.Certificate
		certificate.Bound, result.Certificate = l.withOffset(certificate.Bound), &certificate
	}
	if result.Matching = nil; result.NoMatching {
		return result
	}
	all := slices.Concat(l.Best.Matching, l.required)
	if l.required != nil {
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
