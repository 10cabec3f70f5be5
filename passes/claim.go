package passes

import (
	"cmp"

	"github.com/bmstream/bmstream/passes/verify"
	"github.com/bmstream/bmstream/state"
)

// Claim returns what a certified result of these options claims, for [verify.Check].
// Copying Delta would not do: 0 means 0.05 here, and the optimum there.
func (o Options) Claim(result *state.Result) verify.Claim {
	return verify.Claim{Matching: result.Matching, Certificate: result.Certificate, Delta: o.delta()}
}

// delta is the loss that the options allow.
func (o Options) delta() float64 {
	const usual = 0.05
	if o.Exact {
		return 0
	}
	return cmp.Or(o.Delta, usual)
}
