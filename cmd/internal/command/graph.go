package command

import (
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/bmstream/bmstream/formats"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

const defaultDelta = 0.05

var errNoInput = usage("name an input: a file, a folder of shards, a glob, or - for standard input")

// readFlags say how to read an edge list.
func readFlags(o *formats.Options) []cli.Flag {
	return []cli.Flag{
		boolFlag("bipartite", &o.Bipartite, "the two endpoint columns are separate id spaces"),
		textFlag("src", &o.Src, "`COLUMN` of the first endpoint, by name or position from 1"),
		textFlag("dst", &o.Dst, "`COLUMN` of the second endpoint"),
		textFlag("weight", &o.Weight, "`COLUMN` of the weight; none makes every weight 1"),
		textFlag("capacity", &o.Capacity, "`COLUMN` of the edge capacity, or none"),
		textFlag("format", &o.Format, "read as `FORMAT`: csv, tsv, text, mtx, dimacs, metis, arrow, parquet or bms"),
		textFlag("header", &o.Header, "whether text starts with column names: `yes|no`"),
		textFlag("delimiter", &o.Delimiter, "`CHAR` between fields, or tab, space, comma, semicolon or pipe"),
		textFlag("encoding", &o.Encoding, "`NAME` of the text's encoding: utf-8, utf-16le, utf-16be or windows-1252"),
		textFlag("decimal-comma", &o.DecimalComma, "whether 1,5 is one and a half: `yes|no`"),
		boolFlag("skip-bad-rows", &o.SkipBadRows, "count and skip unreadable rows instead of failing"),
	}
}

func rawTextFlag(o *formats.Options) cli.Flag {
	return boolFlag("raw-text", &o.RawText, "no apostrophe before CSV text that a spreadsheet would run as a formula")
}

// splitColumns flattens the lists that a repeated --keep gives.
func splitColumns(lists []string) []string {
	return strings.FieldsFunc(strings.Join(lists, ","), func(r rune) bool { return r == ',' })
}

func outFlag(target *string, help string) cli.Flag {
	flag := textFlag("out", target, help)
	flag.Aliases = []string{"o"}
	return flag
}

// A statement is the problem as the flags state it, for run, verify and inspect.
type statement struct {
	read         formats.Options
	delta        float64
	exact        bool
	edgeCapacity uint32

	b, bSrc, bDst             int64 // a side's is -1 if not given
	bFile, bSrcFile, bDstFile string
}

func newStatement() statement { return statement{delta: defaultDelta, b: 1, bSrc: -1, bDst: -1} }

func (st *statement) flags() []cli.Flag {
	capacity := whole[int64](0, stream.MaxCapacity)
	return append([]cli.Flag{
		newFlag("delta", &st.delta, parseDelta, "lose at most the share `D` of the optimum; 0 loses nothing (default: 0.05)"),
		boolFlag("exact", &st.exact, "the same as --delta 0, whatever --delta is"),
		newFlag("b", &st.b, capacity, "capacity `N` of every vertex (default: 1)"),
		textFlag("b-file", &st.bFile, "`FILE` with a table vertex,b that overrides --b; b = 0 excludes a vertex"),
		newFlag("b-src", &st.bSrc, capacity, "capacity `N` of the source side (default: --b)"),
		newFlag("b-dst", &st.bDst, capacity, "capacity `N` of the other side (default: --b)"),
		textFlag("b-src-file", &st.bSrcFile, "`FILE` like --b-file, for the source side"),
		textFlag("b-dst-file", &st.bDstFile, "`FILE` like --b-file, for the other side"),
		newFlag("edge-capacity", &st.edgeCapacity, parseEdgeCapacity,
			"use an edge at most `N|unlimited` times (default: the capacity column, else 1)"),
	}, readFlags(&st.read)...)
}

// files lists all that is read for the problem. Some names may be empty.
func (st *statement) files(inputs []string) []string {
	return append([]string{st.bFile, st.bSrcFile, st.bDstFile}, inputs...)
}

// prepare makes the checks that need no pass and returns how to open the inputs.
func (st *statement) prepare(s *session, inputs []string) (formats.Options, error) {
	options, err := s.complete(st.read, "reading")
	if err != nil {
		return options, err
	}
	if st.exact {
		st.delta = 0
	}
	if len(inputs) == 0 {
		return options, errNoInput
	}
	// Where no id is in both columns, --bipartite goes without saying.
	options.Bipartite = options.Bipartite || st.namesSides()
	if err := st.checkBFile(options.Bipartite); err != nil {
		return options, err
	}
	if st.edgeCapacity != 0 {
		if options.Capacity != "" && options.Capacity != "none" {
			s.warn("--edge-capacity overrides the column that --capacity names")
		}
		options.Capacity = "none"
	}
	return options, mustExist(st.files(nil)...)
}

// mustExist finds a misspelt name before a long pass does.
func mustExist(paths ...string) error {
	for _, path := range paths {
		if _, err := os.Stat(path); os.IsNotExist(err) && path != "" && path != "-" && !strings.ContainsAny(path, "*?[") {
			return fmt.Errorf("%s: %w", path, os.ErrNotExist)
		}
	}
	return nil
}

func (st *statement) namesSides() bool {
	return st.bSrc >= 0 || st.bDst >= 0 || st.bSrcFile != "" || st.bDstFile != ""
}

func (st *statement) checkBFile(twoSided bool) error {
	if twoSided && st.bFile != "" {
		return usage("the graph is two-sided, so --b-file is ambiguous; use --b-src-file and --b-dst-file")
	}
	return nil
}

// checkSides refuses to guess what an id in both columns stands for. Numbers of
// which none comes twice may keep to their columns by chance.
func (st *statement) checkSides(graph Graph) error {
	vertices := graph.Vertices()
	if st.namesSides() && !st.read.Bipartite && !graph.Info().TwoSided {
		if vertices.Integers(stream.Src) && vertices.Integers(stream.Dst) && int64(vertices.Len()) >= 2*graph.Census().Rows {
			return usage("--b-src, --b-dst and their files need --bipartite")
		}
		for v := uint32(vertices.Len()); v > 0 && vertices.Side(v-1) == stream.Dst; v-- {
			if _, found := vertices.Lookup(stream.Src, vertices.ID(v-1)); found {
				return usage("the id %q is in both columns, so --b-src, --b-dst and their files need --bipartite", vertices.ID(v-1))
			}
		}
	}
	return st.checkBFile(vertices.TwoSided())
}

// problem reads the capacities of an open graph.
func (st *statement) problem(ctx context.Context, graph Graph) (state.Problem, error) {
	if err := st.checkSides(graph); err != nil {
		return state.Problem{}, err
	}
	side := func(b int64) uint32 {
		if b < 0 {
			b = st.b
		}
		return uint32(b)
	}
	b, err := graph.Capacities(ctx, formats.Capacities{
		Src: side(st.bSrc), Dst: side(st.bDst), File: st.bFile, SrcFile: st.bSrcFile, DstFile: st.bDstFile,
	})
	return state.Problem{B: b, EdgeCapacity: st.edgeCapacity}, err
}

func openFiles(ctx context.Context, inputs []string, options formats.Options) (*formats.Graph, error) {
	return await(ctx, func() (*formats.Graph, error) { return formats.Open(ctx, inputs, options) })
}

// readCertificate hands the file at path to read, and names it in any error.
func readCertificate(path string, read func(*os.File) (*state.Certificate, error)) (*state.Certificate, error) {
	file := os.Stdin
	if path != "-" {
		var err error
		if file, err = os.Open(path); err != nil {
			return nil, err
		}
		defer file.Close()
	}
	certificate, err := read(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return certificate, nil
}
