package report

import (
	"math"
	"strconv"

	"github.com/dustin/go-humanize"
)

// A chart plots weight and bound by pass. Its coordinates are those of the
// page's SVG.
type chart struct {
	Weight, Bound  []point
	XTicks, YTicks []tick
}

type point struct{ X, Y float64 }

type tick struct {
	At    float64
	Label string
}

func (r *Report) chart() (c chart) {
	const left, width, bottom, height = 90, 650, 210, 195
	const mostXSteps, mostYSteps = 12, 6
	// The bound that comes before any matching would flatten all the rest.
	var passes []Pass
	low, high := NoBound, -NoBound
	for _, pass := range r.History {
		if !pass.NoMatching && (pass.Weight != 0 || r.Weight == 0 && pass.byGap()) && math.Abs(pass.bound()) < NoBound {
			passes = append(passes, pass)
			low, high = min(low, pass.Weight, pass.bound()), max(high, pass.Weight, pass.bound())
		}
	}
	if low = max(min(low, high-0.01*math.Abs(high)), -NoBound); low == high {
		high++
	}
	step := roundStep(high/mostYSteps - low/mostYSteps)
	if len(passes) == 0 || !(step > 0) {
		return c
	}
	first, last := math.Floor(low/step), math.Ceil(high/step)
	low, high = max(first*step, -math.MaxFloat64), min(last*step, math.MaxFloat64)
	every := int(roundStep(max(float64(len(passes))/mostXSteps, 1)))
	y := func(value float64) float64 { return bottom - height*((value/2-low/2)/(high/2-low/2)) }
	for i, pass := range passes {
		x := left + width*(float64(i)+0.5)/float64(len(passes))
		c.Weight, c.Bound = append(c.Weight, point{x, y(pass.Weight)}), append(c.Bound, point{x, y(pass.bound())})
		if pass.Number%every == 0 {
			c.XTicks = append(c.XTicks, tick{x, strconv.Itoa(pass.Number)})
		}
	}
	for i := first; i <= last && i*step <= high; i++ {
		if i*step >= low {
			c.YTicks = append(c.YTicks, tick{y(i * step), tickLabel(i*step, step, max(high, -low))})
		}
	}
	return c
}

// tickLabel writes a tick to the last digit of the step, in a form that fits the margin.
func tickLabel(value, step, highest float64) string {
	switch {
	case value == 0:
		return "0"
	case value < 0:
		return "-" + tickLabel(-value, step, highest)
	case step < 1e-6 || highest >= 1e15:
		return strconv.FormatFloat(value, 'e', exponent(value)-exponent(step), 64)
	case highest >= 1e12:
		return tickLabel(value/1e12, step/1e12, 0) + " trillion"
	case highest >= 1e9:
		return tickLabel(value/1e9, step/1e9, 0) + " billion"
	case step >= 1:
		return humanize.Comma(int64(math.Round(value)))
	}
	return strconv.FormatFloat(value, 'f', -exponent(step), 64)
}

// exponent is the place of the first digit of a round number, which may lie a little low.
func exponent(x float64) int { return int(math.Floor(math.Log10(x) + 1e-9)) }
