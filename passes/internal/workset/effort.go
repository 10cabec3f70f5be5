package workset

import "math"

const (
	// maxEffort bounds the working set at a few dozen edges for each unit of b.
	maxEffort = 5
	maxStalls = 6

	// A working set of up to smallSet edges takes little time to solve to within
	// polishGap, so it is, even if delta would allow more.
	smallSet  = 1 << 17
	polishGap = 0.005
)

// An effort is how much work in memory follows a pass.
type effort struct {
	rounds    int     // of multiplicative weights
	trust     float64 // in the prices that those start from
	sweeps    int     // of coordinate descent
	gap       float64 // at which the blossom algorithm stops
	work      int64   // arcs that it may look at
	large     float64 // the load of each copy of a hub
	polish    bool    // go on to gap even when certified
	steadying float64 // the best certificate's share in the next prices
}

func (s *solver) effort() effort {
	level := s.progress.Effort
	e := effort{
		// Half of delta is left for the edges outside the working set.
		gap:       math.Ldexp(s.Delta, -1-level),
		large:     math.Ldexp(16, level),
		polish:    len(s.set.Edges) <= smallSet,
		steadying: 0.5 + 0.05*float64(level),
	}
	if e.polish {
		e.gap = min(e.gap, polishGap)
	}
	// Under a loose goal, long searches gain less than another pass would.
	looks := int64(min(0.32/e.gap, math.Ldexp(64, level)))
	e.work = looks*int64(len(s.set.Arcs)) + smallSet<<(6+level)
	e.rounds = int(min(max(1.3/math.Sqrt(e.gap), 8), 60))
	e.sweeps = min(e.rounds/8+e.rounds/16, 4)

	// Prices need to move by about as much as the gap. Many rounds can afford to
	// lose them and find them again, unless the edges that held them were evicted.
	mostTrust := 64 / float64(e.rounds)
	if s.budget.binds(s.progress) {
		mostTrust = 8
	}
	e.trust = max(1, min(1/max(1-s.Best.Ratio(), 0), mostTrust))
	return e
}

// judgeProgress raises the effort when a pass has not halved the gap, and counts
// the passes that all but left it as it was.
func (s *solver) judgeProgress() {
	p, gap := &s.progress, 1-s.Best.Ratio()
	if p.Scans > 1 && !(gap < p.Gap/2) {
		p.Effort = min(p.Effort+1, maxEffort)
	}
	if p.Stalls++; p.Scans == 1 || gap < 0.97*p.Gap {
		p.Stalls = 0
	}
	p.Gap = gap
}
