package bmatch

import (
	"bytes"
	"context"
	"fmt"

	"github.com/bmstream/bmstream/formats/certificate"
	"github.com/bmstream/bmstream/passes/verify"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// ErrRejected is wrapped by an error of [Verify] that finds fault with the result.
var ErrRejected = verify.ErrRejected

// Verify checks what [Solve] returned for the same edges and options, with none of the
// solver's code. It returns nil if result.Pairs is feasible and result.Certificate proves it
// within delta of the optimum, or if there are no pairs and the certificate proves the
// problem infeasible. It reads no other field of result.
func Verify[T ID](ctx context.Context, edges Edges[T], options Options[T], result Result[T]) error {
	g, err := open(ctx, edges, &options)
	if err != nil {
		return err
	}
	defer g.spool.close()
	var answer state.Result
	for _, pair := range result.Pairs {
		u, uKnown := g.lookup(stream.Src, pair.Src)
		v, vKnown := g.lookup(stream.Dst, pair.Dst)
		if !uKnown || !vKnown {
			return fmt.Errorf("%w: %s is not an edge", ErrRejected, pairName(pair.Src, pair.Dst))
		}
		if pair.Count < 1 || pair.Count > stream.MaxCapacity {
			return fmt.Errorf("%w: %s has count %d", ErrRejected, pairName(pair.Src, pair.Dst), pair.Count)
		}
		answer.Matching = append(answer.Matching, state.Match{Pair: state.Pair{U: u, V: v}, Weight: pair.Weight, Count: uint32(pair.Count)})
	}
	if answer.Certificate, err = certificate.Read(bytes.NewReader(result.Certificate), g); err != nil {
		return fmt.Errorf("%w: %w", ErrRejected, err)
	}
	_, err = verify.Check(ctx, g, g.problem, options.solver().Claim(&answer), options.threads())
	return err
}
