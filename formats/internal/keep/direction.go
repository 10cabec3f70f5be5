package keep

import (
	"context"
	"math"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// Reversed scans source once, and reports for each match whether its row names V
// first. Of several rows with the match's weight, the one of larger capacity counts,
// and then one that names U first, so the order of the rows makes no difference.
//
// Nearly every row costs one hash and one word of a small bitmap. Memory is about
// 20 bytes a match.
func Reversed(ctx context.Context, source stream.Source, matching []state.Match, workers int) ([]bool, error) {
	set := newMatchSet(matching)
	ranks := make([]atomic.Uint32, len(matching))
	candidates := make([][]uint32, max(workers, 1))
	err := source.Scan(ctx, workers, func(worker int, block *stream.Block) error {
		if len(candidates[worker]) < len(block.U) {
			candidates[worker] = make([]uint32, len(block.U))
		}
		for _, row := range set.candidates(block, candidates[worker]) {
			u, v := block.U[row], block.V[row]
			rank := uint32(2)
			if block.Capacity != nil {
				rank *= block.Capacity[row]
			}
			if u < v {
				rank++
			}
			set.each(state.Pair{U: min(u, v), V: max(u, v)}, block.Weight[row], func(match uint32) {
				for old := ranks[match].Load(); old < rank && !ranks[match].CompareAndSwap(old, rank); {
					old = ranks[match].Load()
				}
			})
		}
		return nil
	})
	reversed := make([]bool, len(matching))
	for i := range ranks {
		rank := ranks[i].Load()
		reversed[i] = rank != 0 && rank%2 == 0
	}
	return reversed, err
}

// A matchSet finds the matches that have a given pair and weight.
type matchSet struct {
	matching []state.Match
	slots    []uint32 // open addressing; a match's place plus 1

	// Each match sets two bits of one word of a filter. Most matches have weights that
	// few rows have, so most rows meet the small filter of the others, which stays in cache.
	usual, rare []uint64
	least, span uint64 // of the usual weights' bits
}

const (
	rareShare    = 64 // one match in so many has a rare weight, at each end
	usualPerWord = 4  // lets one row in fifty through by mistake
)

func newMatchSet(matching []state.Match) *matchSet {
	s := &matchSet{matching: matching, slots: make([]uint32, 2*len(matching)+1)}
	sample := []uint64{}
	for i := 0; i < len(matching); i += len(matching)/table.SampleRows + 1 {
		sample = append(sample, math.Float64bits(matching[i].Weight+0)) // The sum turns -0 into 0, as a source does.
	}
	if slices.Sort(sample); len(sample) > 0 {
		s.least = sample[len(sample)/rareShare]
		s.span = sample[len(sample)-1-len(sample)/rareShare] - s.least
	}
	s.usual, s.rare = make([]uint64, len(matching)/usualPerWord+1), make([]uint64, 2*len(matching)/rareShare+1)
	for i, match := range matching {
		weight := math.Float64bits(match.Weight + 0)
		hash, filter := hashRow(match.U, match.V, weight), s.rare
		if weight-s.least <= s.span {
			filter = s.usual
		}
		filter[place(hash, len(filter))] |= filterBits(hash)
		slot := place(hash, len(s.slots))
		for s.slots[slot] != 0 {
			slot = s.after(slot)
		}
		s.slots[slot] = uint32(i + 1)
	}
	return s
}

// hashRow is the same either way round.
func hashRow(u, v uint32, weight uint64) uint64 {
	high, low := bits.Mul64((uint64(u)+1)*(uint64(v)+1)+uint64(u^v)<<32^weight, 0x9e3779b97f4a7c15)
	return high ^ low
}

func place(hash uint64, n int) uint64 { return hash >> 32 * uint64(n) >> 32 }

func filterBits(hash uint64) uint64 { return 1<<(hash&63) | 1<<(hash>>6&63) }

func (s *matchSet) after(slot uint64) uint64 {
	if slot++; slot == uint64(len(s.slots)) {
		return 0
	}
	return slot
}

// candidates returns, in room, the rows that pass the filters. The loops have no branch
// that depends on a row, so their cache misses overlap.
func (s *matchSet) candidates(block *stream.Block, room []uint32) []uint32 {
	us, vs, weights := block.U[:len(block.Weight)], block.V[:len(block.Weight)], block.Weight
	rare, least, span, n := s.rare, s.least, s.span, 0
	for i := range weights {
		weight := math.Float64bits(weights[i])
		hash := hashRow(us[i], vs[i], weight)
		room[n] = uint32(i)
		n += count(weight-least <= span) | count(filterBits(hash)&^rare[place(hash, len(rare))] == 0)
	}
	rows, usual := room[:n], s.usual
	n = 0
	for _, i := range rows {
		weight := math.Float64bits(weights[i])
		hash := hashRow(us[i], vs[i], weight)
		rows[n] = i
		n += count(weight-least > span) | count(filterBits(hash)&^usual[place(hash, len(usual))] == 0)
	}
	return rows[:n]
}

func count(yes bool) int {
	if yes {
		return 1
	}
	return 0
}

func (s *matchSet) each(pair state.Pair, weight float64, found func(match uint32)) {
	for slot := place(hashRow(pair.U, pair.V, math.Float64bits(weight)), len(s.slots)); s.slots[slot] != 0; slot = s.after(slot) {
		if match := &s.matching[s.slots[slot]-1]; match.Pair == pair && match.Weight == weight {
			found(s.slots[slot] - 1)
		}
	}
}
