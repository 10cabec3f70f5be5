package scan

// A Quota says how many edges a vertex keeps in one pass: enough to fill its
// capacity, and some to spare.
type Quota struct {
	EdgesPerUnit float64 // how many edges it takes to fill a unit of b
	Spare        int     // edges kept beyond that
	Least        int     // edges kept however small b is
	Samples      float64 // random edges for each edge kept
}

// Best is how many edges a vertex of capacity b keeps by reduced weight.
// From four edges on, chance evens out enough to do with one spare less.
func (q Quota) Best(b uint32) int {
	filling, spare := q.filling(b), q.Spare
	if filling >= 4 && spare > 0 {
		spare--
	}
	return max(filling+spare, q.Least)
}

// Sampled is how many it draws at random from those with a positive reduced
// weight. They matter when all vertices prefer the same few partners.
func (q Quota) Sampled(b uint32) int { return int(q.Samples*float64(q.Best(b)) + 0.7) }

// Reserved is how many slots it takes before it has any edge.
func (q Quota) Reserved(b uint32) (slots int) {
	for _, quota := range []int{q.Best(b), q.Sampled(b)} {
		if quota > maxFixedSlots {
			quota = pileSlots
		}
		slots += quota
	}
	return slots
}

func (q Quota) filling(b uint32) int { return int(max(1, min(float64(b)*q.EdgesPerUnit+0.75, 1<<30))) }
