package forecast

import (
	"math"

	"github.com/bmstream/bmstream/stream"
)

// A spread tells what share of the rows weigh more than a given amount. It takes
// the weights within a bin of the outline to be evenly spaced.
type spread struct {
	lightest, heaviest float64
	first              uint64 // the cell of the lightest
	cells              []cell
}

// A cell covers the floats that agree in all but their last cellShift bits. No
// bin of an outline is wider.
type cell struct {
	from          float64
	above, excess float64 // at from
	density       float64
}

const cellShift = 44

func cellOf(weight float64) uint64 { return math.Float64bits(weight) >> cellShift }

// newSpread takes weights in units of 1/scale, and those below negligible as 0.
func newSpread(bins []stream.WeightBin, stats stream.Census, scale float64) spread {
	const negligible = 0x1p-30
	s := spread{lightest: max(stats.MinWeight*scale, negligible), heaviest: max(stats.MaxWeight*scale, negligible)}
	s.first = cellOf(s.lightest)
	s.cells = make([]cell, cellOf(s.heaviest)-s.first+1)
	for _, bin := range bins {
		s.cells[cellOf(min(max(bin.Least*scale, s.lightest), s.heaviest))-s.first].above += float64(bin.Rows) / float64(stats.Usable())
	}
	above, excess, to := 0.0, 0.0, math.Nextafter(s.heaviest, math.Inf(1))
	for i := len(s.cells) - 1; i >= 0; i-- {
		from, share := max(math.Float64frombits((s.first+uint64(i))<<cellShift), s.lightest), s.cells[i].above
		above, excess = above+share, excess+(above+share/2)*(to-from)
		s.cells[i], to = cell{from, above, excess, share / (to - from)}, from
	}
	return s
}

func (s *spread) above(weight float64) float64 {
	if weight <= s.lightest {
		return 1
	}
	if weight >= s.heaviest {
		return 0
	}
	c := &s.cells[cellOf(weight)-s.first]
	return c.above - c.density*(weight-c.from)
}

// excess is the mean of what a row weighs more than price by, if it does.
func (s *spread) excess(price float64) float64 {
	if price <= s.lightest {
		return s.cells[0].excess + s.lightest - price
	}
	if price >= s.heaviest {
		return 0
	}
	c := &s.cells[cellOf(price)-s.first]
	return c.excess - (c.above-c.density*(price-c.from)/2)*(price-c.from)
}

// quantile returns the weight that this share of the rows are above.
func (s *spread) quantile(share float64) float64 {
	return crossing(s.heaviest, func(weight float64) bool { return s.above(weight) > share })
}
