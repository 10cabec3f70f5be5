package command

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/bmstream/bmstream/cmd/internal/flags"
	"github.com/bmstream/bmstream/formats"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

const defaultDelta = 0.05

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
	capacity := flags.Whole[int64](0, stream.MaxCapacity)
	return append(flags.Group("The problem",
		flags.New("delta", &st.delta, parseDelta, "lose at most the share `D` of the optimum; 0 loses nothing (default: 0.05)"),
		flags.Bool("exact", &st.exact, "the same as --delta 0, whatever --delta is"),
		flags.New("b", &st.b, capacity, "capacity `N` of every vertex (default: 1)"),
		flags.Text("b-file", &st.bFile, "`FILE` with a table vertex,b that overrides --b; b = 0 excludes a vertex"),
		flags.New("b-src", &st.bSrc, capacity, "capacity `N` of the source side (default: --b)"),
		flags.New("b-dst", &st.bDst, capacity, "capacity `N` of the other side (default: --b)"),
		flags.Text("b-src-file", &st.bSrcFile, "`FILE` like --b-file, for the source side"),
		flags.Text("b-dst-file", &st.bDstFile, "`FILE` like --b-file, for the other side"),
		flags.New("edge-capacity", &st.edgeCapacity, parseEdgeCapacity,
			"use an edge at most `N|unlimited` times (default: the capacity column, else 1)"),
	), readFlags(&st.read)...)
}

func parseDelta(text string) (float64, error) {
	delta, err := strconv.ParseFloat(text, 64)
	if err != nil || !(delta >= 0 && delta < 1) {
		return 0, errors.New("it must be 0, or a number above 0 and below 1, such as 0.05")
	}
	return math.Abs(delta), nil
}

func parseEdgeCapacity(text string) (uint32, error) {
	if strings.EqualFold(text, "unlimited") {
		return state.Unlimited, nil
	}
	capacity, err := flags.Whole[uint32](1, stream.MaxCapacity)(text)
	if err != nil {
		return 0, fmt.Errorf("%w, or unlimited", err)
	}
	return capacity, nil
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
		return options, usage("name an input: a file, a folder of shards, a glob, or - for standard input")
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
