package kernel

import (
	"math"
	"math/bits"
)

// Shift stores each id, less least and plus first, in out, which may be ids. It
// returns how many leading ids are from least to least+span, and does only those.
func Shift[T int64 | uint32](out []uint32, ids []T, least int64, span, first uint32) int {
	out = out[:len(ids)]
	i := 0
	if useTwins && len(ids) >= 8 {
		switch ids := any(ids).(type) {
		case []int64:
			i = narrowTwin(ids, out, least, span, first)
		case []uint32:
			if least >= 0 && least <= math.MaxUint32-int64(span) {
				i = shiftTwin(ids, out, uint32(least), span, first)
			}
		}
	}
	// Four at a time is twice as fast.
	for most := uint64(span); i < len(ids)-3; i += 4 {
		a, b := uint64(int64(ids[i])-least), uint64(int64(ids[i+1])-least)
		c, d := uint64(int64(ids[i+2])-least), uint64(int64(ids[i+3])-least)
		if a > most || b > most || c > most || d > most {
			break
		}
		out[i], out[i+1], out[i+2], out[i+3] = first+uint32(a), first+uint32(b), first+uint32(c), first+uint32(d)
	}
	for ; i < len(ids) && uint64(int64(ids[i])-least) <= uint64(span); i++ {
		out[i] = first + uint32(int64(ids[i])-least)
	}
	return i
}

// A RankWord covers 32 offsets, so a million of them fit in the second-level cache.
type RankWord struct {
	Present uint32 // a bit for each offset
	End     uint32 // the rank of the last that is present, plus 1
}

// Rank returns the rank of an offset that the word covers.
func (w RankWord) Rank(offset uint32) (rank uint32, present bool) {
	onward := w.Present >> (offset % 32)
	return w.End - uint32(bits.OnesCount32(onward)), onward&1 != 0
}

// Rank replaces each offset by its rank, and reports whether all were present.
func Rank(offsets []uint32, words []RankWord) bool {
	if useTwins {
		offsets = offsets[rankTwin(offsets, words):]
	}
	for i, offset := range offsets {
		if int(offset/32) >= len(words) {
			return false
		}
		rank, present := words[offset/32].Rank(offset)
		if !present {
			return false
		}
		offsets[i] = rank
	}
	return true
}
