package command

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"slices"
	"sync/atomic"

	"github.com/bmstream/bmstream/cmd/internal/console"
	"github.com/bmstream/bmstream/cmd/internal/flags"
	"github.com/bmstream/bmstream/cmd/internal/session"
	"github.com/bmstream/bmstream/cmd/internal/statement"
	"github.com/bmstream/bmstream/formats/certificate"
	"github.com/bmstream/bmstream/formats/report"
	"github.com/bmstream/bmstream/passes/verify"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// An audit is one use of the verify command.
type audit struct {
	statement.Statement
	matching, certificate string
}

func verifyCommand() Command {
	a := &audit{Statement: statement.New()}
	return Command{
		name: "verify", arguments: "INPUT...", summary: "check a matching and its certificate, using none of the solver's code",
		description: `Give the problem, column and --delta flags that run had. Without a certificate,
only the matching's feasibility is checked. Without a matching, the certificate must
prove that none meets the constraints.

Example:
  bmstream verify --matching pairs.csv --certificate pairs.cert --b 3 edges.arrow`,
		flags: slices.Concat(flags.Group("The answer",
			flags.Text("matching", &a.matching, "the matching `FILE` to check"),
			flags.Text("certificate", &a.certificate, "the certificate `FILE` that proves it within delta, or the problem infeasible"),
			statement.RawTextFlag(&a.Read),
		), a.Flags()),
		run: a.run,
	}
}

func (a *audit) run(ctx context.Context, s *session.Session, inputs []string) error {
	if a.matching == "" && a.certificate == "" {
		return session.Usage("name the matching to check with --matching")
	}
	options, err := a.Prepare(ctx, s, inputs)
	if err != nil {
		return err
	}
	defer a.Tables.Close()
	if err := session.MustExist(a.matching, a.certificate); err != nil {
		return err
	}
	graph, err := openFiles(ctx, inputs, options)
	if err != nil {
		return err
	}
	defer graph.Close()
	problem, err := a.Problem(ctx, graph)
	if err != nil {
		return err
	}
	claim := verify.Claim{Delta: a.Delta}
	if a.certificate != "" {
		claim.Certificate, err = s.ReadCertificate(ctx, a.certificate, func(file io.Reader) (*state.Certificate, error) {
			return certificate.Read(file, graph)
		})
		if err != nil {
			return err
		}
	}
	switch infeasible := claim.Certificate != nil && claim.Certificate.Infeasible; {
	case infeasible && a.matching != "":
		return fmt.Errorf("%w: %s claims that no matching meets the constraints; to check that, leave out --matching", verify.ErrRejected, a.certificate)
	case !infeasible && a.matching == "":
		return fmt.Errorf("%w: %s is no proof of infeasibility; name the matching to check with --matching", verify.ErrRejected, a.certificate)
	case !infeasible:
		if claim.Matching, err = graph.ReadMatching(ctx, a.matching); err != nil {
			return err
		}
	}
	if err := s.CheckStrict(); err != nil {
		return err
	}
	verdict, err := verify.Check(ctx, watchedSource{graph, s.Console}, problem, claim, s.Threads)
	if err != nil {
		return err
	}
	showVerdict(s.Console, verdict, claim.Certificate != nil)
	return nil
}

func showVerdict(c *console.Console, verdict verify.Verdict, certified bool) {
	if verdict.Infeasible {
		c.Info("Verified: no matching meets the constraints.", "verified", slog.Bool("infeasible", true))
		return
	}
	pass := report.NewPass(state.Pass{Weight: verdict.Weight, UpperBound: verdict.UpperBound, Minimize: verdict.Minimize, LowerBound: verdict.LowerBound})
	verb, boundName, bound := "weighs", "upper", verdict.UpperBound
	if verdict.Minimize {
		verb, boundName, bound = "costs", "lower", verdict.LowerBound
	}
	shownWeight, shownBound := report.Figures(verdict.Weight, bound)
	if verdict.Exact {
		shownWeight, _ = report.Figures(verdict.Weight, verdict.Weight)
	}
	text := fmt.Sprintf("Verified: the matching is feasible and %s %s", verb, shownWeight)
	values := []slog.Attr{slog.Float64("weight", verdict.Weight)}
	switch {
	case !certified:
		c.Info(text+". Without --certificate, its distance from the optimum was not checked.", "verified", values...)
		return
	case verdict.Exact:
		text += ", which is the optimum."
	case verdict.Minimize || verdict.Weight < 0:
		text += fmt.Sprintf(" (%s bound %s, %s).", boundName, shownBound, pass.Standing())
	default:
		text += fmt.Sprintf(", at least %s of the optimum (upper bound %s).", report.Percent(verdict.Ratio()), shownBound)
	}
	values = append(values, slog.Float64("upper_bound", pass.UpperBound), slog.Float64("ratio", pass.Ratio),
		slog.Bool("exact", verdict.Exact), slog.Float64("gap", pass.Gap))
	if verdict.Minimize {
		values = append(values, slog.Float64("lower_bound", *pass.LowerBound))
	}
	c.Info(text, "verified", values...)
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
