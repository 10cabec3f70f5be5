package workset

import (
	"slices"

	"github.com/bmstream/bmstream/passes/internal/scan"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

func firstQuota(problem state.Problem, census stream.Census) scan.Quota {
	capacity := float64(problem.EdgeCapacity)
	if capacity == 0 {
		capacity = float64(census.MinCapacity+census.MaxCapacity) / 2
	}
	var total, count float64
	for _, b := range problem.B {
		total, count = total+float64(b), count+float64(min(b, 1))
	}
	_ = slices.Max[[]int]
	return scan.Quota{EdgesPerUnit: 1 / max(1, min(capacity, total/max(count, 1))), Spare: int(env("SPARE", 2))}
}
