package command

import (
	"cmp"
	"context"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/bmstream/bmstream/cmd/internal/flags"
	"github.com/bmstream/bmstream/cmd/internal/machine"
	"github.com/bmstream/bmstream/cmd/internal/session"
	"github.com/bmstream/bmstream/cmd/internal/statement"
	"github.com/bmstream/bmstream/formats"
	"github.com/bmstream/bmstream/formats/certificate"
	"github.com/bmstream/bmstream/formats/report"
	"github.com/bmstream/bmstream/state"
)

// outputPaths names the files that a run writes. All may be empty.
type outputPaths struct {
	matching, certificate, prices, fractional string
	reports                                   []string
}

func (p *outputPaths) flags(read *formats.Options) []cli.Flag {
	return flags.Group("Outputs",
		outFlag(&p.matching, "write the matching to `FILE`: .csv, .tsv, .arrow or .parquet; text also .gz or .zst (default: CSV on standard output)"),
		flags.List("keep", &read.Keep, "carry the input's `COLUMN,...` into the matching; costs a pass"),
		statement.RawTextFlag(read),
		flags.Text("certificate", &p.certificate, "write the proof of the bound to `FILE`, for verify and --warm-start"),
		flags.Text("prices", &p.prices, "write to `FILE` what one more unit of each vertex's capacity is worth"),
		flags.Text("fractional", &p.fractional, "write the solution before rounding to `FILE`, with --method paper"),
		flags.List("report", &p.reports, "describe the run in `FILE`: .json or .html"),
	)
}

func outFlag(target *string, help string) cli.Flag {
	return flags.Alias(flags.Text("out", target, help), "output", "o")
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

func (p *outputPaths) check() error {
	p.matching = cmp.Or(p.matching, "-")
	for _, path := range []string{p.matching, p.prices, p.fractional} {
		if err := formats.CheckResultName(path); path != "" && err != nil {
			return session.Usage("%w", err)
		}
	}
	for _, path := range p.reports {
		if !slices.Contains([]string{".json", ".html", ".htm"}, extension(path)) {
			return session.Usage("the name of a report must end in .json or .html, which %s does not", path)
		}
	}
	all := []string{p.matching, p.certificate, p.prices, p.fractional}
	if first := slices.Index(all, "-"); first >= 0 && slices.Contains(all[first+1:], "-") {
		return session.Usage("only one output can go to standard output, and without --out the matching does")
	}
	return nil
}

// outputs holds the files of a run, or nil for those that were not asked for.
type outputs struct {
	*formats.Outputs
	matching, certificate, prices, fractional *formats.Output
	reports                                   []*formats.Output
}

// create starts every file, so that one that cannot be written is found early.
func (p *outputPaths) create(set *formats.Outputs) (*outputs, error) {
	out := &outputs{Outputs: set}
	var err error
	create := func(path string) (file *formats.Output) {
		if path != "" && err == nil {
			file, err = out.Create(path)
		}
		return file
	}
	out.matching, out.certificate = create(p.matching), create(p.certificate)
	out.prices, out.fractional = create(p.prices), create(p.fractional)
	for _, path := range p.reports {
		out.reports = append(out.reports, create(path))
	}
	if err != nil {
		out.Discard()
		return nil, err
	}
	return out, nil
}

// publish writes all outputs, lets them appear together and shows the summary.
func (j *job) publish(ctx context.Context, out *outputs, graph Graph, info formats.Info, problem state.Problem, result *state.Result) error {
	if result.NoMatching {
		out.withoutMatching(result)
	}
	guarded, err := j.writeResults(ctx, out, graph, problem.B, result)
	if err != nil {
		return err
	}
	r := report.New(graph, problem.B, result)
	if info.Format != "" {
		r.Problem = j.Describe(graph, problem)
	}
	r.Version, r.Delta, r.Method, r.Seed = version(), j.Delta, string(j.method), j.seed
	r.Started, r.Command = j.Start.Truncate(time.Second), j.CommandLine
	r.Inputs, r.Format, r.Columns = info.Files, info.Format, columnsOf(info)
	r.GuardedCells, r.Warnings = guarded, append(r.Warnings, j.WarningsSoFar()...)
	r.Seconds, r.PeakMemoryBytes = time.Since(j.Start).Seconds(), machine.PeakMemory()
	for _, file := range out.reports {
		write := r.WriteHTML
		if extension(file.Path()) == ".json" {
			write = r.WriteJSON
		}
		if err := write(file); err != nil {
			return err
		}
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := out.Publish(); err != nil {
		return err
	}
	j.Console.Summary(r)
	switch {
	case result.Stop == state.StopInfeasible:
		return errInfeasible
	case !result.Certified:
		return errNotCertified
	}
	return nil
}

// withoutMatching leaves out the outputs that describe a matching, so that older files stay as they are.
func (out *outputs) withoutMatching(result *state.Result) {
	dropped := []**formats.Output{&out.matching, &out.prices, &out.fractional}
	if result.Certificate == nil {
		dropped = append(dropped, &out.certificate)
	}
	for _, file := range dropped {
		if *file != nil {
			(*file).Discard()
			*file = nil
		}
	}
}

// publishNothing writes the empty matching, which is all that can be said of
// a graph that was not read to its end. Under constraints it writes none.
func (j *job) publishNothing(ctx context.Context, inputs []string, options formats.Options) error {
	if options.AnyWeight {
		j.Warn(errOutOfTime.Error() + ", so there is no matching and no certificate")
	} else {
		j.Warn(errOutOfTime.Error() + ", so the matching is empty and there is no certificate")
	}
	j.paths.certificate = ""
	out, err := j.paths.create(j.NewOutputs(ctx, j.Files(inputs)...))
	if err != nil {
		return err
	}
	defer out.Discard()
	header := strings.Join(append([]string{"first end", "second end"}, options.Keep...), "\t") + "\n"
	empty, err := formats.Open(ctx, []string{"-"}, formats.Options{
		Stdin: strings.NewReader(header), Format: "tsv", Header: "yes", Src: "1", Dst: "2",
		Keep: options.Keep, Bipartite: options.Bipartite, RawText: options.RawText, TempDir: options.TempDir,
	})
	if err != nil {
		return err
	}
	defer empty.Close()
	result := &state.Result{
		UpperBound: math.Inf(1), Certificate: &state.Certificate{}, Stop: state.StopTimeLimit,
		Minimize: options.Minimize, LowerBound: math.Inf(-1), NoMatching: options.AnyWeight,
	}
	return j.publish(ctx, out, empty, formats.Info{Files: inputs}, state.Problem{}, result)
}

func columnsOf(info formats.Info) report.Columns {
	return report.Columns{Src: info.Src, Dst: info.Dst, Weight: info.Weight, Capacity: info.Capacity}
}

// writeResults returns how many cells were guarded against spreadsheets.
func (j *job) writeResults(ctx context.Context, out *outputs, graph Graph, b []uint32, result *state.Result) (guarded int64, err error) {
	j.Console.Clear()
	if out.matching != nil {
		if guarded, err = j.writeMatching(ctx, out.matching, graph, result); err != nil {
			return 0, err
		}
	}
	var inPrices, inFractional int64
	if out.prices != nil {
		inPrices, err = graph.WritePrices(ctx, out.prices, b, result)
	}
	if out.fractional != nil && err == nil {
		inFractional, err = graph.WriteFractional(ctx, out.fractional, result.Fractional)
	}
	if out.certificate != nil && err == nil {
		err = certificate.Write(out.certificate, graph.Vertices(), result.Certificate)
	}
	return guarded + inPrices + inFractional, err
}
