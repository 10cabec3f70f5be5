package gen

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// uniform joins random pairs with weights in (0, 1].
func uniform(spec Spec) rowFunc {
	return func(_ uint64, r *random) (uint64, uint64, float64) {
		u, v := r.pair(spec.Vertices)
		return u, v, r.weight(0, million)
	}
}

// ascending joins random pairs, each row heavier than all before it.
func ascending(spec Spec) rowFunc {
	return func(i uint64, r *random) (uint64, uint64, float64) {
		u, v := r.pair(spec.Vertices)
		return u, v, float64(i + 1)
	}
}

// product weighs random pairs a(u)·a(v), so that all prefer the same partners.
func product(spec Spec) rowFunc {
	return func(_ uint64, r *random) (uint64, uint64, float64) {
		u, v := r.pair(spec.Vertices)
		ru, rv := vertexRandom(spec.Seed, u), vertexRandom(spec.Seed, v)
		return u, v, float64((1+ru.below(million))*(1+rv.below(million))) / (million * million)
	}
}

// rmat draws skewed pairs by choosing a quadrant of the adjacency matrix for
// each bit, with probabilities 0.57, 0.19, 0.19 and 0.05.
func rmat(spec Spec) rowFunc {
	const a, ab, abc = 57 << 16 / 100, 76 << 16 / 100, 95 << 16 / 100
	n := uint64(spec.Vertices)
	levels := bits.Len64(n - 1)
	return func(_ uint64, r *random) (u, v uint64, weight float64) {
		for u == v || u >= n || v >= n {
			var draws uint64
			u, v = 0, 0
			for level := range levels {
				if level%4 == 0 {
					draws = r.next()
				}
				// A subtraction's sign compares without a branch to mispredict.
				draw := draws & 0xffff
				quadrant := (a-draw)>>63 + (ab-draw)>>63 + (abc-draw)>>63
				u, v, draws = u<<1|quadrant>>1, v<<1|quadrant&1, draws>>16
			}
		}
		return u, v, r.weight(0, million)
	}
}

func rmatUnweighted(spec Spec) rowFunc {
	weighted := rmat(spec)
	return func(i uint64, r *random) (uint64, uint64, float64) {
		u, v, _ := weighted(i, r)
		return u, v, 1
	}
}

// geometric puts each vertex at a random point of its own cell in a grid that
// wraps around, and joins it to the vertices of the nearest cells. The weight
// falls in a straight line with the distance.
func geometric(spec Spec) rowFunc {
	n := uint64(spec.Vertices)
	perVertex := uint64(spec.Edges)/n + min(uint64(spec.Edges)%n, 1)
	steps := nearestSteps(spec.Vertices, max(perVertex, 1))
	reach := math.Sqrt(float64(steps[len(steps)-1].squared())) + 1.5
	return func(i uint64, _ *random) (uint64, uint64, float64) {
		u, step := i/perVertex, steps[i%perVertex%uint64(len(steps))]
		v := (u + step.ahead) % n
		ru, rv := vertexRandom(spec.Seed, u), vertexRandom(spec.Seed, v)
		dx := float64(step.dx) + rv.weight(0, million) - ru.weight(0, million)
		dy := float64(step.dy) + rv.weight(0, million) - ru.weight(0, million)
		// The conversions forbid fused multiply-adds, which differ by platform.
		distance := math.Sqrt(float64(dx*dx) + float64(dy*dy))
		return u, v, math.Ceil((1-distance/reach)*million) / million
	}
}

// A gridStep leads from a cell to the one that is ahead places later.
type gridStep struct {
	dx, dy int64
	ahead  uint64
}

func (s gridStep) squared() int64 { return s.dx*s.dx + s.dy*s.dy }

// nearestSteps returns the count shortest forward steps in a grid of n cells,
// or all of them if there are fewer.
func nearestSteps(n int64, count uint64) []gridStep {
	side := int64(math.Sqrt(float64(n))) | 1
	radius := min(int64(math.Sqrt(float64(count)))+1, side+1)
	var steps []gridStep
	for dy := range radius + 1 {
		for dx := -min(radius, side/2); dx <= min(radius, side/2); dx++ {
			if ahead := dy*side + dx; ahead > 0 && ahead <= n/2 {
				steps = append(steps, gridStep{dx, dy, uint64(ahead)})
			}
		}
	}
	slices.SortStableFunc(steps, func(a, b gridStep) int { return cmp.Compare(a.squared(), b.squared()) })
	return steps[:min(uint64(len(steps)), count)]
}
