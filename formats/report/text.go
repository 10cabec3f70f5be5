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

var shortfalls = map[state.Stop]string{
	state.StopMaxPasses:  "the passes ran out",
	state.StopTimeLimit:  "the time ran out",
	state.StopMemory:     "the memory ran out",
	state.StopNoProgress: "the method could get no further",
}

// Verdict says in one sentence how the run ended.
func (r *Report) Verdict() string {
	ratio := r.Ratio
	if r.Exact {
		ratio = 1
	}
	share := fmt.Sprintf("at least %s of the optimum (%.10g%% was asked for).", Percent(ratio), 100*(1-r.Delta))
	if r.Certified {
		return "Certified: the matching weighs " + share
	}
	return fmt.Sprintf("Not certified: %s, and the matching weighs %s", shortfalls[r.Stop], share)
}

// Summary is the verdict and a few lines of facts.
func (r *Report) Summary() string {
	summary := r.Verdict()
	if r.Exact {
		summary += "\nOptimal: no matching weighs more."
	}
	for _, fact := range r.facts() {
		summary += fmt.Sprintf("\n  %-12s %s", fact.Name, fact.Value)
	}
	return summary
}

type fact struct{ Name, Value string }

func (r *Report) facts() []fact {
	weight, bound := Figures(r.Weight, r.UpperBound)
	if r.Exact {
		weight, _ = Figures(r.Weight, r.Weight)
		bound = weight
	}
	facts := []fact{{"weight", weight}, {"upper bound", bound}, {"matched", counted(r.MatchedEdges, "edge", "")}}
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
	if bound == NoBound {
		return fmt.Sprintf("%.*g", usualDigits, weight), "none yet"
	}
	for digits := usualDigits; ; digits++ {
		shownWeight, shownBound = fmt.Sprintf("%.*g", digits, weight), fmt.Sprintf("%.*g", digits, bound)
		if shownWeight != shownBound || weight == bound || digits == allDigits {
			return shownWeight, shownBound
		}
	}
}

type passFigures struct{ Weight, Bound, Ratio string }

// figures leaves out a gap so small that an optimal answer may have it.
func (p Pass) figures() passFigures {
	const roundOff = 1e-12
	if math.Abs(p.UpperBound-p.Weight) <= roundOff*math.Abs(p.UpperBound) {
		p.UpperBound, p.Ratio = p.Weight, 1
	}
	weight, bound := Figures(p.Weight, p.UpperBound)
	return passFigures{weight, bound, Percent(p.Ratio)}
}

// Summary is the pass in one line.
func (p Pass) Summary() string {
	f := p.figures()
	return fmt.Sprintf("pass %d (%s): weight %s, bound %s, ratio %s, %.2f s", p.Number, p.Kind, f.Weight, f.Bound, f.Ratio, p.Seconds)
}

// counted takes the plural "" to mean the singular with an s.
func counted[N int | int64](n N, singular, plural string) string {
	return humanize.Comma(int64(n)) + " " + english.PluralWord(int(min(n, 2)), singular, plural)
}
