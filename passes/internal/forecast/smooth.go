package forecast

import (
	"math"
	"math/bits"

	"github.com/bmstream/bmstream/passes/internal/order"
	"github.com/bmstream/bmstream/stream"
)

const (
	// A class has this many vertices or more, so that their errors cancel, and there
	// are at most mostClasses, each within a percent or so of one price.
	leastClassSize = 32
	mostClasses    = 256

	// strengthShift leaves 10 bits of a float32's mantissa.
	strengthShift = 13
)

// Smooth moves the price of each vertex that has a positive strength toward the
// mean of those of like strength and degree, by the given share.
//
// Prices found on a few random edges of each vertex are right on average, but each
// is off by the luck of its draw. A vertex's best edge depends far less on luck.
func Smooth(prices []float64, strength func(v int) float32, share float64, vertices *stream.Vertices, b []uint32) {
	binOf := func(v int) uint32 { return order.Of(strength(v)) >> strengthShift }
	classOfBin, strong := make([]uint32, 1<<(32-strengthShift)), 0
	for v := range prices {
		if strength(v) > 0 {
			classOfBin[binOf(v)]++
			strong++
		}
	}
	size, below := uint32(max(strong/mostClasses+1, leastClassSize)), uint32(0)
	for bin, count := range classOfBin {
		classOfBin[bin], below = below/size, below+count
	}

	type class struct{ total, members float64 }
	classes := make([][mostClasses + 1]class, 2*(32+1))
	classOf := func(v int) *class {
		grade := 0
		if sketch := vertices.Outline(); sketch != nil {
			grade = bits.Len32(sketch.Degrees[v] / b[v])
		}
		return &classes[2*grade+int(vertices.Side(uint32(v)))][classOfBin[binOf(v)]]
	}
	for v, price := range prices {
		if strength(v) > 0 {
			c := classOf(v)
			c.total, c.members = c.total+price, c.members+1
		}
	}
	for v, price := range prices {
		if strength(v) > 0 {
			if c := classOf(v); !math.IsInf(c.total, 0) {
				prices[v] += float64(share * (c.total/c.members - price))
			}
		}
	}
}
