package command

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bmstream/bmstream/bench/gen"
	"github.com/bmstream/bmstream/cmd/internal/flags"
	"github.com/bmstream/bmstream/cmd/internal/session"
	"github.com/bmstream/bmstream/formats"
	"github.com/bmstream/bmstream/stream"
)

// A generation is one use of the gen command.
type generation struct {
	family    string
	spec      gen.Spec
	bipartite bool

	path                      string
	bFile, bSrcFile, bDstFile string
}

func genCommand() Command {
	g := generation{spec: gen.Spec{Vertices: 10_000, Edges: -1}}
	families := strings.Join(gen.Families(), ", ")
	return Command{
		name: "gen", arguments: "FAMILY", summary: "write a synthetic graph",
		description: "Families: " + families + `.

Examples:
  bmstream gen rmat --vertices 1e6 --edges 1e8 --seed 7 --out edges.arrow
  bmstream gen market --vertices 510000 --edges 25e6 --out edges.bms --b-file b.csv`,
		flags: slices.Concat(flags.Group("The graph",
			flags.New("vertices", &g.spec.Vertices, flags.Whole[int64](2, math.MaxUint32), "draw from `N` vertices (default: 10000)"),
			flags.New("edges", &g.spec.Edges, flags.Whole[int64](0, 1e15), "write `M` rows (default: 10 for each vertex)"),
			flags.New("seed", &g.spec.Seed, flags.Seed, "seed the graph with the number `S` (default: 0)"),
			flags.New("max-capacity", &g.spec.MaxCapacity, flags.Whole[uint32](1, stream.MaxCapacity), "add a capacity column drawn from 1 to `N`"),
			flags.Bool("shuffle", &g.spec.Shuffle, "write the same rows in a pseudo-random order"),
		), flags.Group("Outputs",
			outFlag(&g.path, "write to `FILE`, in any format of convert (default: CSV on standard output)"),
			// The variables of these describe the input of run. Were gen to heed them,
			// it would overwrite the user's own table of b.
			flags.WithoutVariable(flags.Bool("bipartite", &g.bipartite, "record in a .bms file that the graph is two-sided")),
			flags.WithoutVariable(flags.Text("b-file", &g.bFile, "write the family's b to the CSV `FILE`, as a table vertex,b")),
			flags.WithoutVariable(flags.Text("b-src-file", &g.bSrcFile, "`FILE` like --b-file, for the source side")),
			flags.WithoutVariable(flags.Text("b-dst-file", &g.bDstFile, "`FILE` like --b-file, for the other side")),
		)),
		run: func(ctx context.Context, s *session.Session, args []string) error {
			if len(args) != 1 {
				return session.Usage("name one family: %s", families)
			}
			if g.spec.Edges < 0 {
				g.spec.Edges = 10 * g.spec.Vertices
			}
			g.family, g.path = args[0], cmp.Or(g.path, "-")
			return g.run(ctx, s)
		},
	}
}

func (g generation) run(ctx context.Context, s *session.Session) error {
	firstDst, err := gen.FirstDst(g.family, g.spec)
	if err != nil {
		return session.Usage("%w", err)
	}
	if firstDst == 0 && g.bSrcFile+g.bDstFile != "" {
		return session.Usage("%s is not two-sided, so it takes --b-file instead of --b-src-file and --b-dst-file", g.family)
	}
	set := s.NewOutputs(ctx)
	defer set.Discard()
	var tables []bTable
	for _, table := range []bTable{
		{path: g.bFile, end: g.spec.Vertices}, {path: g.bSrcFile, end: firstDst}, {path: g.bDstFile, first: firstDst, end: g.spec.Vertices},
	} {
		if table.path == "" {
			continue
		}
		if !strings.EqualFold(filepath.Ext(table.path), ".csv") {
			return session.Usage("%s: a table of b is written as CSV, so its name must end in .csv", table.path)
		}
		if table.out, err = set.Create(table.path); err != nil {
			return err
		}
		tables = append(tables, table)
	}
	return writeEdgeList(ctx, s, set, g.path, formats.Options{Bipartite: g.bipartite}, func(out *formats.Output, options formats.Options) (int64, error) {
		if err := g.writeCapacities(tables); err != nil {
			return 0, err
		}
		edges, err := gen.New(g.family, g.spec)
		if err != nil {
			return 0, err
		}
		return formats.WriteEdges(ctx, out, edges, options)
	})
}

// A bTable is a file for the b of the ids from first to before end.
type bTable struct {
	path       string
	first, end int64
	out        *formats.Output
}

func (g generation) writeCapacities(tables []bTable) error {
	if len(tables) == 0 {
		return nil
	}
	b, err := gen.Capacities(g.family, g.spec)
	if err != nil {
		return err
	}
	for _, table := range tables {
		w := bufio.NewWriter(table.out)
		fmt.Fprintln(w, "vertex,b")
		for v := table.first; v < table.end; v++ {
			fmt.Fprintf(w, "%d,%d\n", v, b[v])
		}
		if err := w.Flush(); err != nil {
			return err
		}
	}
	return nil
}
