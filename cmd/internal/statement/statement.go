// Package statement turns the flags that state a problem into a [state.Problem]. Run,
// verify and inspect share it, so the same flags always mean the same problem. It reads
// the b-files and lists of pairs, and makes no pass over the edges.
package statement

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/bmstream/bmstream/cmd/internal/flags"
	"github.com/bmstream/bmstream/cmd/internal/interrupt"
	"github.com/bmstream/bmstream/cmd/internal/session"
	"github.com/bmstream/bmstream/formats"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

const defaultDelta = 0.05

// A Statement is the problem as the flags state it, for run, verify and inspect.
type Statement struct {
	Read         formats.Options
	Delta        float64
	exact        bool
	edgeCapacity uint32

	b, bSrc, bDst             int64 // a side's is -1 if not given
	bFile, bSrcFile, bDstFile string
	bColumns                  []string

	minimize              bool
	min, minSrc, minDst   int64 // -1 if not given
	fill, forbid, require []string

	// These are set by Prepare.
	stated formats.Constraints
	Tables *formats.ConstraintTables
}

// A Graph is an opened input.
type Graph interface {
	stream.Source
	Info() formats.Info
}

// New returns the statement of a command line without flags.
func New() Statement {
	return Statement{Delta: defaultDelta, b: 1, bSrc: -1, bDst: -1, min: -1, minSrc: -1, minDst: -1}
}

// Flags returns those of the problem and of reading its input.
func (st *Statement) Flags() []cli.Flag {
	capacity := flags.Whole[int64](0, stream.MaxCapacity)
	return slices.Concat(flags.Group("The problem",
		flags.New("delta", &st.Delta, parseDelta, "lose at most the share `D` of the optimum; 0 loses nothing (default: 0.05)"),
		flags.Bool("exact", &st.exact, "the same as --delta 0, whatever --delta is"),
		flags.New("b", &st.b, capacity, "capacity `N` of every vertex (default: 1)"),
		flags.Text("b-file", &st.bFile, "`FILE` with a table vertex,b that overrides --b; b = 0 excludes a vertex"),
		flags.New("b-src", &st.bSrc, capacity, "capacity `N` of the source side (default: --b)"),
		flags.New("b-dst", &st.bDst, capacity, "capacity `N` of the other side (default: --b)"),
		flags.Text("b-src-file", &st.bSrcFile, "`FILE` like --b-file, for the source side"),
		flags.Text("b-dst-file", &st.bDstFile, "`FILE` like --b-file, for the other side"),
		flags.List("b-column", &st.bColumns, "`COLUMN` of a b-file that holds b (default: b, max or the like, else the second)"),
		flags.New("edge-capacity", &st.edgeCapacity, parseEdgeCapacity,
			"use an edge at most `N|unlimited` times (default: the capacity column, else 1)"),
	), st.constraintFlags(), ReadFlags(&st.Read))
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

// Files lists all that is read for the problem. Some names may be empty.
func (st *Statement) Files(inputs []string) []string {
	return slices.Concat([]string{st.bFile, st.bSrcFile, st.bDstFile}, st.forbid, st.require, inputs)
}

// Prepare makes the checks that need no pass and returns how to open the inputs.
// If it succeeds, the caller must close st.Tables.
func (st *Statement) Prepare(ctx context.Context, s *session.Session, inputs []string) (formats.Options, error) {
	options, err := s.Complete(st.Read, "reading")
	if err != nil {
		return options, err
	}
	if st.exact {
		st.Delta = 0
	}
	if len(inputs) == 0 {
		return options, session.Usage("name an input: a file, a folder of shards, a glob, or - for standard input")
	}
	if files := st.Files(inputs); slices.Contains(st.Files(nil), "-") && slices.Contains(files[slices.Index(files, "-")+1:], "-") {
		return options, session.Usage("only one of the input, the b-files and the lists of pairs can be standard input")
	}
	if st.stated, err = st.constraints(); err != nil {
		return options, err
	}
	// Where no id is in both columns, --bipartite goes without saying.
	options.Bipartite = options.Bipartite || st.sidedFlags() != ""
	if err := st.checkBFile(options.Bipartite); err != nil {
		return options, err
	}
	if st.edgeCapacity != 0 {
		if options.Capacity != "" && options.Capacity != "none" {
			s.Warn("--edge-capacity overrides the column that --capacity names")
		}
		options.Capacity = "none"
	}
	if err := session.MustExist(st.Files(nil)...); err != nil {
		return options, err
	}
	needed := options // A copy, as an interrupted Open goes on.
	if st.Tables, err = interrupt.Await(ctx, func() (*formats.ConstraintTables, error) { return st.stated.Open(ctx, &needed) }); err != nil {
		return options, err
	}
	return needed, nil
}

// Exact reports whether the flags ask for the optimum itself.
func (st *Statement) Exact() bool { return st.exact || st.Delta == 0 }

// Forbids reports whether there is a list of forbidden pairs.
func (st *Statement) Forbids() bool { return len(st.forbid) > 0 }

// sidedFlags names the flags in use that speak of one side of two, or is empty.
func (st *Statement) sidedFlags() string {
	switch {
	case st.bSrc >= 0 || st.bDst >= 0 || st.bSrcFile != "" || st.bDstFile != "":
		return "--b-src, --b-dst and their files"
	case st.minSrc >= 0 || st.minDst >= 0:
		return "--min-load-src and --min-load-dst"
	case slices.Contains(st.fills(), "src") || slices.Contains(st.fills(), "dst"):
		return "--fill src and --fill dst"
	}
	return ""
}

func (st *Statement) checkBFile(twoSided bool) error {
	if twoSided && st.bFile != "" {
		return session.Usage("the graph is two-sided, so --b-file is ambiguous; use --b-src-file and --b-dst-file")
	}
	return nil
}

// checkSides refuses to guess what an id in both columns stands for. Numbers of
// which none comes twice may keep to their columns by chance.
func (st *Statement) checkSides(graph Graph) error {
	vertices := graph.Vertices()
	if sided := st.sidedFlags(); sided != "" && !st.Read.Bipartite && !graph.Info().TwoSided {
		if vertices.Integers(stream.Src) && vertices.Integers(stream.Dst) && int64(vertices.Len()) >= 2*graph.Census().Rows {
			return session.Usage("%s need --bipartite", sided)
		}
		for v := uint32(vertices.Len()); v > 0 && vertices.Side(v-1) == stream.Dst; v-- {
			if _, found := vertices.Lookup(stream.Src, vertices.ID(v-1)); found {
				return session.Usage("the id %q is in both columns, so %s need --bipartite", vertices.ID(v-1), sided)
			}
		}
	}
	return st.checkBFile(vertices.TwoSided())
}

// Problem reads the b-files and the lists of pairs for an open graph.
func (st *Statement) Problem(ctx context.Context, graph Graph) (state.Problem, error) {
	if err := st.checkSides(graph); err != nil {
		return state.Problem{}, err
	}
	problem, err := interrupt.Await(ctx, func() (state.Problem, error) { return st.Tables.Problem(ctx, graph.Vertices(), graph.Info()) })
	problem.EdgeCapacity = st.edgeCapacity
	if problem.Minimize && problem.Min == nil && max(st.min, st.minSrc, st.minDst) == 0 {
		problem.Min = make([]uint32, len(problem.B)) // A minimum of 0 is one too, so --fill most is not implied.
	}
	return problem, err
}
