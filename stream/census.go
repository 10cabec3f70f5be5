package stream

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// The functions here take blocks that may still hold rows to be skipped.

// within returns the first row at or after from that is not usable or not
// within the ranges of c, or else the number of rows.
func (c *Census) within(b *Block, from int) int {
	if c.MaxWeight == 0 || (b.Capacity == nil) != (c.MaxCapacity == 0) {
		return from
	}
	weights, lightest, heaviest := b.Weight, c.MinWeight, c.MaxWeight
	us, vs := b.U[:len(weights)], b.V[:len(weights)]
	i := uint(from)
	if b.Capacity == nil {
		for i < uint(len(weights)) && us[i] != vs[i] && weights[i] >= lightest && weights[i] <= heaviest {
			i++
		}
		return int(i)
	}
	capacities, least, span := b.Capacity[:len(weights)], c.MinCapacity, c.MaxCapacity-c.MinCapacity
	for i < uint(len(weights)) && us[i] != vs[i] && weights[i] >= lightest && weights[i] <= heaviest && capacities[i]-least <= span {
		i++
	}
	return int(i)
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
	for from := 0; from < len(b.Weight); {
		to := c.within(b, from)
		if to == from {
			if to++; c.Skipped.count(b, from, twoSided) {
				from = to
				continue
			}
			row := Census{MinWeight: b.Weight[from], MaxWeight: b.Weight[from]}
			if b.Capacity != nil {
				row.MinCapacity, row.MaxCapacity = b.Capacity[from], b.Capacity[from]
			}
			if err := c.Merge(&row); err != nil {
				return err
			}
		}
		c.Fingerprint += fingerprint(src[from:to], dst[from:to], b.Weight[from:to], twoSided)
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
		pair := mix(uint64(min(src[i], dst[i]))^salt0, uint64(max(src[i], dst[i]))^salt1)
		sum += mix(pair+math.Float64bits(weights[i]), uint64(capacity)^salt2)
	}
	return sum
}

// fingerprint is a sum over rows, so that their order does not matter.
func fingerprint(src, dst []int64, weights []float64, twoSided bool) (sum uint64) {
	var sideSalt uint64
	if twoSided {
		sideSalt = salt0
	}
	src, dst = src[:len(weights)], dst[:len(weights)]
	for i, w := range weights {
		u, v := uint64(src[i]), uint64(dst[i])+sideSalt
		sum += mix(mix(min(u, v)^salt1, max(u, v)^salt2), math.Float64bits(w)^salt3)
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

// A sieve takes the rows to be skipped out of blocks.
type sieve struct {
	kept    Block
	skipped Skipped
}

// sift returns the usable rows of b, or false if one contradicts the census.
func (s *sieve) sift(b *Block, census *Census) (*Block, bool) {
	to := census.within(b, 0)
	if to == len(b.Weight) {
		return b, true
	}
	kept := &s.kept
	kept.truncate()
	for from := 0; ; from, to = to+1, census.within(b, to+1) {
		kept.appendRows(b, from, to)
		if to == len(b.Weight) {
			return kept, true
		}
		if !s.skipped.count(b, to, false) {
			return nil, false
		}
	}
}

// valid reports whether the weights and capacities are fit for a [Batch].
func (b *Block) valid() bool {
	return !slices.ContainsFunc(b.Weight, func(w float64) bool { return !(math.Abs(w) <= math.MaxFloat64) }) &&
		!slices.ContainsFunc(b.Capacity, func(c uint32) bool { return c > MaxCapacity })
}

func (b *Block) truncate() {
	b.U, b.V, b.Weight, b.Capacity = b.U[:0], b.V[:0], b.Weight[:0], b.Capacity[:0]
}

func (b *Block) appendRows(other *Block, from, to int) {
	b.U, b.V = append(b.U, other.U[from:to]...), append(b.V, other.V[from:to]...)
	b.Weight = append(b.Weight, other.Weight[from:to]...)
	if other.Capacity != nil {
		b.Capacity = append(b.Capacity, other.Capacity[from:to]...)
	}
}
