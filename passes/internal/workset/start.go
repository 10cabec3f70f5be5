package workset

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/fnv"
	"math"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/state"
)

// ErrForeignCheckpoint is the error of resuming a run that is not this one.
var ErrForeignCheckpoint = errors.New("the checkpoint is of another input, problem, delta or seed")

// start takes up a checkpoint or a warm start, if there is one.
func (s *solver) start() error {
	switch {
	case s.Resume != nil:
		if s.Resume.Identity != s.identity() || !fits(s.Resume, s.Problem.B) {
			return ErrForeignCheckpoint
		}
		s.Best, s.prices, s.progress = s.Resume.Best, s.Resume.Prices, s.Resume.Progress
		s.budget.learnFrom(s.Best.Matching)
		s.set = &subgraph.Graph{B: s.Problem.B, Edges: s.Resume.Edges, Limits: s.Resume.Capacities, Threads: s.Threads}
	case s.WarmStart != nil:
		if len(s.WarmStart.VertexPrice) != len(s.Problem.B) {
			return fmt.Errorf("the warm start has %d prices for %d vertices", len(s.WarmStart.VertexPrice), len(s.Problem.B))
		}
		s.prices = usablePrices(s.WarmStart, s.Source.Census().MaxWeight)
	}
	s.Resume, s.WarmStart = nil, nil
	return nil
}

// fits reports whether a checkpoint is well formed for vertices with capacities b.
func fits(checkpoint *state.Checkpoint, b []uint32) bool {
	certificate := checkpoint.Best.Certificate
	ok := len(checkpoint.Prices.Vertex) == len(b) && certificate != nil && len(certificate.VertexPrice) == len(b) &&
		(checkpoint.Capacities == nil || len(checkpoint.Capacities) == len(checkpoint.Edges)) &&
		checkpoint.Progress.Effort >= 0 && checkpoint.Progress.Effort <= maxEffort && checkpoint.Progress.ExactSolves >= 0 &&
		!slices.ContainsFunc(checkpoint.Prices.Vertex, func(price float64) bool { return !(price >= 0) })
	if !ok {
		return false
	}
	usable := func(pair state.Pair) bool {
		return pair.U < pair.V && int(pair.V) < len(b) && b[pair.U] > 0 && b[pair.V] > 0
	}
	for e, edge := range checkpoint.Edges {
		ok = ok && usable(edge.Pair) && (e == 0 || subgraph.Compare(checkpoint.Edges[e-1].Pair, edge.Pair) < 0)
	}
	for _, match := range checkpoint.Best.Matching {
		ok = ok && usable(match.Pair)
	}
	for _, priced := range certificate.EdgePrices {
		ok = ok && usable(priced.Pair)
	}
	lastSet := make([]int, len(b)) // that held each vertex, from 1
	for i, set := range slices.Concat(checkpoint.Prices.Sets, certificate.OddSets) {
		if len(set.Members) == 0 || int(slices.Max(set.Members)) >= len(b) || !(set.Price >= 0) {
			return false
		}
		for _, v := range set.Members {
			ok, lastSet[v] = ok && lastSet[v] != i+1, i+1
		}
		// Each edge of the boundary leaves the set, and is listed once.
		boundary := slices.SortedFunc(slices.Values(set.Boundary), subgraph.Compare)
		for k, pair := range boundary {
			ok = ok && usable(pair) && (lastSet[pair.U] == i+1) != (lastSet[pair.V] == i+1) && (k == 0 || boundary[k-1] != pair)
		}
	}
	if ok {
		_, ok = state.NewLaminar(len(b), checkpoint.Prices.Sets)
	}
	return ok
}

// usablePrices makes the prices of another graph fit for a scan. The edges of
// the sets' boundaries may be gone, so they are left out.
func usablePrices(old *state.Certificate, heaviest float64) state.Prices {
	sane := func(price float64) float64 {
		if !(price > 0) {
			return 0
		}
		return min(price, heaviest)
	}
	prices := state.Prices{Vertex: make([]float64, len(old.VertexPrice))}
	for v, price := range old.VertexPrice {
		prices.Vertex[v] = sane(price)
	}
	for _, set := range old.OddSets {
		if len(set.Members) > 0 && int64(slices.Max(set.Members)) < int64(len(prices.Vertex)) {
			prices.Sets = append(prices.Sets, state.OddSet{Members: set.Members, Price: sane(set.Price)})
		}
	}
	if _, laminar := state.NewLaminar(len(prices.Vertex), prices.Sets); !laminar {
		return state.Prices{Vertex: prices.Spread()}
	}
	return prices
}

func (s *solver) checkpoint() error {
	if s.OnCheckpoint == nil {
		return nil
	}
	return s.OnCheckpoint(&state.Checkpoint{
		Identity: s.identity(), Best: s.Best,
		Edges: s.set.Edges, Capacities: s.set.Limits, Prices: s.prices, Progress: s.progress,
	})
}

// identity hashes all that decides the course of a run. Checkpoints store it,
// so it must not change between releases.
func (s *solver) identity() uint64 {
	census := s.Source.Census()
	var data []byte
	for _, word := range []uint64{
		census.Fingerprint, uint64(census.Usable()), uint64(s.Problem.EdgeCapacity), math.Float64bits(s.Delta), s.Seed,
	} {
		data = binary.LittleEndian.AppendUint64(data, word)
	}
	hash := fnv.New64a()
	hash.Write(data)
	// Skipped rows are not in the fingerprint, but they do affect the numbering.
	vertices := s.Source.Vertices()
	for v, b := range s.Problem.B {
		data = append(vertices.AppendID(data[:0], uint32(v)), 0, byte(vertices.Side(uint32(v))))
		data = binary.LittleEndian.AppendUint32(data, b)
		hash.Write(data)
	}
	return hash.Sum64()
}
