package greedy

import (
	"context"

	"github.com/bmstream/bmstream/passes/internal/incumbent"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// worstRatio is the most by which Algorithm 1's bound may exceed its weight.
const worstRatio = 8

// Solve offers the tracker the matching and the certificate of Algorithm 1.
//
// That takes one pass, unless the rows of a pair disagree on its capacity so
// badly that the promised ratio is lost. Then it scans again, knowing which row
// counts for those pairs.
func Solve(ctx context.Context, tracker *incumbent.Tracker) error {
	matcher := NewMatcher(tracker.Problem.B)
	narrowed := map[state.Pair]Row{}
	for {
		// One worker, because the answer depends on the order of the rows.
		err := tracker.Scan(ctx, "scan", 1, func(_ int, block *stream.Block) {
			for i := range block.U {
				row := RowOf(&tracker.Problem, block, i)
				if known, ok := narrowed[row.Pair]; ok && known.Weight > row.Weight {
					continue
				}
				matcher.Offer(row)
			}
		})
		if err != nil {
			return err
		}
		picks := matcher.Picks()
		matching := make([]state.Match, len(picks))
		for i, pick := range picks {
			matching[i] = state.Match{Pair: pick.Pair, Weight: pick.Weight, Count: pick.Count}
		}
		tracker.Current.WorkingEdges = len(matcher.index)
		tracker.OfferMatching(matching)
		tracker.OfferCertificate(matcher.Certificate())
		if len(matcher.Narrowed) == 0 || worstRatio*tracker.Best.Weight >= tracker.Best.UpperBound {
			return nil
		}
		for _, row := range matcher.Narrowed {
			narrowed[row.Pair] = row
		}
		matcher.Reset()
	}
}

// RowOf returns row i of block, with its weight as its gain.
func RowOf(problem *state.Problem, block *stream.Block, i int) Row {
	u, v, weight := block.U[i], block.V[i], block.Weight[i]
	return Row{state.Pair{U: min(u, v), V: max(u, v)}, weight, weight, problem.Capacity(block, i)}
}
