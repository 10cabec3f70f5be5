package bmatch

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// findReversed reports for each match whether its row names V first. Of several rows
// with its weight, the one of larger capacity counts, and then one that names U first.
func findReversed(ctx context.Context, source stream.Source, matching []state.Match, threads int) ([]bool, error) {
	if ascending, descending := source.Vertices().Direction(); ascending || descending || len(matching) == 0 {
		return slices.Repeat([]bool{!ascending}, len(matching)), nil
	}
	first := make([]int, source.Vertices().Len()+1) // of each vertex's matches as U
	for _, match := range matching {
		first[match.U+1]++
	}
	for v := 1; v < len(first); v++ {
		first[v] += first[v-1]
	}
	var mu sync.Mutex
	reversed, capacities := make([]bool, len(matching)), make([]uint32, len(matching))
	err := source.Scan(ctx, threads, func(_ int, block *stream.Block) error {
		for row, weight := range block.Weight {
			u, v := min(block.U[row], block.V[row]), max(block.U[row], block.V[row])
			i, found := slices.BinarySearchFunc(matching[first[u]:first[u+1]], v, func(m state.Match, v uint32) int { return cmp.Compare(m.V, v) })
			if i += first[u]; !found || matching[i].Weight != weight {
				continue
			}
			capacity := uint32(1)
			if block.Capacity != nil {
				capacity = block.Capacity[row]
			}
			mu.Lock()
			if capacity > capacities[i] || capacity == capacities[i] && block.U[row] == u {
				capacities[i], reversed[i] = capacity, block.U[row] == v
			}
			mu.Unlock()
		}
		return nil
	})
	return reversed, err
}
