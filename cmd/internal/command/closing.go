package command

import (
	"context"
	"errors"
	"time"

	"github.com/bmstream/bmstream/formats"
	"github.com/bmstream/bmstream/formats/report"
	"github.com/bmstream/bmstream/state"
)

// closingTime is how much of the time limit the solver leaves for the closing pass.
func (j *job) closingTime(graph Graph) time.Duration {
	switch {
	case len(j.Read.Keep) > 0:
		return j.opening
	case graph.NeedsClosingPass():
		// A scan is quicker than the first pass, and a better answer is worth more than its direction.
		return min(j.opening/2, j.timeLimit/10)
	}
	return 0
}

// writeMatching makes the closing pass, if there is need of one, and adds it to result.
// Unless columns are kept, it gives way to the budgets.
func (j *job) writeMatching(ctx context.Context, out *formats.Output, graph Graph, result *state.Result) (guarded int64, err error) {
	const unturned = " to find which way round each row was, so src is the lower id"
	closing := graph.NeedsClosingPass() && len(result.Matching) > 0
	optional := closing && len(j.Read.Keep) == 0
	if optional && j.maxPasses > 0 && result.Passes >= j.maxPasses {
		j.Warn("--max-passes leaves no pass" + unturned)
		return graph.WriteRows(ctx, out, result.Matching, formats.Rows{})
	}
	finding := ctx
	if optional && j.timeLimit > 0 {
		// Half of the time that is set aside for writing.
		var cancel context.CancelFunc
		finding, cancel = context.WithDeadline(ctx, j.deadline().Add(j.timeLimit/40))
		defer cancel()
	}
	start := time.Now()
	rows, err := graph.FindRows(finding, result.Matching)
	switch {
	case err != nil && ctx.Err() == nil && errors.Is(finding.Err(), context.DeadlineExceeded):
		j.Warn("--time-limit leaves no time" + unturned)
		rows = formats.Rows{}
	case err != nil:
		return 0, err
	case closing:
		result.Passes++
		pass := state.Pass{
			Number: result.Passes, Kind: "closing", Weight: result.Weight, UpperBound: result.UpperBound,
			OddSets: len(result.Certificate.OddSets), Scan: time.Since(start), Minimize: result.Minimize, LowerBound: result.LowerBound,
		}
		result.History = append(result.History, pass)
		j.Console.Clear()
		j.Console.Pass(report.NewPass(pass))
	}
	return graph.WriteRows(ctx, out, result.Matching, rows)
}
