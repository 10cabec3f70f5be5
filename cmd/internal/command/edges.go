package command

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"math"
	"os"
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
			return writeEdgeList(ctx, s, path, inputs, read, func(out *formats.Output, options formats.Options) (int64, error) {
				return formats.Convert(ctx, inputs, out, options)
			})
		},
	}
}

func genCommand() Command {
	spec := gen.Spec{Vertices: 10_000, Edges: -1}
	var path string
	families := strings.Join(gen.Families(), ", ")
	return Command{
		name: "gen", arguments: "FAMILY", summary: "write a synthetic graph",
		description: "Families: " + families + `.

Example:
  bmstream gen rmat --vertices 1e6 --edges 1e8 --seed 7 --out edges.arrow`,
		flags: []cli.Flag{
			newFlag("vertices", &spec.Vertices, whole[int64](2, math.MaxUint32), "draw from `N` vertices (default: 10000)"),
			newFlag("edges", &spec.Edges, whole[int64](0, 1e15), "write `M` rows (default: 10 for each vertex)"),
			newFlag("seed", &spec.Seed, parseSeed, "seed the graph with the number `S` (default: 0)"),
			newFlag("max-capacity", &spec.MaxCapacity, whole[uint32](1, stream.MaxCapacity), "add a capacity column drawn from 1 to `N`"),
			outFlag(&path, "write to `FILE`, in any format of convert (default: CSV on standard output)"),
		},
		run: func(ctx context.Context, s *session, args []string) error {
			if len(args) != 1 {
				return usage("name one family: %s", families)
			}
			if spec.Edges < 0 {
				spec.Edges = 10 * spec.Vertices
			}
			return generate(ctx, s, args[0], spec, cmp.Or(path, "-"))
		},
	}
}

func generate(ctx context.Context, s *session, family string, spec gen.Spec, path string) error {
	table, err := gen.New(family, spec)
	if err != nil {
		return usageError{err}
	}
	return writeEdgeList(ctx, s, path, nil, formats.Options{}, func(out *formats.Output, options formats.Options) (int64, error) {
		return formats.WriteEdges(ctx, out, table, options)
	})
}

// writeEdgeList publishes at path what write writes.
func writeEdgeList(ctx context.Context, s *session, path string, inputs []string, options formats.Options,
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
	set := formats.NewOutputs(os.Stdout, inputs...)
	defer set.Discard()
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
