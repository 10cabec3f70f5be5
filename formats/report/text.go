package report

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"

	"github.com/bmstream/bmstream/state"
)

// Percent shows a ratio rounded down, so that it never claims too much.
func Percent(ratio float64) string { return fmt.Sprintf("%.2f%%", math.Floor(ratio*1e4)/100) }

// gapPercent shows a gap rounded up, for the same reason.
func gapPercent(gap float64) string {
	if gap > 1/roundOff {
		return "infinite"
	}
	return fmt.Sprintf("%.2f%%", math.Ceil(gap*1e4*(1-roundOff))/100)
}

// roundOff is a gap so small that an optimal answer may have it.
const roundOff = 1e-12

var shortfalls = map[state.Stop]string{
	state.StopMaxPasses:  "the passes ran out",
	state.StopTimeLimit:  "the time ran out",
	state.StopMemory:     "the memory ran out",
	state.StopNoProgress: "the method could get no further",
}

// Verdict says in one sentence how the run ended.
func (r *Report) Verdict() string {
	switch {
	case r.Stop == state.StopInfeasible:
		return "Infeasible: " + cmp.Or(strings.TrimSuffix(r.Reason, "."), "no matching meets the constraints") + "."
	case r.NoMatching:
		return fmt.Sprintf("Not certified: %s before a matching was found that meets the constraints.", shortfalls[r.Stop])
	}
	s := r.standing()
	claim := fmt.Sprintf("the matching weighs at least %s of the optimum (%.10g%% was asked for).", Percent(s.Ratio), 100*(1-r.Delta))
	if s.byGap() {
		weight, bound := s.names()
		claim = fmt.Sprintf("the gap between the matching's %s and the %s is %s (%.10g%% was allowed).", weight, bound, gapPercent(s.Gap), 100*r.Delta)
	}
	if r.Certified {
		return "Certified: " + claim
	}
	return fmt.Sprintf("Not certified: %s, and %s", shortfalls[r.Stop], claim)
}

// standing is the end of the run as a pass.
func (r *Report) standing() Pass {
	p := Pass{Weight: r.Weight, UpperBound: r.UpperBound, LowerBound: r.LowerBound, Ratio: r.Ratio, Gap: r.Gap, NoMatching: r.NoMatching}
	if r.Exact {
		return p.closed()
	}
	return p
}

// Summary is the verdict and a few lines of facts.
func (r *Report) Summary() string {
	summary := r.Verdict()
	switch {
	case !r.Exact:
	case r.LowerBound != nil:
		summary += "\nOptimal: no matching that meets the constraints costs less."
	case r.Problem != nil && r.Problem.mayConstrain():
		summary += "\nOptimal: no matching that meets the constraints weighs more."
	default:
		summary += "\nOptimal: no matching weighs more."
	}
	for _, fact := range r.facts() {
		summary += fmt.Sprintf("\n  %-12s %s", fact.Name, fact.Value)
	}
	return summary
}

type fact struct{ Name, Value string }

func (r *Report) facts() (facts []fact) {
	s := r.standing()
	weightName, boundName := s.names()
	weight, bound := Figures(s.Weight, s.bound())
	switch {
	case r.Stop == state.StopInfeasible:
	case r.NoMatching:
		facts = []fact{{boundName, bound}}
	default:
		facts = []fact{{weightName, weight}, {boundName, bound}, {"matched", counted(r.MatchedEdges, "edge", "")}}
	}
	if r.Vertices > 0 && len(r.Loads) > 0 {
		var sides []string
		for _, side := range r.Loads {
			sides = append(sides, side.shortfall())
		}
		facts = append(facts, fact{"short of b", strings.Join(sides, ", ")})
	}
	if r.Problem != nil {
		facts = append(facts, r.Problem.facts()...)
	}
	if r.Format != "" {
		facts = append(facts,
			fact{"input", fmt.Sprintf("%s: %s", abridged(r.Inputs), r.Format)},
			fact{"columns", r.Columns.String()},
			fact{"graph", counted(r.Vertices, "vertex", "vertices") + ", " + counted(r.Rows, "row", "")},
			fact{"skipped", r.Skipped.String()})
	}
	if r.GuardedCells > 0 {
		facts = append(facts, fact{"formulas", counted(r.GuardedCells, "cell", "") +
			" got a leading apostrophe against spreadsheets; --raw-text turns that off"})
	}
	return append(facts, fact{"work", fmt.Sprintf("%s, %.2f s, %s of memory (%s)",
		counted(r.Passes, "pass", "passes"), r.Seconds, humanize.Bytes(uint64(r.PeakMemoryBytes)), r.Method)})
}

