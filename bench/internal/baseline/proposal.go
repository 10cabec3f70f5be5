package baseline

// A proposal is an edge as one end sees it. Ties go to the higher vertex.
type proposal struct {
	weight float64
	vertex uint32
	arc    uint32 // where it is in the adjacency, while it is being chosen
}

func (p proposal) beats(other proposal) bool {
	return p.weight > other.weight || p.weight == other.weight && p.vertex > other.vertex
}

// A heap of proposals has its worst first. One of all zeros is valid, and empty.
type heap []proposal

// replaceWorst drops the worst proposal for p.
func (h heap) replaceWorst(p proposal) {
	at := 0
	for child := 1; child < len(h); child = 2*at + 1 {
		if child+1 < len(h) && h[child].beats(h[child+1]) {
			child++
		}
		if !p.beats(h[child]) {
			break
		}
		h[at], at = h[child], child
	}
	h[at] = p
}

// sort puts the best first, and returns the proposals that are not empty.
func (h heap) sort() []proposal {
	filled := len(h)
	for last := len(h) - 1; last >= 0; last-- {
		worst := h[0]
		h[:max(last, 1)].replaceWorst(h[last])
		if h[last] = worst; worst.weight == 0 {
			filled = last
		}
	}
	return h[:filled]
}
