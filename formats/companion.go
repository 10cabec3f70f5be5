package formats

import (
	"context"
	"errors"

	"github.com/bmstream/bmstream/formats/internal/companion"
	"github.com/bmstream/bmstream/state"
)

// Capacities say how many edges each vertex may have. The zero value allows none,
// so start from [DefaultCapacities].
type Capacities struct {
	// Src is the capacity of every vertex of a one-sided graph. A two-sided
	// graph has Src on its source side and Dst on the other.
	Src, Dst uint32

	// Tables vertex,b that override those. File is for a one-sided graph.
	File, SrcFile, DstFile string
}

// DefaultCapacities returns those of the command without flags: 1 for every vertex.
func DefaultCapacities() Capacities { return Capacities{Src: 1, Dst: 1} }

// Capacities returns the capacity of each vertex, for a state.Problem. For minimum
// loads too, use [Constraints].
func (g *Graph) Capacities(ctx context.Context, c Capacities) ([]uint32, error) {
	options := g.options
	tables, err := Constraints{Capacities: c}.Open(ctx, &options)
	if err != nil {
		return nil, err
	}
	problem, err := tables.Problem(ctx, g.Vertices(), g.Info())
	if err == nil && problem.NeedsAllRows() && options.OnWarning != nil {
		options.OnWarning("a b-file has minimum loads, but only its capacities are used")
	}
	return problem.B, errors.Join(err, tables.Close())
}

// ReadMatching reads what [Graph.WriteMatching] wrote, in file order and with
// U <= V. An id that is not in the graph is an error; all else, such as a pair
// that comes twice, is left to the verifier.
func (g *Graph) ReadMatching(ctx context.Context, path string) ([]state.Match, error) {
	// The options that describe the edge list do not describe the matching.
	return companion.Graph{Vertices: g.Vertices(), RawText: g.options.RawText, Files: g.options.forAnyTable()}.ReadMatching(ctx, path)
}
