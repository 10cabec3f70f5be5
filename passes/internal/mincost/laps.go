package mincost

// cancelLaps fills the cycles of negative cost that the excesses are running round. A phase
// starts with such cycles, and a small excess could lap a wide one a billion times.
func (s *solver) cancelLaps() {
	if s.rooms == nil {
		return
	}
	// An excess leaves a node by its current arc.
	next := func(v uint32) uint32 { return s.arcs[s.current[v]].head }
	leads := func(v uint32) bool {
		a := s.current[v]
		return v != s.Ground() && a < s.first[v+1] && s.room(a) > 1 && s.arcs[a].cost()+s.Nodes[v].Price < s.Nodes[next(v)].Price
	}
	walks := s.distance
	clear(walks)
	for i, v := range s.due {
		walk := int64(i + 1)
		for ; walks[v] == 0 && leads(v); v = next(v) {
			walks[v] = walk
		}
		if walks[v] != walk {
			continue
		}
		units := s.room(s.current[v])
		for u := next(v); u != v; u = next(u) {
			units = min(units, s.room(s.current[u]))
		}
		s.send(v, s.current[v], units)
		for u := next(v); u != v; u = next(u) {
			s.send(u, s.current[u], units)
		}
	}
}
