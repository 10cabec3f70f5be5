package formats

import (
	"context"
	"errors"
	"fmt"

	"github.com/bmstream/bmstream/formats/internal/choose"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/formats/internal/text/csvwriter"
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
		if err := g.readCapacities(ctx, path, stream.Side(side), b); err != nil {
			return nil, err
		}
	}
	return b, nil
}

func (g *Graph) readCapacities(ctx context.Context, path string, side stream.Side, b []uint32) error {
	d, err := g.openCompanion(ctx, path)
	if err != nil {
		return err
	}
	defer d.close()
	if len(d.shards) == 0 {
		return nil
	}
	idColumn, bColumn, err := choose.Capacities(d.fields)
	if err != nil {
		return &table.Error{File: d.name(), Err: err}
	}
	var rows, unknown int64
	var example string
	listed := make([]bool, len(b))
	for _, s := range d.shards {
		picks := []table.Pick{{Column: idColumn}, {Column: bColumn, Number: true}}
		err := s.rows(ctx, picks, func(row int64, cells []table.Cell) error {
			id, err := cells[0].ID(&s.schema.Fields[idColumn])
			if err != nil {
				return s.fault(row, idColumn, err)
			}
			capacity, err := cells[1].Capacity()
			if err != nil {
				return s.fault(row, bColumn, err)
			}
			rows++
			v, found := g.lookup(s, side, id)
			switch {
			case !found:
				if unknown++; unknown == 1 {
					example = id
				}
			case listed[v] && b[v] != capacity:
				return s.fault(row, bColumn, fmt.Errorf("vertex %s has b = %d here and %d in an earlier row", table.Quote(id), capacity, b[v]))
			default:
				b[v], listed[v] = capacity, true
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	if unknown > 0 {
		d.warn(fmt.Sprintf("%s: %d of %d ids are not in the graph, such as %s", d.name(), unknown, rows, table.Quote(example)))
	}
	return nil
}

// openCompanion opens a table about the graph, to be read once. The options that
// describe the edge list do not describe it.
func (g *Graph) openCompanion(ctx context.Context, path string) (*dataset, error) {
	o := g.list.options
	d, err := openDataset(ctx, []string{path}, Options{Threads: o.Threads, TempDir: o.TempDir, Stdin: o.Stdin, OnWarning: o.OnWarning})
	if err == nil {
		d.lastPass()
	}
	return d, err
}

// lookup finds the vertex of an id in s, which may be text that we guarded.
func (g *Graph) lookup(s *shard, side stream.Side, id string) (v uint32, found bool) {
	if s.isText && !g.list.options.RawText {
		if v, found := g.Vertices().Lookup(side, string(csvwriter.Unguard([]byte(id)))); found {
			return v, true
		}
	}
	return g.Vertices().Lookup(side, id)
}
