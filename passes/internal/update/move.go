package update

import (
	"math"

	"github.com/bmstream/bmstream/state"
)

// (1 + x/8)^8 stands in for exp(x), with 1 + x/8 held between these.
const (
	leastFactor = 0.25
	mostFactor  = 1.5
)

// moveConstants are in the order in which kernels_amd64.s loads them.
var moveConstants = [...]float32{leastWeight, 0.5, 1, leastFactor, mostFactor, leastAmount}

// A batch is a run of edges in one round. kernels_amd64.s knows its fields through go_asm.h.
type batch struct {
	edges   []state.Edge
	amounts []float32
	most    []float32
	values  []float32 // gets each new amount times the size

	prices []float32 // of all vertices
	scale  float64
	rate   float32 // η/8
}

func (b *batch) move() { b.moveFrom(b.moveFast()) }

// moveFrom converts each product, to forbid fused multiply-adds, which differ by platform.
func (b *batch) moveFrom(first int) {
	for i := first; i < len(b.edges); i++ {
		edge := &b.edges[i]
		weight, price := float32(edge.Weight*b.scale)+leastWeight, b.prices[edge.U]+b.prices[edge.V]
		size := float32((weight + price) * 0.5)
		factor := clamp(1+b.rate*(weight-price)/size, leastFactor, mostFactor)
		factor *= factor
		factor *= factor
		b.amounts[i] = clamp(b.amounts[i]*factor*factor, leastAmount, b.most[i])
		b.values[i] = b.amounts[i] * size
	}
}

// clamp has no branch: floats that are not negative sort like their bits.
func clamp(x, least, most float32) float32 {
	bits := func(f float32) int32 { return int32(math.Float32bits(f)) }
	return math.Float32frombits(uint32(min(max(bits(x), bits(least)), bits(most))))
}
