package state

import (
	"math"
	"time"
)

// A Match is an edge of a b-matching. In a two-sided graph U is the source side.
type Match struct {
	Pair
	Weight float64 // of one use
	Count  uint32
}

// A Share is an edge of a fractional b-matching.
type Share struct {
	Pair
	Weight float64 // of one use
	Amount float64
}

// A Result is a feasible b-matching and a proof of how good it is.
type Result struct {
	Matching    []Match // sorted by pair
	Weight      float64
	UpperBound  float64 // never below the optimum
	Certificate *Certificate
	Certified   bool // Weight >= (1 - delta) * UpperBound, or Exact
	Stop        Stop
	Fractional  []Share // before rounding, if the method has one; sorted by pair
	Passes      int     // full reads of the edges, those that opened the source included
	History     []Pass  // one for each of Passes

	// Exact says that the matching is proven optimal. If all weights are whole, or
	// decimals of up to 13 digits at a common number of places, UpperBound then equals
	// Weight. Otherwise the two differ by at most 10^-12 of the bound.
	Exact bool

	// Under Minimize, Weight is the total cost, LowerBound is never above the optimum,
	// and UpperBound is the cost too, or +Inf if there is no matching.
	Minimize   bool
	LowerBound float64

	// NoMatching says that none was found that meets the constraints. Weight is then 0.
	// If Stop is StopInfeasible there is none, as Certificate proves and Reason explains.
	NoMatching bool
	Reason     string
}

// Bound is the proven limit of the optimum: LowerBound under Minimize, and otherwise UpperBound.
func (r *Result) Bound() float64 { return r.standing().Bound() }

// Ratio is the share of the optimum that the matching is proven to reach. Where the
// weight is the further from 0, as a cost is, it is the bound's share of the weight.
func (r *Result) Ratio() float64 { return r.standing().Ratio() }

// Gap is |Weight - Bound| / |Bound|, which delta limits. It may be +Inf.
func (r *Result) Gap() float64 { return r.standing().Gap() }

func (r *Result) standing() Pass {
	return Pass{Weight: r.Weight, UpperBound: r.UpperBound, Minimize: r.Minimize, LowerBound: r.LowerBound, NoMatching: r.NoMatching}
}

// Stop says why a run ended.
type Stop string

// The reasons for which a run ends.
const (
	StopCertified  Stop = "certified"
	StopMaxPasses  Stop = "max-passes"
	StopTimeLimit  Stop = "time-limit"
	StopMemory     Stop = "memory" // the matching itself leaves no room for a scan
	StopNoProgress Stop = "no-progress"
	StopInfeasible Stop = "infeasible" // no matching meets the constraints
)

// A Pass records one read of the edges and the work in memory that followed.
type Pass struct {
	Number       int    // from 1
	Kind         string // "index", "require", "scan", "oracle" or "closing"
	Weight       float64
	UpperBound   float64
	WorkingEdges int // edges held in memory
	OddSets      int // in the best certificate
	Scan         time.Duration
	Update       time.Duration // multiplicative weights and bounds
	Round        time.Duration

	// These are as in [Result].
	Minimize   bool
	LowerBound float64
	NoMatching bool
}

// Bound is [Result.Bound] after the pass.
func (p Pass) Bound() float64 {
	if p.Minimize {
		return p.LowerBound
	}
	return p.UpperBound
}

// Ratio is [Result.Ratio] after the pass.
func (p Pass) Ratio() float64 {
	switch bound := p.Bound(); {
	case p.NoMatching || p.Weight != 0 && p.Weight < 0 != (bound < 0):
		return 0
	case p.Weight == bound:
		return 1
	case p.Minimize != (p.Weight < 0 || bound < 0):
		return math.Abs(bound / p.Weight)
	default:
		return math.Abs(p.Weight / bound)
	}
}

// Gap is [Result.Gap] after the pass.
func (p Pass) Gap() float64 {
	switch bound := p.Bound(); {
	case p.NoMatching || math.IsInf(bound, 0):
		return math.Inf(1)
	case p.Weight == bound:
		return 0
	default:
		return math.Abs((p.Weight - bound) / bound)
	}
}
