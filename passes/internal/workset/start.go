package workset

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/fnv"
	"math"
	"slices"

	"github.com/bmstream/bmstream/passes/internal/demand"
	"github.com/bmstream/bmstream/passes/internal/subgraph"
	"github.com/bmstream/bmstream/state"
)

// ErrForeignCheckpoint is the error of resuming a run that is not this one.
var ErrForeignCheckpoint = errors.New("the checkpoint is of another input, problem, delta or seed")

// start settles what needs no working set, and takes up a checkpoint or a warm start.
func (s *solver) start(ctx context.Context) error {
	vertices := s.Source.Vertices()
	if reason := demand.Conflict(vertices, s.Problem); reason != "" {
		s.Refute(nil, reason)
		return nil
	}
	if s.Resume != nil && s.Resume.Identity != s.identity() {
		return ErrForeignCheckpoint
	}
	if err := s.takeRequired(ctx); err != nil || s.Refuted() {
		return err
	}
	s.sides, s.budget = demand.SidesOf(vertices, s.Problem.B), newBudget(s.Source, s.Problem, s.Delta, s.Memory, s.Threads)
	s.set = &subgraph.Graph{B: s.Problem.B, Threads: s.Threads}
	if s.Problem.Min != nil {
		if prices, found := s.sides.Evident(s.Problem.B, s.Problem.Min); found {
			s.refute(prices)
			return nil
		}
	}
	switch {
	case s.Resume != nil:
		if !fits(s.Resume, s.Problem.B, s.Signed) {
			return ErrForeignCheckpoint
		}
		s.Best, s.prices, s.shortage, s.progress = s.Resume.Best, s.Resume.Prices, s.Resume.Shortage, s.Resume.Progress
		s.budget.learnFrom(s.Best.Matching)
		s.set.Edges, s.set.Limits = s.Resume.Edges, s.Resume.Capacities
	case s.WarmStart != nil:
		if len(s.WarmStart.VertexPrice) != len(s.Problem.B) {
			return fmt.Errorf("the warm start has %d prices for %d vertices", len(s.WarmStart.VertexPrice), len(s.Problem.B))
		}
		least, most := 0.0, s.Largest()
		if s.Signed {
			most = min(most*float64(len(s.Problem.B)), math.MaxFloat64/16)
			least = -most
		}
		s.prices = usablePrices(s.WarmStart, least, most)
	}
	s.set.Demands = s.demands(s.progress.SlackPrice)
	s.Resume, s.WarmStart = nil, nil
	return nil
}

// fits reports whether a checkpoint is well formed for vertices with capacities b.
func fits(checkpoint *state.Checkpoint, b []uint32, signed bool) bool {
	certificate := checkpoint.Best.Certificate
	sized := func(prices state.Prices) bool {
		return len(prices.Vertex) == len(b) || prices.Vertex == nil && prices.Sets == nil
	}
	ok := sized(checkpoint.Prices) && sized(checkpoint.Shortage) && (checkpoint.Prices.Vertex != nil || checkpoint.Progress.ExactSolves == 0) &&
		(signed || checkpoint.Shortage.Vertex == nil) && certificate != nil && len(certificate.VertexPrice) == len(b) &&
		(checkpoint.Capacities == nil || len(checkpoint.Capacities) == len(checkpoint.Edges)) &&
		checkpoint.Progress.Effort >= 0 && checkpoint.Progress.Effort <= maxEffort && checkpoint.Progress.ExactSolves >= 0 && checkpoint.Progress.Growth >= 0 &&
		!slices.ContainsFunc(checkpoint.Prices.Vertex, func(price float64) bool { return !(price >= 0 || signed && price < 0) })
	if ok && certificate.Most != nil {
		ok = signed && len(certificate.Most.VertexPrice) == len(b)
	}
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
	for i, set := range slices.Concat(checkpoint.Prices.Sets, checkpoint.Shortage.Sets, certificate.OddSets) {
		if len(set.Members) == 0 || int(slices.Max(set.Members)) >= len(b) || !(set.Price >= 0) {
			return false
		}
		for _, v := range set.Members {
			ok, lastSet[v] = ok && lastSet[v] != i+1, i+1
		}
		for _, v := range set.AtMinimum {
			ok = ok && signed && int(v) < len(b) && lastSet[v] == i+1
		}
		// Each edge of the boundary leaves the set, and is listed once.
		boundary := slices.SortedFunc(slices.Values(set.Boundary), subgraph.Compare)
		for k, pair := range boundary {
			ok = ok && usable(pair) && (lastSet[pair.U] == i+1) != (lastSet[pair.V] == i+1) && (k == 0 || boundary[k-1] != pair)
		}
	}
	for _, sets := range [][]state.OddSet{checkpoint.Prices.Sets, checkpoint.Shortage.Sets} {
		if ok {
			_, ok = state.NewLaminar(len(b), sets)
		}
	}
	return ok
}

// usablePrices makes the prices of another graph fit for a scan. The edges of
// the sets' boundaries may be gone, so they are left out.
func usablePrices(old *state.Certificate, least, most float64) state.Prices {
	sane := func(price float64) float64 {
		if math.IsNaN(price) {
			return 0
		}
		return min(max(price, least), most)
	}
	prices := state.Prices{Vertex: make([]float64, len(old.VertexPrice))}
	for v, price := range old.VertexPrice {
		prices.Vertex[v] = sane(price)
	}
	for _, set := range old.OddSets {
		if len(set.Members) > 0 && int64(slices.Max(set.Members)) < int64(len(prices.Vertex)) {
			prices.Sets = append(prices.Sets, state.OddSet{Members: set.Members, Price: max(sane(set.Price), 0)})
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
	checkpoint := s.snapshot()
	checkpoint.Identity = s.identity()
	return s.OnCheckpoint(checkpoint)
}

func (s *solver) snapshot() *state.Checkpoint {
	return &state.Checkpoint{
		Best: s.Best, Edges: s.set.Edges, Capacities: s.set.Limits,
		Prices: s.prices, Shortage: s.shortage, Progress: s.progress, Required: s.required,
	}
}

// identity hashes all that decides the course of a run. Checkpoints store it,
// so it must not change between releases.
func (s *solver) identity() uint64 {
	stats := s.Source.Census()
	var data []byte
	for _, word := range []uint64{
		stats.Fingerprint, uint64(stats.Usable()), uint64(s.asked.EdgeCapacity), math.Float64bits(s.Delta), s.Seed,
	} {
		data = binary.LittleEndian.AppendUint64(data, word)
	}
	hash := fnv.New64a()
	hash.Write(data)
	// Skipped rows are not in the fingerprint, but they do affect the numbering.
	vertices := s.Source.Vertices()
	for v, b := range s.asked.B {
		data = append(vertices.AppendID(data[:0], uint32(v)), 0, byte(vertices.Side(uint32(v))))
		data = binary.LittleEndian.AppendUint32(data, b)
		hash.Write(data)
	}
	if p := s.asked; p.NeedsAllRows() || len(p.Forbid) > 0 {
		data = fmt.Appendf(data[:0], "%t %t %d %d %d", p.Minimize, p.FillMost, len(p.Min), len(p.Forbid), len(p.Require))
		hash.Write(data)
		for _, least := range p.Min {
			hash.Write(binary.LittleEndian.AppendUint32(data[:0], least))
		}
		for _, pairs := range [][]state.Pair{p.Forbid, p.Require} {
			for _, pair := range pairs {
				hash.Write(binary.LittleEndian.AppendUint64(data[:0], uint64(pair.U)<<32|uint64(pair.V)))
			}
		}
	}
	return hash.Sum64()
}
