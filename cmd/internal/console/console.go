// Package console tells the operator, on standard error, what is happening:
// with a progress bar on a terminal, and otherwise in plain or JSON lines. No line is
// mixed with a bar or can command the terminal. Off a terminal, progress costs nothing.
package console

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"os"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/term"

	"github.com/bmstream/bmstream/formats/report"
	"github.com/bmstream/bmstream/state"
)

// A Console may be used from several goroutines.
type Console struct {
	out      io.Writer
	json     *slog.Logger // nil for text
	quiet    bool
	withBars bool

	mu  sync.Mutex
	bar *bar // nil when none is shown
}

// New returns a console. A quiet one shows only warnings and errors.
func New(out *os.File, json, quiet bool) *Console {
	c := &Console{out: out, quiet: quiet}
	if json {
		c.json = slog.New(slog.NewJSONHandler(out, nil))
	}
	c.withBars = !json && !quiet && term.IsTerminal(int(out.Fd())) && os.Getenv("TERM") != "dumb"
	return c
}

// Info shows text to people, or the event and its values as a JSON line.
func (c *Console) Info(text, event string, values ...slog.Attr) {
	if !c.quiet {
		c.log(slog.LevelInfo, text, event, values...)
	}
}

// Warn reports something odd that does not stop the work.
func (c *Console) Warn(message string) { c.log(slog.LevelWarn, "warning: "+message, message) }

// Error reports why the program ends.
func (c *Console) Error(message string) { c.log(slog.LevelError, "bmstream: "+message, message) }

// Pass reports a finished pass.
func (c *Console) Pass(p report.Pass) {
	c.Info(p.Summary(), "pass", append([]slog.Attr{
		slog.Int("pass", p.Number), slog.String("kind", p.Kind),
		slog.Float64("weight", p.Weight), slog.Float64("upper_bound", p.UpperBound), slog.Float64("ratio", p.Ratio),
		slog.Int("working_edges", p.WorkingEdges), slog.Int("odd_sets", p.OddSets), slog.Float64("seconds", p.Seconds),
	}, standing(p.LowerBound, p.Gap, p.NoMatching)...)...)
}

func standing(lowerBound *float64, gap float64, noMatching bool) []slog.Attr {
	values := []slog.Attr{slog.Float64("gap", gap)}
	if lowerBound != nil {
		values = append(values, slog.Float64("lower_bound", *lowerBound))
	}
	if noMatching {
		values = append(values, slog.Bool("no_matching", true))
	}
	return values
}

// Summary reports a finished run. Even a quiet console says if it fell short.
func (c *Console) Summary(r *report.Report) {
	if c.quiet && r.Stop == state.StopInfeasible {
		c.Error(r.Verdict())
	} else if c.quiet && !r.Certified {
		c.Warn(r.Verdict())
	}
	values := append(standing(r.LowerBound, r.Gap, r.NoMatching), slog.String("objective", r.Objective))
	if r.Reason != "" {
		values = append(values, slog.String("reason", r.Reason))
	}
	c.Info(r.Summary(), "summary", append([]slog.Attr{
		slog.Bool("certified", r.Certified), slog.Bool("exact", r.Exact), slog.String("stop", string(r.Stop)),
		slog.Float64("weight", r.Weight), slog.Float64("upper_bound", r.UpperBound), slog.Float64("ratio", r.Ratio),
		slog.Int("matched_edges", r.MatchedEdges), slog.Int("passes", r.Passes), slog.Int64("rows", r.Rows),
		slog.Any("skipped", r.Skipped), slog.Any("columns", r.Columns), slog.Int64("guarded_cells", r.GuardedCells),
		slog.Float64("seconds", r.Seconds), slog.Int64("peak_memory_bytes", r.PeakMemoryBytes),
	}, values...)...)
}

func (c *Console) log(level slog.Level, text, event string, values ...slog.Attr) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.clearBar()
	if c.json != nil {
		c.json.LogAttrs(context.Background(), level, event, values...)
	} else {
		fmt.Fprintln(c.out, Printable(text))
	}
}

// Printable replaces the control characters, other than newlines, that a file's
// text could use to command a terminal.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if r != '\n' && unicode.IsControl(r) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}
