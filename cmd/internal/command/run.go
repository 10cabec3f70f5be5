package command

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/bmstream/bmstream/cmd/internal/budget"
	"github.com/bmstream/bmstream/cmd/internal/flags"
	"github.com/bmstream/bmstream/cmd/internal/session"
	"github.com/bmstream/bmstream/cmd/internal/statement"
	"github.com/bmstream/bmstream/formats"
	"github.com/bmstream/bmstream/formats/certificate"
	"github.com/bmstream/bmstream/formats/report"
	"github.com/bmstream/bmstream/passes"
	"github.com/bmstream/bmstream/state"
)

// A job is one use of the run command.
type job struct {
	statement.Statement
	engine Engine
	paths  outputPaths

	method    passes.Method
	seed      uint64
	maxPasses int
	timeLimit time.Duration
	memory    int64

	warmStart, checkpointDir string

	*session.Session
	opening time.Duration // how long it took to open the inputs
}

func newJob(engine Engine) *job {
	return &job{Statement: statement.New(), engine: engine, method: passes.WorkingSet}
}

// Run returns the command that solves a problem on engine.
func Run(engine Engine) Command {
	j := newJob(engine)
	return Command{
		name: "run", arguments: "INPUT...", summary: "find a b-matching and prove it within delta of the optimum",
		description: `Examples:
  bmstream run edges.csv > pairs.csv
  bmstream run scores.csv --bipartite --b-src 5 --b-dst 3 --exact -o assigned.parquet
  bmstream run costs.csv --bipartite --minimize --fill src --forbid conflicts.csv -o assigned.csv
  bmstream run shards/ -o pairs.csv --certificate pairs.cert --report run.html --time-limit 2h

An input is a file, a folder of shards, a Delta table, a glob, or - for standard input.
Any input or output may be in s3://.`,
		flags: slices.Concat(j.Statement.Flags(), j.paths.flags(&j.Read), flags.Group("Budgets",
			flags.New("time-limit", &j.timeLimit, flags.Duration, "end within `TIME`, such as 45m, with the best answer so far"),
			flags.New("max-passes", &j.maxPasses, flags.Whole(1, math.MaxInt32), "read the edges at most `N` times"),
			flags.New("memory", &j.memory, flags.Size, "stay under `SIZE`, such as 4GB (default: what the machine or cgroup allows)"),
		), flags.Group("Solving",
			flags.New("method", &j.method, flags.OneOf(passes.WorkingSet, passes.Paper, passes.Greedy),
				"solve by `METHOD`: working-set, paper or greedy (default: working-set)"),
			flags.New("seed", &j.seed, flags.Seed, "break ties by the number `N` (default: 0)"),
			flags.Text("checkpoint", &j.checkpointDir, "save to `DIR` after each pass, so that the same command resumes"),
			flags.Text("warm-start", &j.warmStart, "start from the certificate `FILE` of a similar graph"),
		)),
		run: j.run,
	}
}

func (j *job) run(ctx context.Context, s *session.Session, inputs []string) error {
	j.Session = s
	// Each --keep may name several columns.
	j.Read.Keep = strings.FieldsFunc(strings.Join(j.Read.Keep, ","), func(r rune) bool { return r == ',' })
	if err := j.checkFlags(); err != nil {
		return err
	}
	options, err := j.Prepare(ctx, s, inputs)
	if err != nil {
		return err
	}
	defer j.Tables.Close()
	if j.method != passes.WorkingSet && (options.AnyWeight || j.Forbids()) {
		return session.Usage("--method %s cannot meet constraints: --minimize, minimum loads, --fill, --forbid and --require need the default method", j.method)
	}
	out, err := j.paths.create(j.NewOutputs(ctx, j.Files(inputs)...))
	if err != nil {
		return err
	}
	defer out.Discard()
	if err := j.prepareCheckpoints(ctx); err != nil {
		return err
	}
	j.memory = budget.Limit(j.memory)

	graph, err := j.open(ctx, inputs, options)
	if errors.Is(err, errOutOfTime) {
		return j.publishNothing(ctx, inputs, options)
	}
	if err != nil {
		return err
	}
	defer graph.Close()
	problem, err := j.Problem(ctx, graph)
	if err != nil {
		return err
	}
	if err := s.CheckStrict(); err != nil {
		return err
	}
	result, err := j.solve(ctx, graph, problem)
	if err != nil {
		return err
	}
	if err := j.publish(ctx, out, graph, graph.Info(), problem, result); err != nil {
		return err
	}
	j.removeCheckpoint(ctx)
	return nil
}

