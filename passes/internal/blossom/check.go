package blossom

import "fmt"

// The check reads the whole graph each time that the clock moves, so it skips large ones.
const mostCheckedEdges = 1 << 10

// check tests the invariants between the nodes, once the clock has moved.
func (m *matcher) check() error {
	if len(m.edges) > mostCheckedEdges {
		return nil
	}
	for e, edge := range m.edges {
		if m.nodes[edge.U].leader == m.nodes[edge.V].leader {
			continue
		}
		overpaid := m.distance(step{uint32(e), edge.U, edge.V, true})
		if edge.Count > edge.Limit || overpaid < 0 && edge.Count < edge.Limit || overpaid > 0 && edge.Count > 0 {
			return fmt.Errorf("%+v is overpaid by %d", edge, overpaid)
		}
	}
	for v := range uint32(len(m.nodes)) {
		if m.price(v) < m.vertices[v].Floor {
			return fmt.Errorf("vertex %d is below its floor", v)
		}
		if n := &m.nodes[v]; n.leader == v && n.set != none && m.halfPrice(v) < 0 {
			return fmt.Errorf("the set of vertex %d has a negative price", v)
		}
	}
	return nil
}
