package console

import (
	"fmt"
	"sync/atomic"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
)

type bar struct {
	label    string
	progress *mpb.Progress
	line     *mpb.Bar
	start    time.Time
	first    int64        // rows that were done at start
	moved    atomic.Int64 // the time from start to the last news
}

// Rows shows how far a pass has come. total is 0 if it is not known. A new
// label starts a new bar.
func (c *Console) Rows(label string, done, total int64) {
	if !c.withBars {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.bar == nil || c.bar.label != label {
		c.clearBar()
		c.bar = c.newBar(label, done, total)
	}
	c.bar.moved.Store(int64(time.Since(c.bar.start)))
	c.bar.line.SetCurrent(done)
}

// Clear takes the bar away, so that something else may use the terminal.
func (c *Console) Clear() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.clearBar()
}

func (c *Console) clearBar() {
	if c.bar != nil {
		c.bar.line.Abort(true)
		c.bar.progress.Wait()
		c.bar = nil
	}
}

func (c *Console) newBar(label string, done, total int64) *bar {
	b := &bar{label: label, start: time.Now(), first: done, progress: mpb.New(mpb.WithOutput(c.out), mpb.WithWidth(40))}
	style := mpb.NopStyle()
	if total > 0 {
		style = mpb.BarStyle()
	}
	// A bar made with no total never completes, so it stays while the solver works.
	b.line = b.progress.New(0, style, mpb.PrependDecorators(decor.Name(label)), mpb.AppendDecorators(decor.Any(b.status)))
	b.line.SetTotal(total, false)
	return b
}

func (b *bar) status(s decor.Statistics) string {
	const silence = 300 * time.Millisecond
	elapsed := time.Since(b.start)
	rate := float64(s.Current-b.first) / elapsed.Seconds()
	speed := humanize.SIWithDigits(rate, 1, "") + " rows/s"
	switch idle := elapsed - time.Duration(b.moved.Load()); {
	case s.Total <= 0:
		return humanize.Comma(s.Current) + " rows, " + speed
	case idle > silence && s.Current >= s.Total/10*9:
		return fmt.Sprintf("working in memory, %v", idle.Round(time.Second))
	case rate == 0:
		return ""
	}
	left := time.Duration(float64(s.Total-s.Current) / rate * float64(time.Second))
	return fmt.Sprintf("%s, %v left", speed, left.Round(time.Second))
}
