package command

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"slices"
	"sync/atomic"

	"github.com/bmstream/bmstream/cmd/internal/console"
	"github.com/bmstream/bmstream/cmd/internal/flags"
	"github.com/bmstream/bmstream/formats/certificate"
	"github.com/bmstream/bmstream/formats/report"
	"github.com/bmstream/bmstream/passes/verify"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// An audit is one use of the verify command.
type audit struct {
	statement
	matching, certificate string
}

func verifyCommand() Command {
	a := &audit{statement: newStatement()}
	return Command{
		name: "verify", arguments: "INPUT...", summary: "check a matching and its certificate, using none of the solver's code",
		description: `Give the problem, column and --delta flags that run had. Without a certificate,
only the matching's feasibility is checked.

Example:
  bmstream verify --matching pairs.csv --certificate pairs.cert --b 3 edges.arrow`,
		flags: slices.Concat(flags.Group("The answer",
			flags.Text("matching", &a.matching, "the matching `FILE` to check (required)"),
			flags.Text("certificate", &a.certificate, "the certificate `FILE` that proves it within delta"),
			rawTextFlag(&a.read),
		), a.flags()),
		run: a.run,
	}
}

func (a *audit) run(ctx context.Context, s *session, inputs []string) error {
	if a.matching == "" {
		return usage("name the matching to check with --matching")
	}
	options, err := a.prepare(s, inputs)
	if err != nil {
		return err
	}
	if err := mustExist(a.matching, a.certificate); err != nil {
		return err
	}
	graph, err := openFiles(ctx, inputs, options)
	if err != nil {
		return err
	}
	defer graph.Close()
	problem, err := a.problem(ctx, graph)
	if err != nil {
		return err
	}
	claim := verify.Claim{Delta: a.delta}
	if a.certificate != "" {
		claim.Certificate, err = readCertificate(a.certificate, func(file *os.File) (*state.Certificate, error) {
			return certificate.Read(file, graph)
		})
		if err != nil {
			return err
		}
	}
	if claim.Matching, err = graph.ReadMatching(ctx, a.matching); err != nil {
		return err
	}
	verdict, err := verify.Check(ctx, watchedSource{graph, s.console}, problem, claim, s.threads)
	if err != nil {
		return err
	}
	shownWeight, shownBound := report.Figures(verdict.Weight, verdict.UpperBound)
	if verdict.Exact {
		shownWeight, _ = report.Figures(verdict.Weight, verdict.Weight)
	}
	text := "Verified: the matching is feasible and weighs " + shownWeight
	weight := slog.Float64("weight", verdict.Weight)
	if claim.Certificate == nil {
		s.console.Info(text+". Without --certificate, its distance from the optimum was not checked.", "verified", weight)
		return nil
	}
	share := fmt.Sprintf("at least %s of the optimum (upper bound %s)", report.Percent(verdict.Ratio()), shownBound)
	if verdict.Exact {
		share = "which is the optimum"
	}
	s.console.Info(text+", "+share+".", "verified", weight,
		slog.Float64("upper_bound", verdict.UpperBound), slog.Float64("ratio", verdict.Ratio()), slog.Bool("exact", verdict.Exact))
	return nil
}

// A watchedSource shows the progress of its scans.
type watchedSource struct {
	stream.Source
	console *console.Console
}

func (w watchedSource) Scan(ctx context.Context, workers int, visit func(int, *stream.Block) error) error {
	var done atomic.Int64
	total := w.Census().Usable()
	return w.Source.Scan(ctx, workers, func(worker int, block *stream.Block) error {
		w.console.Rows("verifying", done.Add(int64(len(block.U))), total)
		return visit(worker, block)
	})
}
