package command

import (
	"context"
	"log/slog"
	"os"
	"path/filepath"

	"github.com/bmstream/bmstream/bench/gen"
	"github.com/bmstream/bmstream/cmd/internal/session"
	"github.com/bmstream/bmstream/cmd/internal/statement"
)

func demoCommand(engine Engine) Command {
	return Command{
		name: "demo", summary: "generate a graph, solve it and verify the answer",
		description: "Takes a few seconds, in a temporary folder that is removed afterwards.",
		run: func(ctx context.Context, s *session.Session, args []string) error {
			if len(args) > 0 {
				return session.Usage("demo takes no arguments")
			}
			return demo(ctx, s, engine)
		},
	}
}

func demo(ctx context.Context, s *session.Session, engine Engine) error {
	folder, err := os.MkdirTemp(s.TempDir, "bmstream-demo-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	edges := filepath.Join(folder, "edges.arrow")
	matching, certificate := filepath.Join(folder, "pairs.csv"), filepath.Join(folder, "pairs.cert")
	show := func(command string) { s.Console.Info("$ bmstream "+command, "step", slog.String("command", command)) }

	show("gen rmat --vertices 100000 --edges 2000000 --out edges.arrow")
	if err := (generation{family: "rmat", spec: gen.Spec{Vertices: 100_000, Edges: 2_000_000}, path: edges}).run(ctx, s); err != nil {
		return err
	}
	show("run --delta 0.05 edges.arrow --out pairs.csv --certificate pairs.cert")
	j := newJob(engine)
	j.paths = outputPaths{matching: matching, certificate: certificate}
	if err := j.run(ctx, s, []string{edges}); err != nil {
		return err
	}
	show("verify --matching pairs.csv --certificate pairs.cert edges.arrow")
	return (&audit{statement.New(), matching, certificate}).run(ctx, s, []string{edges})
}
