package baseline

import (
	"slices"

	"github.com/bmstream/bmstream/state"
)

// takeDominant is greedy for edges of unlimited capacity, without sorting them. It
// follows best edges until two vertices choose each other, and fills one of them.
func takeDominant(c *choices, b []uint32, threads int) []state.Match {
	choosers := make([]chooser, threads)
	for worker := range choosers {
		choosers[worker].choices = c
	}
	// Only the first search of each vertex is independent of the others.
	each(threads, len(b), func(worker, v int) { choosers[worker].peek(uint32(v), 1) })

	var matching []state.Match
	var path []uint32
	left := slices.Clone(b)
	for start := range uint32(len(b)) {
		for path = append(path, start); len(path) > 0; {
			last := len(path) - 1
			u := path[last]
			if left[u] == 0 {
				path = path[:last]
				continue
			}
			best, found := choosers[0].peek(u, 1)
			switch v := best.vertex; {
			case !found:
				path = path[:last]
			case last == 0 || v != path[last-1]:
				path = append(path, v)
			default:
				count := min(left[u], left[v])
				matching = append(matching, state.Match{Pair: state.Pair{U: min(u, v), V: max(u, v)}, Weight: best.weight, Count: count})
				for _, end := range [...]uint32{u, v} {
					if left[end] -= count; left[end] == 0 {
						c.thresholds[end].close()
					}
				}
				path = path[:last]
			}
		}
	}
	return matching
}
