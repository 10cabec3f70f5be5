package reduce

import (
	"math"

	"github.com/bmstream/bmstream/passes/internal/parallel"
)

// The solvers work in integers, so that every step makes progress and tightness is exact.
// A weight w is held as w·perOne·2^shift.
type units struct {
	perOne float64    // 0 if the weights have no unit
	factor [2]float64 // two, since their product can be past the range of float64
	grid   int64      // divides every weight; at least 2, so that prices can be halved
}

func (u *units) scaled(x float64) float64 { return x * u.factor[0] * u.factor[1] }

func (u *units) unscaled(x int64) float64 {
	if u.perOne > 0 {
		return float64(x) / float64(u.grid) / u.perOne
	}
	return float64(x) / u.factor[1] / u.factor[0]
}

// held rounds a weight to its unit, or else upward.
func (u *units) held(weight float64) int64 {
	if u.perOne > 0 {
		return int64(math.RoundToEven(weight*u.perOne)) * u.grid
	}
	return int64(math.Ceil(u.scaled(weight)/2)) * 2
}

const (
	// The largest weight or price is held in firstBits, which lets prices grow 2^14-fold.
	// The optimum of weights without a unit needs all the bits that it can have.
	firstBits = 46
	mostBits  = 56
	leastBits = 24
	bitsStep  = 4

	// A cost is at first taken to be prohibitive at this many times those of the vertices' best edges.
	prohibitiveMultiple = 1 << 16

	// Costs are told apart up to this many times the greatest in use.
	costMargin = 4

	// A proof without a unit loses too much to float64 if the prices or the costs that are told
	// apart are this many times the weights in use.
	mostMultiple = 32
)

// magnitudes decide the units. Costs that the answer does not use must not set the precision
// for those that it does. They may be far greater: users mark a pair that is not allowed with
// 10^9, or the largest float64. So a cost above mostCost counts as that. If the answer uses
// none of those, it is the answer for the true costs too.
type magnitudes struct {
	heaviest, dearest float64 // the greatest weight and cost, at least 0
	typical           float64 // the median size of a vertex's best weight, and positive
	mostCost          float64
	tooLow            float64 // a value of mostCost that has been tried
	bits              int
}

func (m *model) guessRange() {
	g := m.Graph
	for _, part := range parallel.Collect(g.Threads, len(g.Edges), func(lo, hi int) (ends [2]float64) {
		for _, edge := range g.Edges[lo:hi] {
			if edge.Weight > ends[0] {
				ends[0] = edge.Weight
			} else if -edge.Weight > ends[1] {
				ends[1] = -edge.Weight
			}
		}
		return ends
	}) {
		m.heaviest, m.dearest = max(m.heaviest, part[0]), max(m.dearest, part[1])
	}
	m.typical, m.mostCost, m.bits = m.heaviest, 0, firstBits
	if m.dearest > 0 || m.Most != nil {
		m.typical = g.TypicalWeight()
		m.mostCost = m.onGrid(min(m.dearest, prohibitiveMultiple*max(m.typical, m.heaviest)))
	}
	if m.Gap == 0 && m.PerOne == 0 {
		m.bits = mostBits
	}
	m.guessSlackPrice()
}

// onGrid rounds up to an even number of units, so that its half is a weight too.
func (m *model) onGrid(weight float64) float64 {
	if m.PerOne == 0 {
		return weight
	}
	return 2 * math.Ceil(weight*m.PerOne/2) / m.PerOne
}

func (m *model) chooseUnits() {
	top := min(max(max(m.heaviest, m.mostCost)+2*m.slackPrice, largest(m.Prices)), math.MaxFloat64)
	if _, bits := math.Frexp(top * m.PerOne); m.PerOne > 0 && top*m.PerOne < 1<<mostBits {
		grid := int64(1) << max(m.bits-max(bits, 0), 1)
		m.units = units{m.PerOne, [2]float64{m.PerOne, float64(grid)}, grid}
		return
	}
	_, bits := math.Frexp(top)
	shift := m.bits - bits
	m.units = units{0, [2]float64{math.Ldexp(1, shift/2), math.Ldexp(1, shift-shift/2)}, 2}
}

// widenRange follows prices that outgrew the integers, and reports whether it could help.
func (m *model) widenRange() bool {
	if m.bits -= bitsStep; m.grid == 2 {
		m.PerOne = 0
	}
	return m.bits >= leastBits
}

// refitCosts changes mostCost if a matching shows it to be too low, or so high that the
// matching cannot be told from others. It reports whether it did.
func (m *model) refitCosts(answer Answer) bool {
	if m.dearest == 0 {
		return false
	}
	var dearestUsed, sum, uses float64
	nextCost := m.dearest // the least above mostCost
	for e, edge := range m.Graph.Edges {
		if -edge.Weight > m.mostCost {
			nextCost = min(nextCost, -edge.Weight)
		}
		if count := float64(answer.Counts[e]); count > 0 {
			dearestUsed = max(dearestUsed, -edge.Weight)
			sum, uses = sum+float64(count*math.Abs(edge.Weight)), uses+count
		}
	}
	if dearestUsed > m.mostCost {
		m.tooLow, m.mostCost = m.mostCost, m.onGrid(min(costMargin*nextCost, m.dearest))
		return true
	}
	fitted := max(costMargin*max(dearestUsed, m.heaviest), 2*m.tooLow)
	coarse := m.Gap == 0 && m.perOne == 0 && max(m.mostCost, largest(answer.Prices.Vertex))/mostMultiple > sum/uses
	// No path is long enough to need a start as far off as this.
	misled := largest(m.Prices)/float64(len(m.b)) > fitted
	if !coarse || fitted == 0 || fitted > m.mostCost/2 && !misled {
		return false
	}
	m.mostCost, m.typical, m.Prices, m.Counts = min(fitted, m.mostCost), min(m.typical, fitted), nil, nil
	m.guessSlackPrice()
	return true
}