func (c Columns) String() string {
	text := fmt.Sprintf("src=%s, dst=%s, weight=%s", c.Src, c.Dst, cmp.Or(c.Weight, "none (all 1)"))
	if c.Capacity != "" {
		text += ", capacity=" + c.Capacity
	}
	return text
}

func (s Skipped) String() string {
	var reasons []string
	add := func(rows int64, singular, plural string) {
		if rows > 0 {
			reasons = append(reasons, counted(rows, singular, plural))
		}
	}
	add(s.SelfLoop, "self-loop", "")
	add(s.NonPositive, "weight <= 0", "weights <= 0")
	add(s.ZeroCapacity, "row of capacity 0", "rows of capacity 0")
	add(s.Unreadable, "unreadable row", "")
	add(s.Infinite, "infinite cost", "")
	return cmp.Or(strings.Join(reasons, ", "), "none")
}

func abridged(names []string) string {
	const listed = 3
	if len(names) <= listed {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:listed], ", "), len(names)-listed)
}

// Figures shows a weight and its bound to 10 digits, or to as many as tell them
// apart, so that a ratio below 100% never stands beside equal numbers.
func Figures(weight, bound float64) (shownWeight, shownBound string) {
	const usualDigits, allDigits = 10, 17
	if math.Abs(bound) == NoBound {
		return figure(weight, usualDigits), "none yet"
	}
	for digits := usualDigits; ; digits++ {
		shownWeight, shownBound = figure(weight, digits), figure(bound, digits)
		if shownWeight != shownBound || weight == bound || digits == allDigits {
			return shownWeight, shownBound
		}
	}
}

// figure shows x to some digits, or its whole part in full where that is longer and float64 has it exactly.
func figure(x float64, digits int) string {
	if size := math.Abs(x); size >= math.Pow10(digits) && size <= 1<<53 {
		return fmt.Sprintf("%.0f", x)
	}
	return fmt.Sprintf("%.*g", digits, x)
}

func (p Pass) bound() float64 {
	if p.LowerBound != nil {
		return *p.LowerBound
	}
	return p.UpperBound
}

func (p Pass) names() (weight, bound string) {
	if p.LowerBound != nil {
		return "cost", "lower bound"
	}
	return "weight", "upper bound"
}

// byGap reports whether "a share of the optimum" would mislead, as for costs and negative weights.
func (p Pass) byGap() bool { return p.LowerBound != nil || p.Weight < 0 || p.UpperBound < 0 }

// closed returns the pass with no gap.
func (p Pass) closed() Pass {
	if p.UpperBound, p.Ratio, p.Gap = p.Weight, 1, 0; p.LowerBound != nil {
		p.LowerBound = &p.Weight
	}
	return p
}

type passFigures struct{ Weight, Bound, Ratio, Gap string }

func (p Pass) figures() passFigures {
	if !p.NoMatching && math.Abs(p.bound()-p.Weight) <= roundOff*math.Abs(p.bound()) {
		p = p.closed()
	}
	weight, bound := Figures(p.Weight, p.bound())
	if p.NoMatching {
		return passFigures{Weight: "none yet", Bound: bound}
	}
	return passFigures{weight, bound, Percent(p.Ratio), gapPercent(p.Gap)}
}

// Standing says in two or three words how near the optimum the pass has come.
func (p Pass) Standing() string {
	switch {
	case p.NoMatching:
		return "no matching yet"
	case p.byGap():
		return "gap " + p.figures().Gap
	}
	return "ratio " + p.figures().Ratio
}

// Summary is the pass in one line.
func (p Pass) Summary() string {
	f := p.figures()
	if p.NoMatching {
		return fmt.Sprintf("pass %d (%s): %s, %.2f s", p.Number, p.Kind, p.Standing(), p.Seconds)
	}
	weight, _ := p.names()
	return fmt.Sprintf("pass %d (%s): %s %s, bound %s, %s, %.2f s", p.Number, p.Kind, weight, f.Weight, f.Bound, p.Standing(), p.Seconds)
}

// counted takes the plural "" to mean the singular with an s.
func counted[N int | int64](n N, singular, plural string) string {
	return humanize.Comma(int64(n)) + " " + english.PluralWord(int(min(n, 2)), singular, plural)
}
