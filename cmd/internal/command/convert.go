package command

import (
	"context"
	"fmt"
	"log/slog"

	"github.com/dustin/go-humanize"

	"github.com/bmstream/bmstream/cmd/internal/flags"
	"github.com/bmstream/bmstream/cmd/internal/interrupt"
	"github.com/bmstream/bmstream/cmd/internal/session"
	"github.com/bmstream/bmstream/cmd/internal/statement"
	"github.com/bmstream/bmstream/formats"
)

func convertCommand() Command {
	var read formats.Options
	return Command{
		name: "convert", arguments: "INPUT... OUTPUT", summary: "rewrite an edge list in another format",
		description: `The output's extension picks the format: .bms, .arrow, .parquet, .csv or .tsv, and
text also .gz or .zst. A .bms file is the fastest to solve.

Example:
  bmstream convert shards/ edges.bms`,
		flags: append(statement.ReadFlags(&read), flags.Group("Costs",
			flags.Bool("minimize", &read.Minimize, "weights are costs, so keep the rows whose cost is inf"),
		)...),
		run: func(ctx context.Context, s *session.Session, args []string) error {
			if len(args) < 2 {
				return session.Usage("name at least one input, and then the output")
			}
			inputs, path := args[:len(args)-1], args[len(args)-1]
			set := s.NewOutputs(ctx, inputs...)
			defer set.Discard()
			return writeEdgeList(ctx, s, set, path, read, func(out *formats.Output, options formats.Options) (int64, error) {
				return formats.Convert(ctx, inputs, out, options)
			})
		},
	}
}

// writeEdgeList adds to set, at path, what write writes, and publishes the set.
func writeEdgeList(ctx context.Context, s *session.Session, set *formats.Outputs, path string, options formats.Options,
	write func(*formats.Output, formats.Options) (rows int64, err error),
) error {
	if err := formats.CheckEdgesName(path); err != nil {
		return session.Usage("%w", err)
	}
	options, err := s.Complete(options, "writing")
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
	rows, err := interrupt.Await(ctx, func() (int64, error) { return write(out, options) })
	if err != nil {
		return err
	}
	if err := s.CheckStrict(); err != nil {
		return err
	}
	if err := set.Publish(); err != nil {
		return err
	}
	s.Console.Info(fmt.Sprintf("Wrote %s rows to %s.", humanize.Comma(rows), path), "written", slog.Int64("rows", rows), slog.String("path", path))
	return nil
}
