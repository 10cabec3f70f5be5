package companion

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/bmstream/bmstream/formats/internal/choose"
	"github.com/bmstream/bmstream/formats/internal/dataset"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// A BFile is a table of the greatest and least loads of one side's vertices. It is
// opened before the graph, as a minimum changes which of the graph's rows are edges.
type BFile struct {
	*dataset.Dataset
	HasMin  bool   // it has a column of minimums
	Demands bool   // one of them is above 0
	Columns string // those in use, once it is read

	bNames []string
}

// OpenBFile opens a b-file, which must be closed. bNames are the user's names for its column of b.
func OpenBFile(ctx context.Context, path string, files dataset.Options, bNames []string) (*BFile, error) {
	files.Read.Names = bNames
	files.Read.JudgeHeader = func(_ []string, _ bool, guess table.Choice) table.Choice { return cmp.Or(guess, table.Yes) }
	d, err := openTable(ctx, path, files)
	if err != nil {
		return nil, err
	}
	f := &BFile{Dataset: d, bNames: bNames}
	if len(d.Shards) == 0 {
		return f, nil
	}
	// Other faults wait for the graph, whose names may settle them.
	columns, _, _ := choose.Capacities(d.Fields, samples(d), bNames, nil)
	if f.HasMin = columns.Min != table.None; !f.HasMin {
		return f, nil
	}
	for _, s := range d.Shards {
		err := s.Rows(ctx, []table.Pick{{Column: columns.Min, Number: true}}, func(_ int64, cells []table.Cell) error {
			f.Demands = f.Demands || cells[0].Float > 0
			return nil
		})
		if err != nil {
			return nil, errors.Join(err, d.Close())
		}
	}
	return f, nil
}

// Loads are the limits of a vertex.
type Loads struct {
	B, Min uint32
	Fill   bool // the minimum is at least b
}

// Least is the least load.
func (l Loads) Least() uint32 {
	if l.Fill {
		return max(l.Min, l.B)
	}
	return l.Min
}

// Read sets the loads of the vertices that f lists. Where it says nothing, those of usual
// apply. If problem.Min is nil, minimums are left out.
func (g Graph) Read(ctx context.Context, f *BFile, side stream.Side, usual Loads, problem *state.Problem) error {
	if len(f.Shards) == 0 {
		return nil
	}
	idNames := g.Ends[:]
	if g.Vertices.TwoSided() {
		idNames = g.Ends[side : side+1]
	}
	columns, doubt, err := choose.Capacities(f.Fields, samples(f.Dataset), f.bNames, idNames)
	if err != nil {
		return &table.Error{File: f.Name(), Err: err}
	}
	if doubt != "" {
		f.Warn(f.Name() + ": " + doubt)
	}
	if columns.Vertex, err = g.chooseIDs(ctx, f.Dataset, side, columns); err != nil {
		return err
	}
	r := loadReader{Graph: g, columns: columns, side: side, usual: usual, problem: problem, listed: make([]bool, len(problem.B))}
	picks := []table.Pick{{Column: columns.Vertex}}
	f.Columns = "vertex=" + columnName(f.Fields, columns.Vertex)
	for i, column := range []int{columns.B, columns.Min} {
		if picks = append(picks, picks[0]); column != table.None {
			picks[i+1] = table.Pick{Column: column, Number: true}
			f.Columns += [...]string{", b=", ", min="}[i] + columnName(f.Fields, column)
		}
	}
	f.LastPass()
	for _, s := range f.Shards {
		if err := s.Rows(ctx, picks, func(row int64, cells []table.Cell) error { return r.add(s, row, cells) }); err != nil {
			return err
		}
	}
	r.report(f)
	return nil
}

// namedAtMost is how many ids a message lists.
const namedAtMost = 20

type loadReader struct {
	Graph
	columns choose.Loads
	side    stream.Side
	usual   Loads
	problem *state.Problem
	listed  []bool

	rows, unknown, lacking int64 // those lacking are unknown, and have a minimum
	firstUnknown           string
	firstLacking           []string
}

func (r *loadReader) add(s *dataset.Shard, row int64, cells []table.Cell) error {
	id, err := cells[0].ID(&s.Schema.Fields[r.columns.Vertex])
	if err != nil {
		return s.Fault(row, r.columns.Vertex, err)
	}
	loads := r.usual
	if r.columns.B != table.None {
		if loads.B, err = cells[1].Capacity(); err != nil {
			return s.Fault(row, r.columns.B, err)
		}
	}
	if r.columns.Min != table.None {
		if least, err := cells[2].Capacity(); err == nil {
			loads.Min = least
		} else if !errors.Is(err, table.ErrMissing) {
			return s.Fault(row, r.columns.Min, err)
		}
	}
	r.rows++
	v, found := r.lookup(s, r.side, id)
	b, least := r.problem.B, r.problem.Min
	switch {
	case !found && choose.IsTotal(id):
		r.Files.Read.Warnf("%s: row %d, %s, is passed over as a total; delete it", s.Name, row, table.Quote(id))
	case !found:
		r.unknown, r.firstUnknown = r.unknown+1, cmp.Or(r.firstUnknown, id)
		if least != nil && loads.Least() > 0 {
			if r.lacking++; r.lacking <= namedAtMost {
				r.firstLacking = append(r.firstLacking, id)
			}
		}
	case r.listed[v] && b[v] != loads.B:
		return s.Fault(row, r.columns.B, fmt.Errorf("vertex %s has b = %d here and %d in an earlier row", table.Quote(id), loads.B, b[v]))
	case r.listed[v] && least != nil && least[v] != loads.Least():
		return s.Fault(row, r.columns.Min, fmt.Errorf("vertex %s has the minimum %d here and %d in an earlier row", table.Quote(id), loads.Least(), least[v]))
	default:
		if b[v], r.listed[v] = loads.B, true; least != nil {
			least[v] = loads.Least()
		}
	}
	return nil
}

// report tells of the ids that are not in the graph.
func (r *loadReader) report(f *BFile) {
	if r.unknown > r.lacking {
		f.Warn(fmt.Sprintf("%s: %d of %d ids are not in the graph, such as %s%s",
			f.Name(), r.unknown, r.rows, table.Quote(r.firstUnknown), r.nearMiss(r.side, r.firstUnknown)))
	}
	if r.lacking == 0 {
		return
	}
	var quoted []string
	for _, id := range r.firstLacking {
		quoted = append(quoted, table.Quote(id))
	}
	if r.lacking > namedAtMost {
		quoted = append(quoted, "...")
	}
	kind := ""
	if r.Vertices.TwoSided() {
		kind = sideNames[r.side] + " "
	}
	who := fmt.Sprintf("%s %svertices of %s (%s) have", humanize.Comma(r.lacking), kind, f.Name(), strings.Join(quoted, ", "))
	if r.lacking == 1 {
		who = fmt.Sprintf("%svertex %s of %s has", kind, quoted[0], f.Name())
	}
	r.problem.Absent = append(r.problem.Absent, who+" a minimum load, but no row in the input"+r.nearMiss(r.side, r.firstLacking[0]))
}
