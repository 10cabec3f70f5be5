package state

import "slices"

// Worth estimates what one more unit of each vertex's capacity would add to the
// weight: its own price, and half the price of each odd set that holds it.
func (c *Certificate) Worth() []float64 {
	worth := slices.Clone(c.VertexPrice)
	for _, set := range c.OddSets {
		for _, v := range set.Members {
			worth[v] += set.Price / 2
		}
	}
	return worth
}

// Loads returns how much of each vertex's capacity the matching uses.
func (r *Result) Loads() []uint32 {
	loads := make([]uint32, len(r.Certificate.VertexPrice))
	for _, match := range r.Matching {
		loads[match.U] += match.Count
		loads[match.V] += match.Count
	}
	return loads
}
