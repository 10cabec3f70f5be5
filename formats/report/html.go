package report

import (
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"strconv"

	"github.com/dustin/go-humanize"
)

//go:embed page.html
var pageTemplate string

// WriteHTML writes the report as a page that loads nothing and runs no script.
func (r *Report) WriteHTML(out io.Writer) error {
	page, err := template.New("page").Funcs(template.FuncMap{
		"number":  number,
		"percent": Percent,
		"comma":   func(n int) string { return humanize.Comma(int64(n)) },
	}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	return page.Execute(out, struct {
		*Report
		Facts          []fact
		Chart          chart
		Time, Fullness []share
	}{r, r.facts(), r.chart(), r.timeShares(), r.Fill.shares()})
}

// A share is one row of a bar chart.
type share struct {
	Name, Value string
	Percent     float64
}

func (r *Report) timeShares() []share {
	var open, scan, update, round float64
	for _, pass := range r.History {
		if pass.Kind == "index" {
			open += pass.ScanSeconds
		} else {
			scan += pass.ScanSeconds
		}
		update, round = update+pass.UpdateSeconds, round+pass.RoundSeconds
	}
	// The history of a resumed run covers more time than the run itself.
	inPasses := open + scan + update + round
	total := max(r.Seconds, inPasses, 1e-9)
	part := func(name string, seconds float64) share {
		return share{name, fmt.Sprintf("%.2f s", seconds), 100 * seconds / total}
	}
	return []share{
		part("Opening the input", open), part("Scanning", scan), part("Updating prices", update),
		part("Rounding", round), part("Output and the rest", total-inPasses),
	}
}

func (f Fill) shares() []share {
	total := max(f.Full+f.Partial+f.Empty+f.Excluded, 1)
	part := func(name string, vertices int) share {
		return share{name, humanize.Comma(int64(vertices)), 100 * float64(vertices) / float64(total)}
	}
	return []share{part("Full", f.Full), part("Partly used", f.Partial), part("Unused", f.Empty), part("Excluded (b = 0)", f.Excluded)}
}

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
	const left, width, bottom, height, mostTicks = 90, 650, 210, 195, 12
	// The bound that comes before any matching would flatten all the rest.
	var passes []Pass
	low, high := NoBound, 0.0
	for _, pass := range r.History {
		if pass.Weight > 0 && pass.UpperBound < NoBound {
			passes = append(passes, pass)
			low, high = min(low, pass.Weight), max(high, pass.UpperBound)
		}
	}
	if len(passes) == 0 {
		return c
	}
	low = min(low, 0.99*high)
	y := func(value float64) float64 { return bottom - height*((value-low)/(high-low)) }
	for i, pass := range passes {
		x := left + width*(float64(i)+0.5)/float64(len(passes))
		c.Weight, c.Bound = append(c.Weight, point{x, y(pass.Weight)}), append(c.Bound, point{x, y(pass.UpperBound)})
		if i%(len(passes)/mostTicks+1) == 0 {
			c.XTicks = append(c.XTicks, tick{x, strconv.Itoa(pass.Number)})
		}
	}
	for quarter := range 5 {
		value := low + (high-low)/4*float64(quarter)
		c.YTicks = append(c.YTicks, tick{y(value), fmt.Sprintf("%.5g", value)})
	}
	return c
}
