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
	low, high := NoBound, 0.0
	for _, pass := range r.History {
		if pass.Weight > 0 && pass.UpperBound < NoBound {
			passes = append(passes, pass)
			low, high = min(low, pass.Weight), max(high, pass.UpperBound)
		}
	}
	low = min(low, 0.99*high)
	step := roundStep((high - low) / mostYSteps)
	if len(passes) == 0 || !(step > 0) {
		return c
	}
	first, last := math.Floor(low/step), math.Ceil(high/step)
	low, high = first*step, min(last*step, math.MaxFloat64)
	every := int(roundStep(max(float64(len(passes))/mostXSteps, 1)))
	y := func(value float64) float64 { return bottom - height*((value-low)/(high-low)) }
	for i, pass := range passes {
		x := left + width*(float64(i)+0.5)/float64(len(passes))
		c.Weight, c.Bound = append(c.Weight, point{x, y(pass.Weight)}), append(c.Bound, point{x, y(pass.UpperBound)})
		if pass.Number%every == 0 {
			c.XTicks = append(c.XTicks, tick{x, strconv.Itoa(pass.Number)})
		}
	}
	for i := first; i <= last && i*step <= high; i++ {
		c.YTicks = append(c.YTicks, tick{y(i * step), tickLabel(i*step, step, high)})
	}
	return c
}

// tickLabel writes a tick to the last digit of the step, in a form that fits the margin.
func tickLabel(value, step, highest float64) string {
	switch {
	case value == 0:
		return "0"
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
