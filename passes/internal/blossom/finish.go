package blossom

// Sets is a laminar family of odd sets. Each comes after those around it.
type Sets struct {
	Sets      []Set
	Members   []uint32 // those of each set are consecutive
	Innermost []int32  // the last set that holds each vertex, or -1
}

// A Set has a positive price.
type Set struct {
	Start, Size uint32 // in Members
	Parent      int32  // or -1
	Price       int64

	base step
}

// Pays reports whether the price of a set counts toward an edge, number e, that leaves it.
func (s *Set) Pays(e uint32, edge *Edge) bool {
	if s.base.edge == e {
		return s.base.add
	}
	return edge.Count == edge.Limit
}

// finish rematches every set from the outside in, and lists those that have a price.
func (m *matcher) finish() Sets {
	found := Sets{Innermost: make([]int32, len(m.nodes))}
	// The place of each vertex in Members tells which child of a set holds it.
	places, starts := m.stamps, make([]uint32, len(m.sets))
	type visit struct {
		child
		within int32
	}
	var stack []visit
	var order []uint32
	for v := range uint32(len(m.nodes)) {
		m.vertices[v].Price = m.price(v)
		if n := &m.nodes[v]; n.leader == v && n.set != none {
			m.sets[n.set].half = m.halfPrice(v)
			stack = append(stack, visit{child{v, n.set}, -1})
		}
		found.Innermost[v] = -1
	}
	var listed []uint32
	for len(stack) > 0 {
		at := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		start := uint32(len(found.Members))
		if at.set == none {
			places[at.leader], found.Innermost[at.leader] = start, at.within
			found.Members = append(found.Members, at.leader)
			continue
		}
		set := &m.sets[at.set]
		starts[at.set], order = start, append(order, at.set)
		if set.half > 0 {
			found.Sets = append(found.Sets, Set{Start: start, Size: set.size, Parent: at.within, Price: 2 * set.half})
			listed, at.within = append(listed, at.set), int32(len(listed))
		}
		for _, link := range set.cycle {
			stack = append(stack, visit{link.child, at.within})
		}
	}
	for _, index := range order {
		set := &m.sets[index]
		// The children were listed from the last to the first.
		place, end := len(set.cycle), starts[index]
		for end <= places[set.base.from] {
			place--
			end += m.size(set.cycle[place].child)
		}
		m.rematch(set, place)
	}
	for i, index := range listed {
		found.Sets[i].base = m.sets[index].base
	}
	return found
}
