package stream

import (
	"math"
	"slices"

	"github.com/bmstream/bmstream/stream/internal/codec"
)

// A rowFilter takes the rows to be skipped out of blocks.
type rowFilter struct {
	kept    codec.Rows
	skipped Skipped
	thinner thinner
}

// apply returns the usable rows of b, or false if one contradicts totals.
func (f *rowFilter) apply(b *Block, totals *Census) (*Block, bool) {
	if totals.manyNonPositive() {
		rows := len(b.Weight)
		b, _, _ = f.thinner.thin(b, nil, nil, false)
		f.skipped.NonPositive += int64(rows - len(b.Weight))
	}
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

// manyNonPositive reports whether so many rows are skipped for their weight, as in a
// matrix of correlations, that going by runs of usable rows costs more than a copy.
func (c *Census) manyNonPositive() bool {
	const shortRun = 32
	return c.Skipped.NonPositive > c.Rows/shortRun
}

// A thinner takes the rows that count as [Skipped.NonPositive] out of blocks, with no
// branch that depends on a row.
type thinner struct {
	places   []uint32
	block    Block
	src, dst []int64
}

// thin returns the other rows of b, and their keys if it is given any.
func (t *thinner) thin(b *Block, src, dst []int64, apart bool) (_ *Block, _, _ []int64) {
	weights := b.Weight
	t.places = slices.Grow(t.places[:0], len(weights))
	places, us, vs, n := t.places[:len(weights)], b.U[:len(weights)], b.V[:len(weights)], 0
	loopsStay := oneIf(!apart)
	for i, w := range weights {
		places[n] = uint32(i)
		n += 1 ^ oneIf(w <= 0)&oneIf(w >= -math.MaxFloat64) | oneIf(us[i] == vs[i])&loopsStay
	}
	places = places[:n]
	t.block = Block{gather(t.block.U, us, places), gather(t.block.V, vs, places), gather(t.block.Weight, weights, places), gather(t.block.Capacity, b.Capacity, places)}
	if src == nil {
		return &t.block, nil, nil
	}
	t.src, t.dst = gather(t.src, src, places), gather(t.dst, dst, places)
	return &t.block, t.src, t.dst
}

// thinInto is [thinner.thin] that adds the rows it takes out to totals.
func (t *thinner) thinInto(totals *Census, b *Block, src, dst []int64, apart bool) (_ *Block, _, _ []int64) {
	kept, src, dst := t.thin(b, src, dst, apart)
	taken := int64(len(b.Weight) - len(kept.Weight))
	totals.Rows, totals.Skipped.NonPositive = totals.Rows+taken, totals.Skipped.NonPositive+taken
	return kept, src, dst
}

func oneIf(yes bool) int {
	if yes {
		return 1
	}
	return 0
}

// gather returns, in room, the values at places, or nil if values is.
func gather[T uint32 | int64 | float64](room, values []T, places []uint32) []T {
	if values == nil {
		return nil
	}
	room = slices.Grow(room[:0], len(places)+1)[:len(places)]
	for i, place := range places {
		room[i] = values[place]
	}
	return room
}
