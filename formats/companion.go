package formats

import (
	"context"
	"errors"

	"github.com/bmstream/bmstream/formats/internal/companion"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// Capacities say how many edges each vertex may have.
type Capacities struct {
	// Src is the capacity of every vertex of a one-sided graph. A two-sided
	// graph has Src on its source side and Dst on the other.
	Src, Dst uint32

	// Tables vertex,b that override those. File is for a one-sided graph.
	File, SrcFile, DstFile string
}

// Capacities returns the capacity of each vertex, for a state.Problem.
func (g *Graph) Capacities(ctx context.Context, c Capacities) ([]uint32, error) {
	vertices := g.Vertices()
	switch {
	case vertices.TwoSided() && c.File != "":
		return nil, errors.New("the graph is two-sided, so it takes --b-src-file and --b-dst-file instead of --b-file")
	case !vertices.TwoSided() && c.SrcFile+c.DstFile != "":
		return nil, errors.New("--b-src-file and --b-dst-file need --bipartite")
	}
	b := make([]uint32, vertices.Len())
	for v := range b {
		if b[v] = c.Src; vertices.Side(uint32(v)) == stream.Dst {
			b[v] = c.Dst
		}
	}
	for side, path := range []string{c.File + c.SrcFile, c.DstFile} {
		if path == "" {
			continue
		}
		if err := g.companions().ReadCapacities(ctx, path, stream.Side(side), b); err != nil {
			return nil, err
		}
	}
	return b, nil
}

// ReadMatching reads what [Graph.WriteMatching] wrote, in file order and with
// U <= V. An id that is not in the graph is an error; all else, such as a pair
// that comes twice, is left to the verifier.
func (g *Graph) ReadMatching(ctx context.Context, path string) ([]state.Match, error) {
	return g.companions().ReadMatching(ctx, path)
}

// companions reads tables about g. The options that describe the edge list do
// not describe them.
func (g *Graph) companions() companion.Graph {
	return companion.Graph{Vertices: g.Vertices(), RawText: g.options.RawText, Files: g.options.forAnyTable()}
}
