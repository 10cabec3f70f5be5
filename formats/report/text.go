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
	facts := []fact{{"weight", number(r.Weight)}, {"upper bound", number(r.UpperBound)}, {"matched", counted(r.MatchedEdges, "edge", "")}}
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
	return cmp.Or(strings.Join(reasons, ", "), "none")
}

func abridged(names []string) string {
	const listed = 3
	if len(names) <= listed {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:listed], ", "), len(names)-listed)
}

func number(x float64) string {
	if x == NoBound {
		return "none yet"
	}
	return fmt.Sprintf("%.10g", x)
}

// counted takes the plural "" to mean the singular with an s.
func counted[N int | int64](n N, singular, plural string) string {
	return humanize.Comma(int64(n)) + " " + english.PluralWord(int(min(n, 2)), singular, plural)
}
