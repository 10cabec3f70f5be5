package command

import (
	"context"
	"errors"

	"github.com/urfave/cli/v2"

	"github.com/bmstream/bmstream/cmd/internal/flags"
	"github.com/bmstream/bmstream/cmd/internal/interrupt"
	"github.com/bmstream/bmstream/formats"
)

// readFlags say how to read an edge list.
func readFlags(o *formats.Options) []cli.Flag {
	return flags.Group("Reading the input",
		flags.Either("bipartite", &o.Bipartite, &o.OneSided, "the two endpoint columns are separate id spaces; =false confirms that they are one"),
		flags.Text("src", &o.Src, "`COLUMN` of the first endpoint, by name or position from 1"),
		flags.Text("dst", &o.Dst, "`COLUMN` of the second endpoint"),
		flags.Text("weight", &o.Weight, "`COLUMN` of the weight; none makes every weight 1"),
		flags.Text("capacity", &o.Capacity, "`COLUMN` of the edge capacity, or none"),
		flags.Text("format", &o.Format, "read as `FORMAT`: csv, tsv, text, matrix, jsonl, mtx, dimacs, metis, npy, arrow, parquet or bms (default: detected)"),
		flags.Text("header", &o.Header, "whether text starts with column names: `yes|no`"),
		flags.Text("row-labels", &o.RowLabels, "whether each row of a matrix starts with its label: `yes|no`"),
		flags.Text("delimiter", &o.Delimiter, "`CHAR` between fields, or ::, tab, space, comma, semicolon or pipe"),
		flags.Text("encoding", &o.Encoding, "`NAME` of the text's encoding: utf-8, utf-16le, utf-16be or windows-1252"),
		flags.Text("decimal-comma", &o.DecimalComma, "whether 1,5 is one and a half: `yes|no`"),
		flags.Bool("skip-bad-rows", &o.SkipBadRows, "count and skip unreadable rows instead of failing"),
	)
}

// doubt shows a warning about how an input is meant.
func (s *session) doubt(message string) {
	s.doubts.Add(1)
	s.warn(message)
}

// checkStrict ends a command that has read its inputs, if they left a doubt and the user allows none.
func (s *session) checkStrict() error {
	if s.strict && s.doubts.Load() > 0 {
		return errors.New("--strict allows no doubt about how an input is meant; settle each warning above")
	}
	return nil
}

func openFiles(ctx context.Context, inputs []string, options formats.Options) (*formats.Graph, error) {
	return interrupt.Await(ctx, func() (*formats.Graph, error) { return formats.Open(ctx, inputs, options) })
}
