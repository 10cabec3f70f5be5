package report

import (
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"strings"

	"github.com/dustin/go-humanize"
)

//go:embed page.html
var pageTemplate string

// WriteHTML writes the report as a page that loads nothing and runs no script.
func (r *Report) WriteHTML(out io.Writer) error {
	page, err := template.New("page").Funcs(template.FuncMap{
		"figures": Pass.figures,
		"bars":    Loads.shares,
		"percent": Percent,
		"figure":  figure,
		"title":   func(name string) string { return strings.ToUpper(name[:1]) + name[1:] },
		"comma":   func(n int) string { return humanize.Comma(int64(n)) },
	}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	s := r.standing()
	weightName, boundName := s.names()
	return page.Execute(out, struct {
		*Report
		Facts          []fact
		Chart          chart
		Time, Fullness []share

		Standing              Pass
		WeightName, BoundName string
		ByGap                 bool
	}{r, r.facts(), r.chart(), r.timeShares(), r.Fill.shares(), s, weightName, boundName, s.byGap()})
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

// shares scales the bars to the longest, as a histogram does.
func (l Loads) shares() (bars []share) {
	longest := 1
	for _, bin := range l.Bins {
		longest = max(longest, bin.Vertices)
	}
	for _, bin := range l.Bins {
		name := humanize.Comma(bin.Least)
		if bin.Most > bin.Least {
			name += " to " + humanize.Comma(bin.Most)
		}
		bars = append(bars, share{"Load " + name, humanize.Comma(int64(bin.Vertices)), 100 * float64(bin.Vertices) / float64(longest)})
	}
	return bars
}
