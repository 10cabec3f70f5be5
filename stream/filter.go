package stream

import "github.com/bmstream/bmstream/stream/internal/codec"

// A rowFilter takes the rows to be skipped out of blocks.
type rowFilter struct {
	kept    codec.Rows
	skipped Skipped
}

// apply returns the usable rows of b, or false if one contradicts totals.
func (f *rowFilter) apply(b *Block, totals *Census) (*Block, bool) {
	to := totals.within(b, 0)
	if to == len(b.Weight) {
		return b, true
	}
	f.kept = f.kept.Slice(0, 0)
	for from := 0; ; from, to = to+1, totals.within(b, to+1) {
		f.kept.Append((*codec.Rows)(b).Slice(from, to))
		if to == len(b.Weight) {
			return (*Block)(&f.kept), true
		}
		if !f.skipped.count(b, to, totals.rule(false)) {
			return nil, false
		}
	}
}
