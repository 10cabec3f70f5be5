package stream

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/bmstream/bmstream/stream/internal/kernel"
)

// The functions here take blocks that may still hold rows to be skipped.

// A skipRule says which rows are to be skipped.
type skipRule struct {
	apart        bool // U and V are from separate spaces
	anyWeight    bool
	skipInfinite bool
}

// rule returns one that gives this census again for the same rows, and for no others.
func (c *Census) rule(apart bool) skipRule {
	return skipRule{apart, c.Skipped.NonPositive == 0, c.Skipped.Infinite > 0}
}

// noRanges reports whether there is no usable row for the ranges to cover.
func (c *Census) noRanges() bool { return c.MaxWeight == 0 && c.MinWeight == 0 && c.Usable() == 0 }

// within returns the first row at or after from that is not usable or not
// within the ranges of c, or else the number of rows.
func (c *Census) within(b *Block, from int) int {
	if c.noRanges() || (b.Capacity == nil) != (c.MaxCapacity == 0) {
		return from
	}
	if b.Capacity == nil {
		return from + kernel.Usable(b.U[from:], b.V[from:], b.Weight[from:], c.MinWeight, c.MaxWeight)
	}
	// Going by short stretches bounds the work that a capacity of 0 throws away.
	const stretch = 128
	least, span := c.MinCapacity, c.MaxCapacity-c.MinCapacity
	for {
		end := min(from+stretch, len(b.Weight))
		to := from + kernel.Usable(b.U[from:], b.V[from:], b.Weight[from:end], c.MinWeight, c.MaxWeight)
		if i := slices.IndexFunc(b.Capacity[from:to], func(x uint32) bool { return x-least > span }); i >= 0 {
			return from + i
		}
		if to < end || to == len(b.Weight) {
			return to
		}
		from = to
	}
}

// widen makes the ranges of c cover all rows of b that are not to be skipped. There must be one.
func (c *Census) widen(b *Block, rule skipRule) error {
	lightest, heaviest := int64(math.MaxInt64), int64(math.MinInt64)
	var rows Census
	if b.Capacity != nil {
		rows.MinCapacity = math.MaxUint32
	}
	var ignored Skipped
	for i, w := range b.Weight {
		if (b.U[i] == b.V[i] || w <= 0 || w > math.MaxFloat64 || b.Capacity != nil) && ignored.count(b, i, rule) {
			continue
		}
		rank := flipNegative(int64(math.Float64bits(w)))
		lightest, heaviest = min(lightest, rank), max(heaviest, rank)
		if b.Capacity != nil {
			rows.MinCapacity, rows.MaxCapacity = min(rows.MinCapacity, b.Capacity[i]), max(rows.MaxCapacity, b.Capacity[i])
		}
	}
	rows.MinWeight, rows.MaxWeight = math.Float64frombits(uint64(flipNegative(lightest))), math.Float64frombits(uint64(flipNegative(heaviest)))
	return c.mergeRanges(&rows)
}

// flipNegative turns the bits of floats into integers of the same order, with NaN
// outermost, and back. Integers compare faster.
func flipNegative(bits int64) int64 { return bits ^ bits>>63&math.MaxInt64 }

// count counts row i if it is one to be skipped.
func (s *Skipped) count(b *Block, i int, rule skipRule) bool {
	switch w := b.Weight[i]; {
	case b.U[i] == b.V[i] && !rule.apart:
		s.SelfLoop++
	case w <= 0 && !rule.anyWeight && !math.IsInf(w, -1):
		s.NonPositive++
	case w > math.MaxFloat64 && rule.skipInfinite:
		s.Infinite++
	case b.Capacity != nil && b.Capacity[i] == 0:
		s.ZeroCapacity++
	default:
		return false
	}
	return true
}

// tally adds a block to the census, and tells usable of each run of usable rows.
// src and dst are the keys of its ids.
func (c *Census) tally(b *Block, src, dst []int64, rule skipRule, usable func(from, to int)) error {
	for from, widened := 0, false; from < len(b.Weight); {
		to := c.within(b, from)
		if to == from {
			if to++; c.Skipped.count(b, from, rule) {
				from, c.Rows = to, c.Rows+1
				continue
			}
			if !widened {
				if err := c.widen(b, rule); err != nil {
					return err
				}
				widened = true
			}
		}
		c.Rows += int64(to - from)
		c.Fingerprint += kernel.Fingerprint(src[from:to], dst[from:to], b.Weight[from:to], rule.apart)
		if b.Capacity != nil {
			c.Fingerprint += capacityFingerprint(src[from:to], dst[from:to], b.Weight[from:to], b.Capacity[from:to])
		}
		usable(from, to)
		from = to
	}
	return nil
}

// capacityFingerprint is what a capacity column adds to the fingerprint.
func capacityFingerprint(src, dst []int64, weights []float64, capacities []uint32) (sum uint64) {
	for i, capacity := range capacities {
		pair := kernel.Mix(uint64(min(src[i], dst[i]))^kernel.Salt0, uint64(max(src[i], dst[i]))^kernel.Salt1)
		sum += kernel.Mix(pair+math.Float64bits(weights[i]), uint64(capacity)^kernel.Salt2)
	}
	return sum
}

// Merge adds the census of other rows. It leaves Passes as it is.
func (c *Census) Merge(other *Census) (err error) {
	if !other.noRanges() {
		err = c.mergeRanges(other)
	}
	c.Rows += other.Rows
	c.Fingerprint += other.Fingerprint
	c.Skipped.SelfLoop += other.Skipped.SelfLoop
	c.Skipped.NonPositive += other.Skipped.NonPositive
	c.Skipped.ZeroCapacity += other.Skipped.ZeroCapacity
	c.Skipped.Unreadable += other.Skipped.Unreadable
	c.Skipped.Infinite += other.Skipped.Infinite
	return err
}

func (c *Census) mergeRanges(other *Census) error {
	switch {
	case !(other.MinWeight >= -math.MaxFloat64 && other.MaxWeight <= math.MaxFloat64):
		return errors.New("a weight is not finite")
	case other.MaxCapacity > MaxCapacity:
		return fmt.Errorf("an edge has capacity %d; the limit is %d", other.MaxCapacity, MaxCapacity)
	case c.noRanges():
		c.MinWeight, c.MaxWeight = other.MinWeight, other.MaxWeight
		c.MinCapacity, c.MaxCapacity = other.MinCapacity, other.MaxCapacity
	case (c.MaxCapacity == 0) != (other.MinCapacity == 0):
		return errors.New("only some of the rows have a capacity")
	default:
		c.MinWeight, c.MaxWeight = min(c.MinWeight, other.MinWeight), max(c.MaxWeight, other.MaxWeight)
		c.MinCapacity, c.MaxCapacity = min(c.MinCapacity, other.MinCapacity), max(c.MaxCapacity, other.MaxCapacity)
	}
	return nil
}
