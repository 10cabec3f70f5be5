package stream

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/bmstream/bmstream/stream/internal/kernel"
)

// The functions here take blocks that may still hold rows to be skipped.

// within returns the first row at or after from that is not usable or not
// within the ranges of c, or else the number of rows.
func (c *Census) within(b *Block, from int) int {
	if c.MaxWeight == 0 || (b.Capacity == nil) != (c.MaxCapacity == 0) {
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

// widen makes the ranges of c cover all rows of b that are not to be skipped.
func (c *Census) widen(b *Block, twoSided bool) error {
	// The bits of positive weights are in their order, and those of any other are higher.
	lightest, heaviest := uint64(math.MaxUint64), uint64(0)
	var rows Census
	if b.Capacity != nil {
		rows.MinCapacity = math.MaxUint32
	}
	var ignored Skipped
	for i, w := range b.Weight {
		if (b.U[i] == b.V[i] || w <= 0 || b.Capacity != nil) && ignored.count(b, i, twoSided) {
			continue
		}
		lightest, heaviest = min(lightest, math.Float64bits(w)), max(heaviest, math.Float64bits(w))
		if b.Capacity != nil {
			rows.MinCapacity, rows.MaxCapacity = min(rows.MinCapacity, b.Capacity[i]), max(rows.MaxCapacity, b.Capacity[i])
		}
	}
	rows.MinWeight, rows.MaxWeight = math.Float64frombits(lightest), math.Abs(math.Float64frombits(heaviest))
	return c.Merge(&rows)
}

// count counts row i if it is one to be skipped. If apart is set, U and V are
// from separate spaces.
func (s *Skipped) count(b *Block, i int, apart bool) bool {
	switch {
	case b.U[i] == b.V[i] && !apart:
		s.SelfLoop++
	case b.Weight[i] <= 0 && !math.IsInf(b.Weight[i], -1):
		s.NonPositive++
	case b.Capacity != nil && b.Capacity[i] == 0:
		s.ZeroCapacity++
	default:
		return false
	}
	return true
}

// tally adds a block to the census, and tells usable of each run of usable rows.
// src and dst are the keys of its ids.
func (c *Census) tally(b *Block, src, dst []int64, twoSided bool, usable func(from, to int)) error {
	c.Rows += int64(len(b.Weight))
	for from, widened := 0, false; from < len(b.Weight); {
		to := c.within(b, from)
		if to == from {
			if to++; c.Skipped.count(b, from, twoSided) {
				from = to
				continue
			}
			if !widened {
				if err := c.widen(b, twoSided); err != nil {
					return err
				}
				widened = true
			}
		}
		c.Fingerprint += kernel.Fingerprint(src[from:to], dst[from:to], b.Weight[from:to], twoSided)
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
func (c *Census) Merge(other *Census) error {
	c.Rows += other.Rows
	c.Fingerprint += other.Fingerprint
	c.Skipped.SelfLoop += other.Skipped.SelfLoop
	c.Skipped.NonPositive += other.Skipped.NonPositive
	c.Skipped.ZeroCapacity += other.Skipped.ZeroCapacity
	c.Skipped.Unreadable += other.Skipped.Unreadable
	switch {
	case other.MaxWeight == 0:
	case !(other.MinWeight > 0 && other.MaxWeight <= math.MaxFloat64):
		return errors.New("a weight is not finite")
	case other.MaxCapacity > MaxCapacity:
		return fmt.Errorf("an edge has capacity %d; the limit is %d", other.MaxCapacity, MaxCapacity)
	case c.MaxWeight == 0:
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
