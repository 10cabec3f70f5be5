package gen

import (
	"context"
	"math/bits"

	"github.com/bmstream/bmstream/stream"
)

// A permutation of the row numbers is a Feistel network over the next power of
// four, applied again until it lands on a row.
type permutation struct {
	rows     uint64
	halfBits int
	keys     [4]uint64 // four rounds are the fewest that look random both ways
}

func newPermutation(spec Spec) permutation {
	p := permutation{rows: uint64(spec.Edges), halfBits: (bits.Len64(uint64(spec.Edges)) + 1) / 2}
	r := random(spec.Seed)
	for i := range p.keys {
		p.keys[i] = r.next()
	}
	return p
}

func (p *permutation) at(i uint64) uint64 {
	mask := uint64(1)<<p.halfBits - 1
	for {
		left, right := i>>p.halfBits, i&mask
		for _, key := range p.keys {
			r := random(key + right)
			left, right = right, left^r.next()&mask
		}
		if i = left<<p.halfBits | right; i < p.rows {
			return i
		}
	}
}

// windowRows, a multiple of batchRows, bounds a shuffle's memory at 200 MB.
const windowRows = 1 << 23

// shuffled reorders a table whose rows are costly to make one at a time. For
// each window of the result it makes all rows, and keeps those that land there.
type shuffled struct {
	inOrder table
	order   permutation
	window  uint64
}

func (s shuffled) Read(ctx context.Context, workers int, visit func(int, *stream.Batch) error) error {
	total := s.inOrder.rows
	window := make([]row, min(s.window, total))
	for lo := uint64(0); lo < total; lo += s.window {
		hi := min(lo+s.window, total)
		s.gather(ctx, window[:hi-lo], lo)
		fill := func(rows []row, first uint64) { copy(rows, window[first-lo:]) }
		if err := (table{hi, func() filler { return fill }}).readFrom(ctx, lo, workers, visit); err != nil {
			return err
		}
	}
	return nil
}

// gather fills the window that starts at row lo, unless ctx ends.
func (s shuffled) gather(ctx context.Context, window []row, lo uint64) {
	total := s.inOrder.rows
	inParallel((total+batchRows-1)/batchRows, func() func(uint64) {
		fill, rows := s.inOrder.newFiller(), make([]row, min(batchRows, total))
		return func(part uint64) {
			if ctx.Err() != nil {
				return
			}
			first := part * batchRows
			rows := rows[:min(batchRows, total-first)]
			fill(rows, first)
			for i, r := range rows {
				if at := s.order.at(first+uint64(i)) - lo; at < uint64(len(window)) {
					window[at] = r
				}
			}
		}
	})
}
