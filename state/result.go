package state

import "time"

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
}

// Ratio is the share of the optimum that the matching is proven to reach.
func (r *Result) Ratio() float64 { return ratio(r.Weight, r.UpperBound) }

// Stop says why a run ended.
type Stop string

// The reasons for which a run ends.
const (
	StopCertified  Stop = "certified"
	StopMaxPasses  Stop = "max-passes"
	StopTimeLimit  Stop = "time-limit"
	StopMemory     Stop = "memory" // the matching itself leaves no room for a scan
	StopNoProgress Stop = "no-progress"
)

// A Pass records one read of the edges and the work in memory that followed.
type Pass struct {
	Number       int    // from 1
	Kind         string // "index", "scan", "oracle" or "closing"
	Weight       float64
	UpperBound   float64
	WorkingEdges int // edges held in memory
	OddSets      int // in the best certificate
	Scan         time.Duration
	Update       time.Duration // multiplicative weights and bounds
	Round        time.Duration
}

// Ratio is the proven share of the optimum after the pass.
func (p Pass) Ratio() float64 { return ratio(p.Weight, p.UpperBound) }

func ratio(weight, bound float64) float64 {
	if bound == 0 {
		return 1
	}
	return weight / bound
}
