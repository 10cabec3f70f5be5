package gen

import "math"

type row struct {
	weight   float64
	u, v     uint32
	capacity uint32 // 0 without a capacity column
}

// A filler makes the rows from number first on. It serves one goroutine.
type filler func(rows []row, first uint64)

// A rowFunc makes row i, drawing what it needs from r.
type rowFunc func(i uint64, r *random) (u, v uint64, weight float64)

func (f rowFunc) fillers(spec Spec) func() filler {
	order := newPermutation(spec)
	return func() filler {
		r := new(random)
		return func(rows []row, first uint64) {
			for at := range rows {
				i := first + uint64(at)
				if spec.Shuffle {
					i = order.at(i)
				}
				*r = newRandom(spec.Seed, i)
				u, v, weight := f(i, r)
				rows[at] = row{weight, uint32(u), uint32(v), r.capacity(spec.MaxCapacity)}
			}
		}
	}
}

// scattered multiplies ids by a stride, modulo Vertices, so that neighbours in a
// structured family are not neighbours in memory.
func scattered(rows func(Spec) rowFunc) func(Spec) rowFunc {
	return func(spec Spec) rowFunc {
		n := uint64(spec.Vertices)
		row, stride := rows(spec), coprimeStride(n)
		return func(i uint64, r *random) (uint64, uint64, float64) {
			u, v, weight := row(i, r)
			return u * stride % n, v * stride % n, weight
		}
	}
}

// coprimeStride returns a number near n/φ that shares no factor with n.
func coprimeStride(n uint64) uint64 {
	for stride := uint64(float64(n) / math.Phi); ; stride++ {
		a, b := n, stride
		for b != 0 {
			a, b = b, a%b
		}
		if a == 1 {
			return stride
		}
	}
}

// whole rounds to a positive integer.
func whole(x float64) float64 { return max(1, math.Round(x)) }
