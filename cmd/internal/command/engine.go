package command

import (
	"context"
	"flag"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/bmstream/bmstream/cmd/internal/flags"
	"github.com/bmstream/bmstream/cmd/internal/interrupt"
	"github.com/bmstream/bmstream/cmd/internal/session"
	"github.com/bmstream/bmstream/cmd/internal/statement"
	"github.com/bmstream/bmstream/formats"
	"github.com/bmstream/bmstream/passes"
	"github.com/bmstream/bmstream/state"
)

// An Engine decides where the run command's passes take place.
type Engine struct {
	Open  func(ctx context.Context, inputs []string, options formats.Options) (Graph, error)
	Solve func(ctx context.Context, graph Graph, problem state.Problem, options passes.Options) (*state.Result, error)
}

// A Graph is what the run command needs of a [formats.Graph].
type Graph interface {
	statement.Graph
	NeedsClosingPass() bool
	FindRows(context.Context, []state.Match) (formats.Rows, error)
	WriteRows(context.Context, *formats.Output, []state.Match, formats.Rows) (guarded int64, err error)
	WritePrices(ctx context.Context, out *formats.Output, b []uint32, result *state.Result) (guarded int64, err error)
	WriteFractional(context.Context, *formats.Output, []state.Share) (guarded int64, err error)
	Close() error
}

// Local runs every pass on this machine.
func Local() Engine {
	return Engine{
		Open: func(ctx context.Context, inputs []string, options formats.Options) (Graph, error) {
			return openFiles(ctx, inputs, options)
		},
		Solve: func(ctx context.Context, graph Graph, problem state.Problem, options passes.Options) (*state.Result, error) {
			return passes.Solve(ctx, graph, problem, options)
		},
	}
}

// Adapt returns the command as another program offers it. Each flag of set is added,
// or takes the place of the flag of its name, and is left out of the help if it
// has no usage. An error of check, which runs after parsing, is wrong usage.
func (c Command) Adapt(description string, set *flag.FlagSet, check func() error) Command {
	var added []cli.Flag
	set.VisitAll(func(f *flag.Flag) {
		c.flags = slices.DeleteFunc(c.flags, func(own cli.Flag) bool { return own.Names()[0] == f.Name })
		added = append(added, flags.Adopt(f))
	})
	run := c.run
	c.description, c.flags = description, append(flags.Group("This program", added...), c.flags...)
	c.run = func(ctx context.Context, s *session.Session, args []string) error {
		if err := check(); err != nil {
			return session.Usage("%w", err)
		}
		return run(ctx, s, args)
	}
	return c
}

func openFiles(ctx context.Context, inputs []string, options formats.Options) (*formats.Graph, error) {
	return interrupt.Await(ctx, func() (*formats.Graph, error) { return formats.Open(ctx, inputs, options) })
}
