package main

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/x/beamx"

	"github.com/bmstream/bmstream/cmd/internal/command"
	"github.com/bmstream/bmstream/formats"
	"github.com/bmstream/bmstream/formats/store"
	"github.com/bmstream/bmstream/passes"
	"github.com/bmstream/bmstream/state"
)

// A driver is the engine of one run.
type driver struct {
	settings

	// newDoFns is where tests put in workers that fail and repeat themselves.
	newDoFns func(at folder) (fold, merge any)

	input     input
	fetched   io.Closer // what the workers in this process keep of objects
	summaries [][]byte  // of each part, from the index pass
	scratch   string    // a local folder, for the length of the run
	exchange  string    // where the folders of the passes go
}

func (d *driver) open(ctx context.Context, inputs []string, options formats.Options) (command.Graph, error) {
	var err error
	if d.input, d.fetched, err = newInput(ctx, inputs, options, d.maxParts); err != nil {
		return nil, err
	}
	if err := d.makeScratch(options.TempDir); err != nil {
		return nil, err
	}
	return d.index(ctx, options)
}

func (d *driver) close() {
	if d.fetched != nil {
		_ = d.fetched.Close() // It was only a copy.
	}
	_ = os.RemoveAll(d.scratch)
}

func (d *driver) makeScratch(tempDir string) (err error) {
	if tempDir, err = filepath.Abs(cmp.Or(tempDir, os.TempDir())); err != nil {
		return err
	}
	if d.exchange = cmp.Or(d.tempLocation, tempDir); !store.IsURL(d.exchange) {
		if d.exchange, err = filepath.Abs(d.exchange); err != nil {
			return err
		}
	}
	if d.scratch, err = os.MkdirTemp(tempDir, "bmstream-"); err != nil {
		return fmt.Errorf("cannot make a temporary folder (--temp-dir chooses the place): %w", err)
	}
	// Beam leaves a file in the system's temporary folder for each pipeline.
	return errors.Join(os.Setenv("TMPDIR", d.scratch), os.Setenv("TMP", d.scratch))
}

func (d *driver) solve(ctx context.Context, g command.Graph, problem state.Problem, options passes.Options) (*state.Result, error) {
	options.Distribute = d.scanner(g.Vertices())
	return passes.Solve(ctx, g, problem, options)
}

// runPass runs p as one pipeline, and gives collect the merged blocks in the
// order of their keys.
func (d *driver) runPass(ctx context.Context, name string, p pass, collect func(block []byte) error) (err error) {
	at := folder(join(d.exchange, "bmstream-"+rand.Text()))
	working, stopWorkers := context.WithCancel(ctx)
	driverContexts.Store(at, working)
	defer func() {
		stopWorkers()
		if err := removeFolder(context.WithoutCancel(ctx), string(at)); err != nil {
			slog.Warn("temporary files remain", "folder", at, "error", err)
		}
		err = cmp.Or(ctx.Err(), err)
	}()
	if err := at.writePass(ctx, p); err != nil {
		return fmt.Errorf("cannot write to the temp location: %w", err)
	}

	pipeline, scope := beam.NewPipelineWithRoot()
	fold, merge := d.newDoFns(at)
	parts := make([]int, len(d.input.Parts))
	for i := range parts {
		parts[i] = i
	}
	// Without the reshuffle, one worker would be given all the parts.
	spread := beam.Reshuffle(scope, beam.CreateList(scope, parts))
	merged := beam.ParDo(scope, merge, beam.GroupByKey(scope, beam.ParDo(scope, fold, spread)))
	// Prism spins on a core for each bundle of a stage whose output nothing takes.
	beam.GroupByKey(scope, beam.AddFixedKey(scope, merged))
	if err := execute(ctx, pipeline); err != nil {
		return cmp.Or(at.firstFault(ctx), fmt.Errorf("the %s pass failed on Beam: %w", name, err))
	}

	var shuffled int64
	for key := range p.keys() {
		size, err := at.readMerged(ctx, key, collect)
		if err != nil {
			return fmt.Errorf("the result of the %s pass is incomplete: %w", name, err)
		}
		shuffled += size
	}
	slog.Info("pass done", "kind", name, "shuffled_bytes", shuffled)
	return nil
}

// execute runs a pipeline, and gives it up shortly after ctx ends. Beam does not
// get to see ctx, as Prism panics if that ends while a job is starting.
func execute(ctx context.Context, pipeline *beam.Pipeline) error {
	const patience = time.Second
	done := make(chan error, 1)
	go func() { done <- beamx.Run(context.WithoutCancel(ctx), pipeline) }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
	}
	select {
	case err := <-done:
		return errors.Join(ctx.Err(), err)
	case <-time.After(patience):
		return ctx.Err()
	}
}
