package command

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/urfave/cli/v2"

	"github.com/bmstream/bmstream/bench/gen"
	"github.com/bmstream/bmstream/formats"
	"github.com/bmstream/bmstream/stream"
)

func convertCommand() Command {
	var read formats.Options
	return Command{
		name: "convert", arguments: "INPUT... OUTPUT", summary: "rewrite an edge list in another format",
		description: `The output's extension picks the format: .bms, .arrow, .parquet, .csv or .tsv, and
text also .gz or .zst. A .bms file is the fastest to solve.

Example:
  bmstream convert shards/ edges.bms`,
		flags: readFlags(&read),
		run: func(ctx context.Context, s *session, args []string) error {
			if len(args) < 2 {
				return usage("name at least one input, and then the output")
			}
			inputs, path := args[:len(args)-1], args[len(args)-1]
			set := formats.NewOutputs(os.Stdout, inputs...)
			defer set.Discard()
			return writeEdgeList(ctx, s, set, path, read, func(out *formats.Output, options formats.Options) (int64, error) {
				return formats.Convert(ctx, inputs, out, options)
			})
		},
	}
}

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
		flags: []cli.Flag{
			newFlag("vertices", &g.spec.Vertices, whole[int64](2, math.MaxUint32), "draw from `N` vertices (default: 10000)"),
			newFlag("edges", &g.spec.Edges, whole[int64](0, 1e15), "write `M` rows (default: 10 for each vertex)"),
			newFlag("seed", &g.spec.Seed, parseSeed, "seed the graph with the number `S` (default: 0)"),
			newFlag("max-capacity", &g.spec.MaxCapacity, whole[uint32](1, stream.MaxCapacity), "add a capacity column drawn from 1 to `N`"),
			boolFlag("shuffle", &g.spec.Shuffle, "write the same rows in a pseudo-random order"),
			outFlag(&g.path, "write to `FILE`, in any format of convert (default: CSV on standard output)"),
			withoutVariable(boolFlag("bipartite", &g.bipartite, "record in a .bms file that the graph is two-sided")),
			withoutVariable(textFlag("b-file", &g.bFile, "write the family's b to the CSV `FILE`, as a table vertex,b")),
			withoutVariable(textFlag("b-src-file", &g.bSrcFile, "`FILE` like --b-file, for the source side")),
			withoutVariable(textFlag("b-dst-file", &g.bDstFile, "`FILE` like --b-file, for the other side")),
		},
		run: func(ctx context.Context, s *session, args []string) error {
			if len(args) != 1 {
				return usage("name one family: %s", families)
			}
			if g.spec.Edges < 0 {
				g.spec.Edges = 10 * g.spec.Vertices
			}
			g.family, g.path = args[0], cmp.Or(g.path, "-")
			return g.run(ctx, s)
		},
	}
}

// withoutVariable is for a flag whose variable describes the input of run. Were
// gen to heed it, it would overwrite the user's own table of b.
func withoutVariable(flag cli.Flag) cli.Flag {
	flag.(*cli.GenericFlag).EnvVars = nil
	return flag
}

func generate(ctx context.Context, s *session, family string, spec gen.Spec, path string) error {
	return generation{family: family, spec: spec, path: path}.run(ctx, s)
}

func (g generation) run(ctx context.Context, s *session) error {
	firstDst, err := gen.FirstDst(g.family, g.spec)
	if err != nil {
		return usageError{err}
	}
	if firstDst == 0 && g.bSrcFile+g.bDstFile != "" {
		return usage("%s is not two-sided, so it takes --b-file instead of --b-src-file and --b-dst-file", g.family)
	}
	set := formats.NewOutputs(os.Stdout)
	defer set.Discard()
	var tables []bTable
	for _, table := range []bTable{
		{path: g.bFile, end: g.spec.Vertices}, {path: g.bSrcFile, end: firstDst}, {path: g.bDstFile, first: firstDst, end: g.spec.Vertices},
	} {
		if table.path == "" {
			continue
		}
		if !strings.EqualFold(filepath.Ext(table.path), ".csv") {
			return usage("%s: a table of b is written as CSV, so its name must end in .csv", table.path)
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

// writeEdgeList adds to set, at path, what write writes, and publishes the set.
func writeEdgeList(ctx context.Context, s *session, set *formats.Outputs, path string, options formats.Options,
	write func(*formats.Output, formats.Options) (rows int64, err error),
) error {
	if err := formats.CheckEdgesName(path); err != nil {
		return usageError{err}
	}
	options, err := s.complete(options, "writing")
	if err != nil {
		return err
	}
	if path == "-" {
		options.OnRows = nil // A bar would mix with the rows on a terminal.
	}
	out, err := set.Create(path)
	if err != nil {
		return err
	}
	rows, err := await(ctx, func() (int64, error) { return write(out, options) })
	if err != nil {
		return err
	}
	if err := set.Publish(); err != nil {
		return err
	}
	s.console.Info(fmt.Sprintf("Wrote %s rows to %s.", humanize.Comma(rows), path), "written", slog.Int64("rows", rows), slog.String("path", path))
	return nil
}
