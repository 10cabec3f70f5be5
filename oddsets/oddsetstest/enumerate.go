// Package oddsetstest lists the odd sets of a small graph one by one, for tests.
package oddsetstest

import "github.com/bmstream/bmstream/state"

// A Constraint is an odd set with its size b(U) + c(F) and its load.
type Constraint struct {
	state.OddSet
	Size uint64
	Load float64
}

// Above tries every (U, F) of odd size, from 3 up, and returns those whose load
// under y exceeds limit(size). F ranges over the capacitated edges with y > 0.
func Above(ws *state.WorkingSet, y []float64, limit func(size uint64) float64) (above []Constraint) {
	for mask := 1; mask < 1<<len(ws.B); mask++ {
		var (
			inner   Constraint
			leaving []uint32
		)
		for v, b := range ws.B {
			if mask>>v&1 == 1 {
				inner.Members, inner.Size = append(inner.Members, uint32(v)), inner.Size+uint64(b)
			}
		}
		for e, edge := range ws.Edges {
			if ends := mask>>edge.U&1 + mask>>edge.V&1; ends == 2 {
				inner.Load += y[e]
			} else if ends == 1 && y[e] > 0 && ws.Limit(uint32(e)) != state.Unlimited {
				leaving = append(leaving, uint32(e))
			}
		}
		for choice := range 1 << len(leaving) {
			set := inner
			for i, e := range leaving {
				if choice>>i&1 == 1 {
					set.Size, set.Load = set.Size+uint64(ws.Limit(e)), set.Load+y[e]
				}
			}
			if set.Size%2 == 0 || set.Size == 1 || set.Load <= limit(set.Size) {
				continue
			}
			for i, e := range leaving {
				if choice>>i&1 == 1 {
					set.Boundary = append(set.Boundary, ws.Edges[e].Pair)
				}
			}
			above = append(above, set)
		}
	}
	return above
}
