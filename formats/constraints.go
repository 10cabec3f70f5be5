package formats

import (
	"context"
	"errors"
	"fmt"

	"github.com/bmstream/bmstream/formats/internal/companion"
	"github.com/bmstream/bmstream/formats/internal/dataset"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// Constraints state a problem by sides and files, as the command's flags do. They
// decide which rows are edges, so they are opened before the graph:
//
//	tables, err := constraints.Open(ctx, &options)
//	graph, err := formats.Open(ctx, paths, options)
//	problem, err := tables.Problem(ctx, graph.Vertices(), graph.Info())
type Constraints struct {
	Capacities

	// BColumns are names or positions from 1. The first that a b-file has holds its b.
	BColumns []string

	// The least load of each side's vertices, unless a b-file has a column min. A
	// one-sided graph has only the Src side. Fill raises a side's least loads to its b.
	MinSrc, MinDst   uint32
	FillSrc, FillDst bool

	Minimize, FillMost bool // as in [state.Problem]

	Forbid, Require []string // tables of pairs
}

// ConstraintTables are opened [Constraints]. They must be closed.
type ConstraintTables struct {
	constraints Constraints
	rawText     bool
	files       dataset.Options
	bFiles      [2]*companion.BFile // by side, or nil
	columns     map[string]string
}

// Open opens the b-files, and sets AnyWeight and Minimize in options as the constraints need.
func (c Constraints) Open(ctx context.Context, options *Options) (*ConstraintTables, error) {
	t := &ConstraintTables{constraints: c, rawText: options.RawText, files: options.forAnyTable(), columns: map[string]string{}}
	t.files.Read.Encoding, t.files.Read.EncodingIsHint = options.Encoding, true
	options.Minimize = c.Minimize
	options.AnyWeight = options.AnyWeight || c.Minimize || c.FillMost || c.hasMinimum() || len(c.Require) > 0
	if c.File != "" && c.SrcFile != "" {
		return nil, errors.New("--b-file is for a graph of one side, and --b-src-file for one of two")
	}
	for side, path := range c.bFiles() {
		if path == "" {
			continue
		}
		file, err := companion.OpenBFile(ctx, path, t.files, c.BColumns)
		if err != nil {
			return nil, errors.Join(err, t.Close())
		}
		t.bFiles[side], options.AnyWeight = file, options.AnyWeight || file.Demands
	}
	return t, nil
}

func (c Constraints) hasMinimum() bool { return c.MinSrc > 0 || c.MinDst > 0 || c.FillSrc || c.FillDst }

func (c Constraints) bFiles() [2]string { return [2]string{c.File + c.SrcFile, c.DstFile} }

// Problem reads the tables, once, for the graph that has these vertices and this info. It
// leaves EdgeCapacity 0. A minimum or a required pair with an unknown id goes to Absent.
func (t *ConstraintTables) Problem(ctx context.Context, vertices *stream.Vertices, info Info) (state.Problem, error) {
	c := t.constraints
	problem := state.Problem{Minimize: c.Minimize, FillMost: c.FillMost}
	switch {
	case vertices.TwoSided() && c.File != "":
		return problem, errors.New("the graph is two-sided, so it takes --b-src-file and --b-dst-file instead of --b-file")
	case !vertices.TwoSided() && c.SrcFile+c.DstFile != "":
		return problem, errors.New("--b-src-file and --b-dst-file need --bipartite")
	}
	graph := companion.Graph{Vertices: vertices, Ends: [2]string{info.Src, info.Dst}, RawText: t.rawText, Files: t.files}
	err := t.readLoads(ctx, graph, &problem)
	if err == nil {
		problem.Forbid, err = t.readPairs(ctx, graph, c.Forbid, func(list *companion.PairList) {
			if list.Unknown > 0 {
				t.files.Read.OnWarning(list.Strays("forbidden"))
			}
		})
	}
	if err == nil {
		problem.Require, err = t.readPairs(ctx, graph, c.Require, func(list *companion.PairList) {
			if list.Unknown > 0 {
				problem.Absent = append(problem.Absent, list.Strays("required"))
			}
			if list.Loop != "" {
				problem.Absent = append(problem.Absent, fmt.Sprintf("the required pair (%[1]s, %[1]s) in %s is a self-loop, which is no edge", list.Loop, list.Name))
			}
		})
	}
	if err != nil {
		return state.Problem{}, err
	}
	return problem, nil
}

func (t *ConstraintTables) readLoads(ctx context.Context, graph companion.Graph, problem *state.Problem) error {
	c, n := t.constraints, graph.Vertices.Len()
	usual := [2]companion.Loads{{B: c.Src, Min: c.MinSrc, Fill: c.FillSrc}, {B: c.Dst, Min: c.MinDst, Fill: c.FillDst}}
	hasMinimum := c.hasMinimum()
	for _, file := range t.bFiles {
		hasMinimum = hasMinimum || file != nil && file.HasMin
	}
	if problem.B = make([]uint32, n); hasMinimum {
		problem.Min = make([]uint32, n)
	}
	for v := range uint32(n) {
		loads := usual[graph.Vertices.Side(v)]
		if problem.B[v] = loads.B; hasMinimum {
			problem.Min[v] = loads.Least()
		}
	}
	for side, file := range t.bFiles {
		if file == nil {
			continue
		}
		if err := graph.Read(ctx, file, stream.Side(side), usual[side], problem); err != nil {
			return err
		}
		t.columns[c.bFiles()[side]] = file.Columns
	}
	return nil
}

func (t *ConstraintTables) readPairs(ctx context.Context, graph companion.Graph, paths []string, review func(*companion.PairList)) ([]state.Pair, error) {
	var lists []*companion.PairList
	for _, path := range paths {
		list, err := graph.ReadPairs(ctx, path)
		if err != nil {
			return nil, err
		}
		review(list)
		lists, t.columns[path] = append(lists, list), list.Columns
	}
	return companion.Union(lists, graph.Vertices.Len(), t.files.Workers), nil
}

// Columns says which columns of a table Problem has read, as in "vertex=name, b=max".
func (t *ConstraintTables) Columns(path string) string { return t.columns[path] }

// Close releases the files.
func (t *ConstraintTables) Close() (err error) {
	for side, file := range t.bFiles {
		if file != nil {
			err, t.bFiles[side] = errors.Join(err, file.Close()), nil
		}
	}
	return err
}
