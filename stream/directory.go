package stream

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/bmstream/bmstream/stream/internal/idmap"
	"github.com/bmstream/bmstream/stream/internal/spool"
	"github.com/bmstream/bmstream/stream/internal/stats"
	"github.com/bmstream/bmstream/stream/internal/varint"
)

// directory encodes what follows the frames of a packed table. Its layout is specified
// in the comment of package formats/internal/bms.
func (x *index) directory(frames []spool.Frame) []byte {
	buf := varint.Append(x.appendTotals(nil), uint64(len(x.ids)))
	for _, side := range x.ids {
		buf = side.Append(buf)
	}
	buf = x.appendSketch(spool.AppendFrames(buf, frames))
	buf = varint.Append(buf, uint64(x.direction), uint64(x.totals.Skipped.Infinite))
	if x.anyWeight != nil {
		buf = x.anyWeight.appendSketch(x.anyWeight.appendTotals(buf))
	}
	return buf
}

func (x *index) appendTotals(buf []byte) []byte {
	c := &x.totals
	return varint.Append(buf,
		uint64(c.Rows), uint64(c.Skipped.SelfLoop), uint64(c.Skipped.NonPositive), uint64(c.Skipped.ZeroCapacity), uint64(c.Skipped.Unreadable),
		math.Float64bits(c.MinWeight), math.Float64bits(c.MaxWeight), uint64(c.MinCapacity), uint64(c.MaxCapacity), c.Fingerprint)
}

func (x *index) appendSketch(buf []byte) []byte {
	for _, side := range x.ids {
		for _, degree := range side.Degrees {
			buf = binary.AppendUvarint(buf, uint64(degree))
		}
	}
	return x.weights.Append(buf)
}

// parseDirectory reads a directory that follows frames of this total size. It checks all
// that the code relies on, since a checksum does not vouch for the writer.
func parseDirectory(data []byte, framesSize int64) (x index, frames []spool.Frame, ok bool) {
	r := &varint.Reader{Data: data}
	x.readTotals(r)
	x.ids = make([]idmap.Dictionary, r.Next(2))
	for side := range x.ids {
		x.ids[side] = idmap.ReadDictionary(r)
	}
	frames = spool.ReadFrames(r, framesSize)
	if len(r.Data) > 0 { // since version 2
		x.readSketch(r)
	}
	if len(r.Data) > 0 { // since version 3
		x.direction, x.totals.Skipped.Infinite = readDirection(r), int64(r.Next(uint64(x.totals.Rows)))
	}
	if len(r.Data) > 0 {
		all := &index{ids: slices.Clone(x.ids), direction: x.direction}
		all.readTotals(r)
		all.readSketch(r)
		all.totals.Skipped.Infinite, x.anyWeight = x.totals.Skipped.Infinite, all
		r.Failed = r.Failed || !all.consistent() || all.totals.Skipped.NonPositive > 0 || all.totals.Rows != x.totals.Rows
	}
	return x, frames, !r.Failed && len(r.Data) == 0 && len(x.ids) > 0 && x.consistent()
}

func readDirection(r *varint.Reader) direction {
	return direction(r.Next(uint64(someAscend | someDescend | directionKnown)))
}

func (x *index) readTotals(r *varint.Reader) {
	c := &x.totals
	c.Rows = int64(r.Next(math.MaxInt64 / 8))
	for _, count := range []*int64{&c.Skipped.SelfLoop, &c.Skipped.NonPositive, &c.Skipped.ZeroCapacity, &c.Skipped.Unreadable} {
		*count = int64(r.Next(uint64(c.Rows)))
	}
	c.MinWeight, c.MaxWeight = math.Float64frombits(r.Next(math.MaxUint64)), math.Float64frombits(r.Next(math.MaxUint64))
	c.MinCapacity, c.MaxCapacity = uint32(r.Next(MaxCapacity)), uint32(r.Next(MaxCapacity))
	c.Fingerprint = r.Next(math.MaxUint64)
}

func (x *index) readSketch(r *varint.Reader) {
	for side := range x.ids {
		x.ids[side].Degrees = make([]uint32, x.ids[side].Len())
		varint.Fill(r, x.ids[side].Degrees, min(uint64(x.totals.Rows), math.MaxUint32))
	}
	x.weights = stats.ReadSketch(r)
}

// consistent reports whether the census could be true, and the sketch agrees with it.
func (x *index) consistent() bool {
	c := &x.totals
	switch {
	case c.Usable() < 0 || c.MinCapacity > c.MaxCapacity || (c.MinCapacity == 0) != (c.MaxCapacity == 0),
		!(-math.MaxFloat64 <= c.MinWeight && c.MinWeight <= c.MaxWeight && c.MaxWeight <= math.MaxFloat64),
		c.Usable() == 0 && !c.noRanges(),
		c.Usable() > 0 && c.MinWeight <= 0 && (c.Skipped.NonPositive > 0 || x.direction&directionKnown == 0):
		return false
	case x.weights == nil:
		return true
	}
	for _, side := range x.ids {
		var sum uint64
		for _, degree := range side.Degrees {
			sum += uint64(degree)
		}
		if ends := 2 * uint64(c.Usable()) / uint64(len(x.ids)); sum > ends || sum < ends && !slices.Contains(side.Degrees, math.MaxUint32) {
			return false
		}
	}
	return x.weights.Agrees(c.Usable(), c.MinWeight, c.MaxWeight)
}
