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
	c := &x.totals
	buf := varint.Append(nil,
		uint64(c.Rows), uint64(c.Skipped.SelfLoop), uint64(c.Skipped.NonPositive), uint64(c.Skipped.ZeroCapacity), uint64(c.Skipped.Unreadable),
		math.Float64bits(c.MinWeight), math.Float64bits(c.MaxWeight), uint64(c.MinCapacity), uint64(c.MaxCapacity), c.Fingerprint,
		uint64(len(x.ids)))
	for _, side := range x.ids {
		buf = side.Append(buf)
	}
	buf = spool.AppendFrames(buf, frames)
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
	c := &x.totals
	c.Rows = int64(r.Next(math.MaxInt64 / 4))
	for _, count := range []*int64{&c.Skipped.SelfLoop, &c.Skipped.NonPositive, &c.Skipped.ZeroCapacity, &c.Skipped.Unreadable} {
		*count = int64(r.Next(uint64(c.Rows)))
	}
	heaviest := math.Float64bits(math.MaxFloat64)
	c.MinWeight, c.MaxWeight = math.Float64frombits(r.Next(heaviest)), math.Float64frombits(r.Next(heaviest))
	c.MinCapacity, c.MaxCapacity = uint32(r.Next(MaxCapacity)), uint32(r.Next(MaxCapacity))
	c.Fingerprint = r.Next(math.MaxUint64)
	if c.Usable() < 0 || c.MinWeight > c.MaxWeight || c.MinCapacity > c.MaxCapacity ||
		(c.MinWeight == 0) != (c.Usable() == 0) || (c.MinWeight == 0) != (c.MaxWeight == 0) || (c.MinCapacity == 0) != (c.MaxCapacity == 0) {
		return x, nil, false
	}

	x.ids = make([]idmap.Dictionary, r.Next(2))
	for side := range x.ids {
		x.ids[side] = idmap.ReadDictionary(r)
	}
	frames = spool.ReadFrames(r, framesSize)
	ok = len(r.Data) == 0 || x.parseSketch(r)
	return x, frames, ok && !r.Failed && len(r.Data) == 0 && len(x.ids) > 0
}

// parseSketch reads what version 2 adds, and reports whether it agrees with the census.
func (x *index) parseSketch(r *varint.Reader) bool {
	rows := uint64(x.totals.Usable())
	for side := range x.ids {
		degrees := make([]uint32, x.ids[side].Len())
		varint.Fill(r, degrees, min(rows, math.MaxUint32))
		var sum uint64
		for _, degree := range degrees {
			sum += uint64(degree)
		}
		if ends := 2 * rows / uint64(len(x.ids)); sum > ends || sum < ends && !slices.Contains(degrees, math.MaxUint32) {
			return false
		}
		x.ids[side].Degrees = degrees
	}
	x.weights = stats.ReadSketch(r)
	return x.weights.Agrees(x.totals.Usable(), x.totals.MinWeight, x.totals.MaxWeight)
}
