package oddsets

// A cutTree is a Gomory-Hu tree of the small cuts of a network, rooted at node
// 0. Nodes that no small cut separates hang together by edges that are not small.
type cutTree struct {
	parent []int32
	small  []bool // whether the cut between a node and its parent is

	// The subtree of node v is order[rank[v]:][:size[v]], and starts with v.
	order, rank, size []int32

	child, sibling, stack []int32
}

// build is Gusfield's method, which needs no contraction.
func (t *cutTree) build(n *network) {
	nodes := len(n.marks)
	t.parent, t.small = filled(t.parent, nodes, 0), filled(t.small, nodes, false)
	for source := int32(1); source < int32(nodes); source++ {
		target := t.parent[source]
		n.marks[target] = sink
		side := n.smallCut(source)
		n.marks[target] = unmarked
		t.small[source] = len(side) > 0
		above := false
		for _, v := range side {
			above = above || v == t.parent[target]
			if v != source && v != 0 && t.parent[v] == target {
				t.parent[v] = source
			}
		}
		if above {
			t.parent[source], t.parent[target] = t.parent[target], source
		}
	}
	t.traverse()
}

func (t *cutTree) traverse() {
	nodes := len(t.parent)
	t.child, t.sibling = filled(t.child, nodes, 0), filled(t.sibling, nodes, 0)
	for v := int32(1); v < int32(nodes); v++ {
		t.sibling[v], t.child[t.parent[v]] = t.child[t.parent[v]], v
	}
	t.order, t.rank, t.size = t.order[:0], filled(t.rank, nodes, 0), filled(t.size, nodes, 1)
	for t.stack = append(t.stack[:0], 0); len(t.stack) > 0; {
		v := t.stack[len(t.stack)-1]
		t.stack = t.stack[:len(t.stack)-1]
		t.rank[v], t.order = int32(len(t.order)), append(t.order, v)
		for c := t.child[v]; c != 0; c = t.sibling[c] {
			t.stack = append(t.stack, c)
		}
	}
	for i := nodes - 1; i > 0; i-- {
		t.size[t.parent[t.order[i]]] += t.size[t.order[i]]
	}
}

func (t *cutTree) subtree(v int32) []int32 { return t.order[t.rank[v]:][:t.size[v]] }

// below reports whether node is in the subtree of v.
func (t *cutTree) below(node, v int32) bool {
	return t.rank[v] <= t.rank[node] && t.rank[node] < t.rank[v]+t.size[v]
}
