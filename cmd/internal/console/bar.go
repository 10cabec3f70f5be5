package console

import (
	"fmt"
	"io"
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
	first    int64 // rows that were done at start
	done     int64
	moved    atomic.Int64 // the time from start until the rows done last changed
}

// Rows shows how far a pass has come. total is 0 if it is not known. A new
// label starts a new bar. Once the rows are done, it shows the time spent in memory.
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
	if done != c.bar.done {
		c.bar.done = done
		c.bar.moved.Store(int64(time.Since(c.bar.start)))
		c.bar.line.SetCurrent(done)
	}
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
	rows := mpb.BarStyle().Build()
	filler := mpb.BarFillerFunc(func(out io.Writer, s decor.Statistics) error {
		if _, ended := b.inMemory(s); ended || s.Total <= 0 {
			return nil
		}
		return rows.Fill(out, s)
	})
	// A bar made with no total never completes, so it stays while the solver works.
	b.line = b.progress.New(0, builder{filler}, mpb.PrependDecorators(decor.Name(label)), mpb.AppendDecorators(decor.Any(b.status)))
	b.line.SetTotal(total, false)
	return b
}

type builder struct{ mpb.BarFiller }

func (b builder) Build() mpb.BarFiller { return b.BarFiller }

// inMemory reports whether the scan has ended, and how long ago. Not every worker
// reports its last rows, so a bar that falls silent when nearly full has ended too.
func (b *bar) inMemory(s decor.Statistics) (time.Duration, bool) {
	const silence = 300 * time.Millisecond
	idle := time.Since(b.start) - time.Duration(b.moved.Load())
	return idle, s.Total > 0 && (s.Current >= s.Total || idle > silence && s.Current >= s.Total/10*9)
}

func (b *bar) status(s decor.Statistics) string {
	rate := float64(s.Current-b.first) / time.Since(b.start).Seconds()
	speed := humanize.SIWithDigits(rate, 1, "") + " rows/s"
	switch idle, ended := b.inMemory(s); {
	case ended:
		const spinner, turn = `|/-\`, 150 * time.Millisecond
		return fmt.Sprintf("%c working in memory, %v", spinner[int(idle/turn)%len(spinner)], idle.Truncate(time.Second))
	case s.Total <= 0:
		return humanize.Comma(s.Current) + " rows, " + speed
	case rate <= 0:
		return ""
	}
	left := time.Duration(float64(s.Total-s.Current) / rate * float64(time.Second))
	return fmt.Sprintf("%s, %v left", speed, left.Round(time.Second))
}
