package statetest

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/bmstream/bmstream/state"
)

// Optimum tries every b-matching, remembering the best for each remaining
// capacity. It suits about a dozen vertices with small b.
func (in Instance) Optimum() float64 {
	left := slices.Clone(in.B)
	known := map[string]float64{}
	var best func(e int) float64
	best = func(e int) float64 {
		if e == len(in.Edges) {
			return 0
		}
		edge := in.Edges[e]
		key := binary.AppendUvarint(nil, uint64(e))
		for _, b := range left[edge.U:] {
			key = binary.AppendUvarint(key, uint64(b))
		}
		value, ok := known[string(key)]
		if ok {
			return value
		}
		for count := range min(in.Capacities[e], left[edge.U], left[edge.V]) + 1 {
			left[edge.U], left[edge.V] = left[edge.U]-count, left[edge.V]-count
			value = max(value, float64(count)*edge.Weight+best(e+1))
			left[edge.U], left[edge.V] = left[edge.U]+count, left[edge.V]+count
		}
		known[string(key)] = value
		return value
	}
	return best(0)
}

// Weigh returns the weight of a matching, or an error if it is not feasible.
func (in Instance) Weigh(matching []state.Match) (float64, error) {
	ws := in.WorkingSet()
	load := make([]uint64, len(in.B))
	used := make([]bool, len(in.Edges))
	weight := 0.0
	for _, match := range matching {
		e, found := ws.Find(match.U, match.V)
		if !found || used[e] || match.Weight != in.Edges[e].Weight || match.Count == 0 || match.Count > in.Capacities[e] {
			return 0, fmt.Errorf("%+v is not a valid use of an edge", match)
		}
		used[e] = true
		weight += match.Weight * float64(match.Count)
		for _, v := range []uint32{match.U, match.V} {
			if load[v] += uint64(match.Count); load[v] > uint64(in.B[v]) {
				return 0, fmt.Errorf("vertex %d is over its capacity", v)
			}
		}
	}
	return weight, nil
}

// Bound returns the bound that a certificate's prices prove, or an error if
// they leave an edge uncovered.
func (in Instance) Bound(certificate *state.Certificate) (float64, error) {
	ws := in.WorkingSet()
	capacity := func(e uint32) uint32 { return min(in.Capacities[e], in.B[in.Edges[e].U], in.B[in.Edges[e].V]) }
	paid := make([]float64, len(in.Edges))
	bound, lowest := 0.0, 0.0
	for v, price := range certificate.VertexPrice {
		bound, lowest = bound+float64(in.B[v])*price, min(lowest, price)
		for _, arc := range ws.At(uint32(v)) {
			paid[arc.Edge] += price
		}
	}
	for _, priced := range certificate.EdgePrices {
		e, found := ws.Find(priced.U, priced.V)
		if !found {
			return 0, fmt.Errorf("priced pair %v is not an edge", priced.Pair)
		}
		paid[e] += priced.Price
		bound, lowest = bound+float64(capacity(e))*priced.Price, min(lowest, priced.Price)
	}
	lastSet := make([]int, len(in.B))
	for i, set := range certificate.OddSets {
		var size uint64
		for _, v := range set.Members {
			lastSet[v], size = i+1, size+uint64(in.B[v])
			for _, arc := range ws.At(v) {
				if lastSet[arc.To] == i+1 {
					paid[arc.Edge] += set.Price
				}
			}
		}
		for _, pair := range set.Boundary {
			e, found := ws.Find(pair.U, pair.V)
			if !found || (lastSet[pair.U] == i+1) == (lastSet[pair.V] == i+1) {
				return 0, fmt.Errorf("%v is not an edge that leaves its set", pair)
			}
			paid[e], size = paid[e]+set.Price, size+uint64(capacity(e))
		}
		bound, lowest = bound+float64(size/2)*set.Price, min(lowest, set.Price)
	}
	if lowest != 0 {
		return 0, fmt.Errorf("a price is %v", lowest)
	}
	for e, edge := range in.Edges {
		if capacity(uint32(e)) > 0 && paid[e] < edge.Weight {
			return 0, fmt.Errorf("%+v is priced at only %v", edge, paid[e])
		}
	}
	return bound, nil
}

// Check returns an error unless the result's matching is feasible, its
// certificate holds, its figures are true, and it is certified exactly when it
// is within delta.
func (in Instance) Check(result *state.Result, delta float64) error {
	weight, err := in.Weigh(result.Matching)
	if err != nil {
		return err
	}
	bound, err := in.Bound(result.Certificate)
	if err != nil {
		return err
	}
	if math.Abs(weight-result.Weight) > 1e-9*weight || math.Abs(bound-result.UpperBound) > 1e-9*bound {
		return fmt.Errorf("reported weight %v and bound %v, but they are %v and %v", result.Weight, result.UpperBound, weight, bound)
	}
	if result.Certified != (result.Ratio() >= 1-delta) && math.Abs(result.Ratio()-(1-delta)) > 1e-15 {
		return fmt.Errorf("certified is %v at ratio %v", result.Certified, result.Ratio())
	}
	return nil
}
