package statement

import (
	"github.com/urfave/cli/v2"

	"github.com/bmstream/bmstream/cmd/internal/flags"
	"github.com/bmstream/bmstream/formats"
)

// ReadFlags say how to read an edge list.
func ReadFlags(o *formats.Options) []cli.Flag {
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

// RawTextFlag says how text cells are written, and so how they are read back.
func RawTextFlag(o *formats.Options) cli.Flag {
	return flags.Bool("raw-text", &o.RawText, "no apostrophe before CSV text that a spreadsheet would run as a formula")
}
