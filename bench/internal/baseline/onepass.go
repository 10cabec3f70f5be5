package baseline

import (
	"errors"
	"slices"
	"sync"

	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// onePassSlack is Paz and Schwartzman's ε. It keeps the stack short.
const onePassSlack = 0.01

// OnePass is Paz and Schwartzman's streaming matching, which promises
// 1/(2 + 2ε) of the optimum. Readers may run in parallel; the algorithm takes
// their batches one at a time. Ids must be small integers, and index its arrays.
type OnePass struct {
	mu        sync.Mutex
	potential []float64
	stack     []state.Match
}

// Visit folds in a batch.
func (p *OnePass) Visit(_ int, batch *stream.Batch) error {
	src, dst := batch.Src.Ints, batch.Dst.Ints
	if len(batch.Src.Ends)+len(batch.Dst.Ends) > 0 {
		return errors.New("the one-pass baseline needs integer ids")
	}
	var highest uint64
	for i := range src {
		highest = max(highest, uint64(src[i]), uint64(dst[i]))
	}
	if highest >= 1<<31 {
		return errors.New("the one-pass baseline needs ids from 0 to 2^31 - 1")
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if missing := int(highest) + 1 - len(p.potential); missing > 0 {
		p.potential = append(p.potential, make([]float64, missing)...)
	}
	potential := p.potential
	for i, weight := range batch.Weight {
		u, v := src[i], dst[i]
		if sum := potential[u] + potential[v]; weight > (1+onePassSlack)*sum && u != v {
			potential[u] += weight - sum
			potential[v] += weight - sum
			p.stack = append(p.stack, state.Match{Pair: state.Pair{U: uint32(u), V: uint32(v)}, Weight: weight, Count: 1})
		}
	}
	return nil
}

// Matching unwinds the stack. Its pairs hold ids, in either order.
func (p *OnePass) Matching() []state.Match {
	var matching []state.Match
	matched := make([]bool, len(p.potential))
	for _, match := range slices.Backward(p.stack) {
		if !matched[match.U] && !matched[match.V] {
			matched[match.U], matched[match.V] = true, true
			matching = append(matching, match)
		}
	}
	return matching
}
