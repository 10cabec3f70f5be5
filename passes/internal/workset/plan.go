package workset

import "github.com/bmstream/bmstream/passes/internal/tactic"

// A phase is the work in memory that follows a scan. A run goes down this list, and
// skips what it does not need.
type phase int

const (
	sample   phase = iota // prices the items from a sample of the users
	feasible              // looks for a matching that meets the demands, or a proof that there is none
	approach              // fits rough prices by multiplicative weights, and rounds
	refine                // solves the working set to a tolerance that follows the gap
	exact                 // solves it exactly, until its prices cover the whole source
)

// A search is what a scan looks for.
type search int

const (
	blind      search = iota // each vertex's best edges, and a few at random
	forecasted               // the same, under prices that are forecast from the outline
	sampled                  // many edges of a few users
	priced                   // the edges that exceed their prices by most
	helping                  // those that would ease a shortage
	uncovered                // those that optimal prices do not cover, by an exact test
	everything
)

// A plan describes one pass.
type plan struct {
	phase  phase
	search search
}

// A standing is all that decides the next pass. It follows from what a checkpoint holds.
type standing struct {
	scans, exactSolves int

	hasPrices   bool // from the last pass or a warm start
	hasMatching bool // that meets the demands
	short       bool // the working set cannot meet them
	signed      bool // weights or prices may be negative
	stalled     bool // the approach has
	wantsExact  bool

	allFit      bool // the working set has room for every edge
	canForecast bool
	canSample   bool
}

const (
	// Multiplicative weights are slow to carry prices along long paths. So the solvers take
	// over at the refineEffort-th pass that does not halve the gap, once that is below nearGap.
	// A wider gap is the fault of the working set.
	nearGap      = 0.06
	refineEffort = 2

	// At exactEffort, as when the optimum is near 0, any delta is taken to ask for the optimum.
	exactEffort = 4
)

// next chooses the next pass.
func (s standing) next() plan {
	p := plan{phase: s.phase(), search: priced}
	switch {
	case s.allFit && (s.signed || s.wantsExact || s.stalled) && tactic.HoldAll.On():
		p.search = everything
	case s.short:
		p.search = helping
	case p.phase == exact:
		p.search = uncovered
	case s.hasPrices:
	case s.canForecast && !s.signed && tactic.Forecast.On():
		p.search = forecasted
	case s.canSample && s.scans == 0 && tactic.Sample.On():
		p = plan{sample, sampled}
	default:
		p.search = blind
	}
	return p
}

func (s standing) phase() phase {
	switch {
	case !s.hasMatching:
		return feasible
	case s.exactSolves > 0:
		return exact
	case s.signed || s.stalled || !tactic.Updates.On():
		return refine
	}
	return approach
}
