package stream

import (
	"cmp"

	"github.com/bmstream/bmstream/stream/internal/idmap"
	"github.com/bmstream/bmstream/stream/internal/stats"
)

// counts are what the workers of the first pass count of some rows.
type counts struct {
	degrees []stats.Degrees // one for each side
	workers []counter
}

func newCounts(sets []*idmap.Set, workers int, rule skipRule) *counts {
	c := &counts{make([]stats.Degrees, len(sets)), make([]counter, workers)}
	for i := range c.workers {
		c.workers[i].rule, c.workers[i].sets = rule, sets
		for side := range sets {
			c.workers[i].degrees[side] = c.degrees[side].NewCounter(workers)
		}
	}
	return c
}

// A counter is one worker's share of counts.
type counter struct {
	rule    skipRule
	sets    []*idmap.Set            // one for each side
	degrees [2]*stats.DegreeCounter // likewise
	weights stats.WeightCounter
	totals  Census
	thinner thinner
}

// add takes a block of codes, and the keys of its ids.
func (c *counter) add(b *Block, src, dst []int64) error {
	next, dstSide := 0, len(c.sets)-1
	markSkipped := func(to int) {
		for ; next < to; next++ {
			c.sets[Src].Mark(b.U[next])
			c.sets[dstSide].Mark(b.V[next])
		}
	}
	if c.totals.manyNonPositive() {
		markSkipped(len(b.Weight))
		b, src, dst = c.thinner.thinInto(&c.totals, b, src, dst, c.rule.apart)
		next = len(b.Weight)
	}
	err := c.totals.tally(b, src, dst, c.rule, func(from, to int) {
		markSkipped(from)
		c.degrees[Src].Count(b.U[from:to])
		c.degrees[dstSide].Count(b.V[from:to])
		c.weights.Count(src[from:to], dst[from:to], b.Weight[from:to])
		next = max(next, to)
	})
	markSkipped(len(b.Weight))
	return err
}

// sum returns the index of all the rows that parts have counted.
func sum(sets []*idmap.Set, parts ...*counts) (found index, err error) {
	var weights stats.WeightCounter
	for _, part := range parts {
		for i := range part.workers {
			err = cmp.Or(err, found.totals.Merge(&part.workers[i].totals))
			weights.Merge(part.workers[i].weights.Sketch())
		}
	}
	found.weights = weights.Sketch()
	for side, set := range sets {
		found.ids = append(found.ids, set.Dictionary(func(yield func(code, rows uint32) bool) {
			for _, part := range parts {
				for code, rows := range part.degrees[side].All {
					if !yield(code, rows) {
						return
					}
				}
			}
		}))
	}
	return found, err
}
