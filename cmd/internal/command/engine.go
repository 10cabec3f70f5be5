package command

import (
	"context"

	"github.com/bmstream/bmstream/formats"
	"github.com/bmstream/bmstream/passes"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// An Engine decides where the run command's passes take place.
type Engine struct {
	Open  func(ctx context.Context, inputs []string, options formats.Options) (Graph, error)
	Solve func(ctx context.Context, graph Graph, problem state.Problem, options passes.Options) (*state.Result, error)
}

// A Graph is what the run command needs of a [formats.Graph].
type Graph interface {
	stream.Source
	Info() formats.Info
	Capacities(context.Context, formats.Capacities) ([]uint32, error)
	WriteMatching(context.Context, *formats.Output, []state.Match) (guarded int64, err error)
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
