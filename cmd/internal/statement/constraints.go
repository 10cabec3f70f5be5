package statement

import (
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/bmstream/bmstream/cmd/internal/flags"
	"github.com/bmstream/bmstream/cmd/internal/session"
	"github.com/bmstream/bmstream/formats"
	"github.com/bmstream/bmstream/formats/report"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

func (st *Statement) constraintFlags() []cli.Flag {
	load := flags.Whole[int64](0, stream.MaxCapacity)
	return flags.Group("Constraints",
		flags.Bool("minimize", &st.minimize, "weights are costs, and inf is no edge; with no minimum load it implies --fill most"),
		flags.New("min-load", &st.min, load, "least load `N` of every vertex; a column min in a b-file overrides it"),
		flags.New("min-load-src", &st.minSrc, load, "least load `N` of the source side (default: --min-load)"),
		flags.New("min-load-dst", &st.minDst, load, "least load `N` of the other side (default: --min-load)"),
		flags.List("fill", &st.fill, "`WHO` must have a load of exactly their b: src, dst or all; most uses edges as often as possible"),
		flags.List("forbid", &st.forbid, "`FILE` with a table of pairs that may not be used"),
		flags.List("require", &st.require, "`FILE` with a table of pairs that must be used"),
	)
}

// constraints gathers the flags. A flag for one side overrides that for both.
func (st *Statement) constraints() (formats.Constraints, error) {
	side := func(own, both int64) uint32 {
		if own < 0 {
			own = max(both, 0)
		}
		return uint32(own)
	}
	c := formats.Constraints{
		Capacities: formats.Capacities{
			Src: side(st.bSrc, st.b), Dst: side(st.bDst, st.b), File: st.bFile, SrcFile: st.bSrcFile, DstFile: st.bDstFile,
		},
		BColumns: st.bColumns, MinSrc: side(st.minSrc, st.min), MinDst: side(st.minDst, st.min),
		Minimize: st.minimize, Forbid: st.forbid, Require: st.require,
	}
	for _, fill := range st.fills() {
		switch fill {
		case "src":
			c.FillSrc = true
		case "dst":
			c.FillDst = true
		case "all":
			c.FillSrc, c.FillDst = true, true
		case "most":
			c.FillMost = true
		default:
			return c, session.Usage("--fill is %q; it must be src, dst, all or most", fill)
		}
	}
	return c, nil
}

func (st *Statement) fills() []string {
	return strings.FieldsFunc(strings.Join(st.fill, ","), func(r rune) bool { return r == ',' })
}

// Describe states a problem for people and for the reports.
func (st *Statement) Describe(graph Graph, problem state.Problem) *report.Problem {
	c := st.stated
	file := func(path string) report.File { return report.File{Path: path, Columns: st.Tables.Columns(path)} }
	pairs := func(pairs []state.Pair, paths []string) report.Pairs {
		listed := report.Pairs{Count: len(pairs)}
		for _, path := range paths {
			listed.Files = append(listed.Files, file(path))
		}
		return listed
	}
	p := &report.Problem{
		Sides:        []report.Side{{B: c.Src, MinLoad: c.MinSrc, Fill: c.FillSrc, File: file(c.File + c.SrcFile)}},
		EdgeCapacity: strconv.Itoa(int(max(problem.EdgeCapacity, 1))), FillMost: problem.FillMost || problem.Minimize && problem.Min == nil,
		Forbid: pairs(problem.Forbid, c.Forbid), Require: pairs(problem.Require, c.Require),
	}
	if graph.Vertices().TwoSided() {
		p.Sides[0].Name = "src"
		p.Sides = append(p.Sides, report.Side{Name: "dst", B: c.Dst, MinLoad: c.MinDst, Fill: c.FillDst, File: file(c.DstFile)})
	}
	if problem.EdgeCapacity == state.Unlimited {
		p.EdgeCapacity = "unlimited"
	} else if problem.EdgeCapacity == 0 && graph.Census().MaxCapacity > 0 {
		p.EdgeCapacity = "column"
	}
	return p
}
