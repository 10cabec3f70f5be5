package blossom

// suit makes any prices and any feasible counts meet the invariants. It raises prices to
// cover the edges with room, drops the edges that are then overpaid, and has each short vertex
// lower its price as far as it can and take the edges that become tight.
func (m *matcher) suit() {
	for v := range m.vertices {
		m.vertices[v].Price = max(m.vertices[v].Price, m.vertices[v].Floor)
	}
	for _, edge := range m.edges {
		if short := -m.overpaid(&edge); short > 0 && edge.Count < edge.Limit {
			m.vertices[edge.U].Price += short / 2
			m.vertices[edge.V].Price += short - short/2
		}
	}
	for e := range m.edges {
		if edge := &m.edges[e]; edge.Count > 0 && m.overpaid(edge) > 0 {
			m.vertices[edge.U].Slack += edge.Count
			m.vertices[edge.V].Slack += edge.Count
			edge.Count = 0
		}
	}
	for v := range uint32(len(m.vertices)) {
		if m.vertices[v].Slack > 0 {
			m.lower(v)
		}
	}
}

func (m *matcher) overpaid(edge *Edge) int64 {
	return m.vertices[edge.U].Price + m.vertices[edge.V].Price - edge.Weight
}

func (m *matcher) lower(v uint32) {
	vertex := &m.vertices[v]
	by := vertex.Price - vertex.Floor
	for _, a := range m.arcsOf(v) {
		if edge := &m.edges[a.edge]; edge.Count < edge.Limit {
			by = min(by, m.overpaid(edge))
		}
	}
	if by > MostPrice {
		return
	}
	vertex.Price -= by
	for _, a := range m.arcsOf(v) {
		if edge, other := &m.edges[a.edge], &m.vertices[a.to]; m.overpaid(edge) == 0 {
			units := min(vertex.Slack, other.Slack, edge.Limit-edge.Count)
			edge.Count, vertex.Slack, other.Slack = edge.Count+units, vertex.Slack-units, other.Slack-units
		}
	}
}
