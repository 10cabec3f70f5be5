package suite

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/bmstream/bmstream/bench/internal/process"
	"github.com/bmstream/bmstream/bench/internal/shapes"
)

func limits(l *lab) error {
	heading(fmt.Sprintf("Budgets on the shapes at scale %g (%g if dense), from Parquet", l.scale, l.denseScale))
	l.eachJob(shapes.Names(), func(name string) error {
		return l.withShape(name, nil, func(f shapeFile) error {
			for _, c := range l.accuracies(f.Input, f.Flags...) {
				if err := l.underLimits(name, c); err != nil {
					return err
				}
			}
			return nil
		})
	})
	return nil
}

// A forecast is what inspect says of a run's memory.
type forecast struct {
	Least int64 `json:"least_memory_bytes"`
	Usual int64 `json:"memory_bytes"`
}

func (l *lab) inspect(problem []string) (f forecast, err error) {
	printed, err := process.Output(append([]string{l.path("bmstream"), "inspect", "--json"}, problem...)...)
	if err != nil {
		return f, err
	}
	err = json.Unmarshal(printed, &f)
	return f, err
}

// underLimits runs a job freely, with too little time, and with less memory than it would take.
func (l *lab) underLimits(name string, c contender) error {
	job := name + ", " + c.name
	needs, err := l.inspect(c.problem)
	if err != nil {
		return err
	}
	free, err := l.measure(c.within(l.timeLimit))
	if err != nil {
		return err
	}
	estimate := float64(needs.Usual) / free.bytes
	free.print(name, fmt.Sprintf("inspect says %.0f MB, %.2fx the peak", float64(needs.Usual)/1e6, estimate))
	l.scores.add("Estimate of inspect / peak memory", aim{least: 0.7, most: 1.3}, score{job: job, value: estimate, failed: free.gaveUp})

	// The limits are shares of the free run, so that they bind at any size, and in different steps.
	for _, share := range []float64{1.0 / 3, 2.0 / 3} {
		limit := max(time.Duration(share*free.seconds*float64(time.Second)).Round(time.Millisecond), time.Millisecond)
		short := c.within(limit)
		short.name, short.role = fmt.Sprintf("--time-limit %v", limit), peerRole
		o, err := l.measure(short)
		if err != nil {
			return err
		}
		late := o.seconds - limit.Seconds()
		o.print("", fmt.Sprintf("ends %+.2f s from the limit", late))
		l.scores.add("Time / (--time-limit + 2 s)", aim{most: 1}, score{job: job + ", " + short.name, value: o.seconds / (limit.Seconds() + 2)})
	}

	memory := (needs.Least + needs.Usual) / 2
	tight := c.within(l.timeLimit)
	tight.name, tight.role = fmt.Sprintf("--memory %.0fMB", float64(memory)/1e6), peerRole
	tight.command = slices.Concat(tight.command, []string{"--memory", strconv.FormatInt(memory, 10)})
	o, err := l.measure(tight)
	if err != nil {
		return err
	}
	used := o.bytes / float64(memory)
	o.print("", fmt.Sprintf("%.2fx the budget", used))
	l.scores.add("Peak memory / --memory", aim{most: 1}, score{job: job, value: used, failed: o.gaveUp})
	if err := checkAnswers([]outcome{free, o}); err != nil {
		return err
	}
	return l.verify([]outcome{o})
}
