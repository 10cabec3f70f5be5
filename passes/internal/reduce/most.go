package reduce

import (
	"math"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/state"
)

// Most is what a proof of the most uses says about all the matchings that have them.
//
// Those are the best if each unit of capacity that the scarce side leaves unused has a high
// enough price, the slack price. The solvers see prices and weights without the part that
// follows from it.
type Most struct {
	Scarce    int
	Direction []float64 // how each vertex's price moves as the slack price rises by 1

	// Tight says that the proof has no odd set and no remainder. It then settles which
	// vertices are full and which edges are unused or full (Dulmage and Mendelsohn), and the
	// rest is solved with no slack price at all.
	Tight bool

	// Frugal asks for a low slack price, as the proof of an optimum without a unit needs.
	Frugal bool
}

// along is above 0 for an edge that a tight proof leaves unused, and below for one that it fills.
func (m *Most) along(pair state.Pair) float64 { return m.Direction[pair.U] + m.Direction[pair.V] }

// depth is above 0 for a vertex that a tight proof fills.
func (m *Most) depth(demands *subgraph.Demands, v uint32) float64 {
	if demands.Side(int(v)) == m.Scarce {
		return m.Direction[v] + 1
	}
	return m.Direction[v]
}

const (
	// The slack price starts at slackPerWeight times the weights and prices, and rises by
	// slackRise until the best matching has the most uses. A higher one would cost precision.
	slackPerWeight = 4
	slackRise      = 4

	// Where precision is to spare it starts higher, up to this many times, as each rise costs a solve.
	amplePerWeight = 256

	// Under a tight proof it is this many times the least that the working set needs, which
	// leaves room for the edges outside it.
	slackMargin = 2
)

// settled reports whether a tight proof fixes how often an edge is used.
func (m *model) settled(e int) bool {
	return m.Most != nil && m.Most.Tight && m.Most.along(m.Graph.Edges[e].Pair) != 0
}

// restrict takes out of the task what the proof of the most uses settles.
func (m *model) restrict() {
	if m.Most == nil {
		return
	}
	g := m.Graph
	m.Prices = slices.Clone(m.Prices)
	for v := range m.Prices {
		m.Prices[v] -= float64(g.Demands.SlackPrice[m.Most.Scarce] * m.Most.Direction[v])
	}
	if !m.Most.Tight {
		return
	}
	m.b, m.min = slices.Clone(m.b), slices.Clone(m.min)
	for v := range uint32(len(m.b)) {
		if m.Most.depth(g.Demands, v) > 0 {
			m.min[v] = m.b[v]
		}
	}
	for e, edge := range g.Edges {
		if m.Most.along(edge.Pair) < 0 {
			for _, v := range [2]uint32{edge.U, edge.V} {
				m.b[v] -= g.Units(e)
				m.min[v] -= min(m.min[v], g.Units(e))
			}
		}
	}
}

func (m *model) guessSlackPrice() {
	if m.Most == nil || m.Most.Tight {
		return
	}
	m.slackPrice = m.powerAbove(slackPerWeight * m.typical)
	if !m.Most.Frugal {
		m.slackPrice = max(m.slackPrice, m.powerAbove(min(slackPerWeight*(m.heaviest+m.mostCost), amplePerWeight*m.typical)))
	}
	if m.Prices != nil {
		m.slackPrice = max(m.slackPrice, m.powerAbove(m.Graph.Demands.SlackPrice[m.Most.Scarce]))
	}
}

// powerAbove returns a power of two that is at least x. If weights have a unit, it counts those
// and is at least four. Directions come in quarters at the finest, so their products with it are exact.
func (m *model) powerAbove(x float64) float64 {
	perOne := 1.0
	if m.PerOne > 0 {
		// A price that was a power of two may have been rounded up since.
		perOne, x = m.PerOne, max(math.Round(x*m.PerOne), 4)
	}
	fraction, exponent := math.Frexp(min(x, math.MaxFloat64/64))
	if fraction == 0.5 {
		exponent--
	}
	return math.Ldexp(1, exponent) / perOne
}

// raiseSlackPrice follows an answer that leaves too much capacity unused, and reports whether
// that can help. No path gains more than the weights of all its edges.
func (m *model) raiseSlackPrice(answer Answer) bool {
	if m.slackPrice == 0 || m.Graph.Unused(answer.Counts)[m.Most.Scarce] <= m.Graph.Demands.Slack[m.Most.Scarce] {
		return false
	}
	raised := m.powerAbove(slackRise * m.slackPrice)
	if raised == m.slackPrice || m.slackPrice/float64(len(m.b)) > m.heaviest+m.mostCost {
		return false
	}
	m.slackPrice, m.Prices, m.Counts = raised, answer.Prices.Spread(), answer.Counts
	return true
}

// lift puts back what restrict took out.
func (m *model) lift(answer *Answer) {
	if m.Most == nil {
		return
	}
	g, prices := m.Graph, answer.Prices.Vertex
	answer.SlackPrice = m.slackPrice
	if m.Most.Tight {
		needed := 0.0
		for v, price := range prices {
			if depth := m.Most.depth(g.Demands, uint32(v)); depth > 0 && g.Demands.Min[v] < g.B[v] {
				needed = max(needed, -price/depth)
			}
		}
		for e, edge := range g.Edges {
			along := m.Most.along(edge.Pair)
			if along != 0 {
				needed = max(needed, (edge.Weight-prices[edge.U]-prices[edge.V])/along)
			}
			if along < 0 {
				answer.Counts[e] = g.Units(e)
			}
		}
		answer.SlackPrice = m.powerAbove(max(slackMargin*needed, m.typical/slackPerWeight))
	}
	for v := range prices {
		prices[v] += float64(answer.SlackPrice * m.Most.Direction[v])
	}
}