// checkFlags looks for flags that do not go together.
func (j *job) checkFlags() error {
	if j.paths.fractional != "" && j.method != passes.Paper {
		return session.Usage("--fractional needs --method paper")
	}
	if j.Exact() && j.method != passes.WorkingSet {
		return session.Usage("--method %s cannot find the exact optimum", j.method)
	}
	if j.maxPasses == 1 && len(j.Read.Keep) > 0 {
		return session.Usage("--keep takes a pass of its own, so --max-passes 1 leaves none for solving")
	}
	if j.method != passes.WorkingSet && j.checkpointDir+j.warmStart != "" {
		j.Warn(fmt.Sprintf("--checkpoint and --warm-start have no effect with --method %s", j.method))
		j.checkpointDir, j.warmStart = "", ""
	}
	return j.paths.check()
}

// deadline is when to stop working, which leaves a twentieth of the time limit
// for writing. It is zero if there is no limit.
func (j *job) deadline() time.Time {
	if j.timeLimit == 0 {
		return time.Time{}
	}
	return j.Start.Add(j.timeLimit - j.timeLimit/20)
}

var errOutOfTime = errors.New("the time ran out before the input was read")

func (j *job) open(ctx context.Context, inputs []string, options formats.Options) (Graph, error) {
	if j.timeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, j.deadline())
		defer cancel()
	}
	graph, err := j.engine.Open(ctx, inputs, options)
	j.opening = time.Since(j.Start)
	if errors.Is(err, context.DeadlineExceeded) && ctx.Err() != nil {
		return nil, errOutOfTime
	}
	return graph, err
}

func (j *job) solve(ctx context.Context, graph Graph, problem state.Problem) (*state.Result, error) {
	var ratio string
	options := passes.Options{
		Reclaim: budget.Reclaim,
		Delta:   j.Delta, Exact: j.Exact(), Method: j.method, Threads: j.Threads, Seed: j.seed, MaxPasses: j.maxPasses, Deadline: j.deadline(),
		OnRows: func(pass int, done, total int64) {
			j.Console.Rows(fmt.Sprintf("pass %d%s", pass, ratio), done, total)
		},
		OnPass: func(pass state.Pass) {
			shown := report.NewPass(j.timed(pass))
			ratio = ", " + shown.Standing()
			j.Console.Pass(shown)
		},
	}
	// The pass that fetches the kept columns comes out of the same budgets.
	if len(j.Read.Keep) > 0 {
		options.MaxPasses = max(j.maxPasses-1, 0)
	}
	if j.timeLimit > 0 {
		options.Deadline = options.Deadline.Add(-j.closingTime(graph))
	}
	if j.maxPasses > 0 && options.MaxPasses <= graph.Census().Passes {
		j.Warn("opening the input took a pass, so --max-passes leaves none for solving; a .bms file opens without one")
	}
	var err error
	if options.Memory, err = budget.ForSolver(j.memory, graph, problem); err != nil {
		return nil, err
	}
	if options.WarmStart, err = j.readWarmStart(ctx, graph); err != nil {
		return nil, err
	}
	solve := j.engine.Solve
	if j.checkpointDir != "" {
		solve = j.solveWithCheckpoints
	}
	result, err := solve(ctx, graph, problem, options)
	if err != nil {
		return nil, err
	}
	for i, pass := range result.History {
		result.History[i] = j.timed(pass)
	}
	return result, nil
}

// timed gives its time to the pass that opened the inputs, which the solver
// counts but did not see.
func (j *job) timed(pass state.Pass) state.Pass {
	if pass.Kind == "index" && pass.Number == 1 {
		pass.Scan = j.opening
	}
	return pass
}

func (j *job) readWarmStart(ctx context.Context, graph Graph) (*state.Certificate, error) {
	if j.warmStart == "" {
		return nil, nil
	}
	prices, err := j.ReadCertificate(ctx, j.warmStart, func(file io.Reader) (*state.Certificate, error) {
		return certificate.ReadSimilar(file, graph.Vertices())
	})
	// A nightly job has no certificate on its first night.
	if errors.Is(err, fs.ErrNotExist) {
		j.Warn(j.warmStart + " does not exist, so this is a cold start")
		return nil, nil
	}
	if err == nil && prices.Infeasible {
		j.Warn(j.warmStart + " proves a problem infeasible and has no prices to start from, so this is a cold start")
		return nil, nil
	}
	return prices, err
}
