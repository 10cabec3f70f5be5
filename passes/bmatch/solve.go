// Package bmatch solves a b-matching problem in one call. The edges come from a slice,
// an iterator or Arrow records, and the pairs come back with the caller's own ids.
//
// The defaults, the answer and the certificate are those of the bmstream command for
// the same rows. An error of nil means a feasible matching that is proven within delta
// of the optimum.
//
// The edges are read once and packed at about 10 bytes each. Beyond 16 MB they go to a
// temporary file, so memory grows with the vertices and not with the edges.
package bmatch

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/bmstream/bmstream/formats/certificate"
	"github.com/bmstream/bmstream/passes"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// An error that wraps one of these comes with a [Result].
var (
	// ErrInfeasible means that no matching meets the constraints. The message says who
	// is short, and the result has the proof.
	ErrInfeasible = errors.New("infeasible")

	// ErrNotCertified means that time, memory or progress ran out short of delta. The
	// result has the best matching so far, if one was found that meets the constraints.
	ErrNotCertified = errors.New("not certified")
)

// A Pair is an edge of a matching, the way round that the caller gave it.
type Pair[T ID] struct {
	Src, Dst T
	Weight   float64 // of one use
	Count    int     // how often it is used
}

// A Result is a matching and the proof of how good it is.
type Result[T ID] struct {
	Pairs   []Pair[T] // sorted by Src and then Dst
	Weight  float64   // under Minimize, the total cost
	Bound   float64   // no matching weighs more, or under Minimize costs less
	Optimal bool      // the matching is proven to be the best

	// Certificate is the proof, for [Verify] or as a file for the bmstream command.
	Certificate []byte

	Skipped  stream.Skipped // edges that no matching of this problem uses
	Warnings []string       // about ids in the options that no edge has
}

// Solve returns a b-matching of edges that is within options.Delta of the optimum.
// The result does not depend on the number of threads.
func Solve[T ID](ctx context.Context, edges Edges[T], options Options[T]) (Result[T], error) {
	g, err := open(ctx, edges, &options)
	if err != nil {
		return Result[T]{}, err
	}
	defer g.spool.close()
	found, err := passes.Solve(ctx, g, g.problem, options.solver())
	if err != nil {
		return Result[T]{}, err
	}
	result := Result[T]{Weight: found.Weight, Bound: found.Bound(), Optimal: found.Exact, Skipped: g.Census().Skipped, Warnings: g.warnings}
	if result.Pairs, err = g.pairs(ctx, found.Matching, options.threads()); err != nil {
		return Result[T]{}, err
	}
	if found.Certificate != nil {
		var text bytes.Buffer
		if err := certificate.Write(&text, g.Vertices(), found.Certificate); err != nil {
			return Result[T]{}, err
		}
		result.Certificate = text.Bytes()
	}
	switch {
	case found.Stop == state.StopInfeasible:
		err = fmt.Errorf("%w: %s", ErrInfeasible, found.Reason)
	case found.NoMatching:
		err = fmt.Errorf("%w (%s): no matching was found that meets the constraints", ErrNotCertified, found.Stop)
	case !found.Certified:
		err = fmt.Errorf("%w (%s): the weight is %v and its bound %v", ErrNotCertified, found.Stop, result.Weight, result.Bound)
	}
	return result, err
}

// pairs gives a matching the caller's ids and directions.
func (g *graph[T]) pairs(ctx context.Context, matching []state.Match, threads int) ([]Pair[T], error) {
	reversed, err := findReversed(ctx, g, matching, threads)
	if err != nil {
		return nil, err
	}
	pairs := make([]Pair[T], len(matching))
	for i, match := range matching {
		if reversed[i] {
			match.U, match.V = match.V, match.U
		}
		pairs[i] = Pair[T]{idOf[T](g.Vertices(), match.U), idOf[T](g.Vertices(), match.V), match.Weight, int(match.Count)}
	}
	slices.SortFunc(pairs, func(a, b Pair[T]) int { return cmp.Or(cmp.Compare(a.Src, b.Src), cmp.Compare(a.Dst, b.Dst)) })
	return pairs, nil
}
