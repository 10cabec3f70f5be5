// Package forecast guesses prices before the first scan, from the degrees and
// the spread of the weights. A wrong guess can cost a pass, and nothing else.
//
// It reads no edge, and takes a few sweeps of the vertices.
package forecast

import (
	"github.com/bmstream/bmstream/passes/internal/pages"
	"github.com/bmstream/bmstream/stream"
)

// A Request describes a source and what its vertices are after.
type Request struct {
	Vertices *stream.Vertices
	Census   stream.Census
	B        []uint32
	Scale    float64 // from arith.Scale

	Needed func(b uint32) float64 // how many edges it takes to fill a positive b
	Wanted func(v int) float64    // how many a vertex should have to choose from
}

// Make returns a price for each vertex, and, times the scale, a reduced weight that
// as many of its edges as it wants should reach, even if its neighbours are the
// dearest. It takes time linear in the vertices, and a source to which it [Applies].
func Make(request Request) (prices []float64, cutoffs []float32) {
	m := request.market()
	m.clear()
	var byNeed, bars [2]*gradeTable
	for side := range m.sides {
		dearest := m.dearest(m.other(side))
		byNeed[side] = newGradeTable(func(ratio float64) float64 { return m.price(side, 1/ratio) })
		bars[side] = newGradeTable(func(ratio float64) float64 { return m.weights.quantile(1/ratio) - dearest })
	}
	prices, cutoffs = pages.Make[float64](len(request.B)), pages.Make[float32](len(request.B))
	request.eachVertex(func(v, side int, rows, needed float64) {
		price := byNeed[side].at(rows / needed)
		// A lower cutoff would only take the vertex's floor below 0.
		prices[v], cutoffs[v] = price/request.Scale, float32(max(bars[side].at(rows/request.Wanted(v))-price, -2*price))
	})
	return prices, cutoffs
}

// eachVertex visits the vertices that can have an edge. Copies of a row count as one.
func (r *Request) eachVertex(visit func(v, side int, rows, needed float64)) {
	degrees, perRow := r.Vertices.Outline().Degrees, 1/r.Vertices.Outline().Copies
	var lastB uint32
	var needed float64
	for v, b := range r.B {
		if b == 0 || degrees[v] == 0 {
			continue
		}
		if b != lastB {
			lastB, needed = b, r.Needed(b)
		}
		visit(v, int(r.Vertices.Side(uint32(v))), float64(degrees[v])*perRow, needed)
	}
}

func (r *Request) market() *market {
	const gradesPerClass = 4
	var all [2][grades / gradesPerClass]class
	r.eachVertex(func(_, side int, rows, needed float64) {
		c := &all[side][gradeOf(max(rows/needed, 0.5))/gradesPerClass]
		c.rows, c.needed = c.rows+rows, c.needed+needed
	})
	m := &market{weights: newSpread(r.Vertices.Outline().Weights, r.Census, r.Scale), sides: make([][]class, 1, 2)}
	if r.Vertices.TwoSided() {
		m.sides = m.sides[:2]
	}
	m.rowsPerSide = 2 * float64(r.Census.Usable()) / r.Vertices.Outline().Copies / float64(len(m.sides))
	for side := range m.sides {
		for _, c := range all[side] {
			if c.rows > 0 {
				c.price = m.weights.heaviest / 2
				m.sides[side] = append(m.sides[side], c)
			}
		}
	}
	return m
}
