package command

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"strings"

	"github.com/bmstream/bmstream/cmd/internal/session"
	"github.com/bmstream/bmstream/formats"
	"github.com/bmstream/bmstream/formats/checkpoint"
	"github.com/bmstream/bmstream/formats/store"
	"github.com/bmstream/bmstream/passes"
	"github.com/bmstream/bmstream/state"
)

func (j *job) checkpointPath() string {
	const name = "bmstream.checkpoint"
	if store.IsURL(j.checkpointDir) {
		return strings.TrimSuffix(j.checkpointDir, "/") + "/" + name
	}
	return filepath.Join(j.checkpointDir, name)
}

// prepareCheckpoints finds out early whether the folder can be written.
func (j *job) prepareCheckpoints(ctx context.Context) error {
	if j.checkpointDir == "" {
		return nil
	}
	if !store.IsURL(j.checkpointDir) {
		if err := os.MkdirAll(j.checkpointDir, 0o777); err != nil {
			return fmt.Errorf("cannot keep checkpoints: %w", err)
		}
	}
	set := j.NewOutputs(ctx)
	defer set.Discard()
	_, err := set.Create(j.checkpointPath())
	return err
}

// solveWithCheckpoints resumes if it can, and saves after each pass. No fault of
// a checkpoint ends the run, which can do without.
func (j *job) solveWithCheckpoints(ctx context.Context, graph Graph, problem state.Problem, options passes.Options) (*state.Result, error) {
	options.OnCheckpoint = func(current *state.Checkpoint) error {
		if err := j.saveCheckpoint(ctx, current); err != nil {
			j.Warn("the checkpoint was not saved: " + err.Error())
		}
		return nil
	}
	saved, err := j.loadCheckpoint(ctx)
	if err == nil {
		resumed, passesDone := options, saved.Best.Passes
		resumed.Resume = saved
		j.Console.Info(fmt.Sprintf("found a checkpoint from after pass %d", passesDone), "checkpoint", slog.Int("pass", passesDone))
		var result *state.Result
		if result, err = j.engine.Solve(ctx, graph, problem, resumed); !errors.Is(err, passes.ErrForeignCheckpoint) {
			return result, err
		}
	}
	if !errors.Is(err, fs.ErrNotExist) {
		j.Warn(fmt.Sprintf("%s: %v; starting afresh", j.checkpointPath(), err))
	}
	return j.engine.Solve(ctx, graph, problem, options)
}

func (j *job) saveCheckpoint(ctx context.Context, current *state.Checkpoint) error {
	set := j.NewOutputs(ctx)
	defer set.Discard()
	out, err := set.Create(j.checkpointPath())
	if err != nil {
		return err
	}
	if err := checkpoint.Write(out, current); err != nil {
		return err
	}
	return set.Publish()
}

func (j *job) loadCheckpoint(ctx context.Context) (saved *state.Checkpoint, err error) {
	err = formats.ReadFile(ctx, j.checkpointPath(), j.TempDir, func(file *io.SectionReader) (err error) {
		saved, err = checkpoint.Read(file, file.Size())
		return err
	})
	return saved, err
}

func (j *job) removeCheckpoint(ctx context.Context) {
	if j.checkpointDir == "" {
		return
	}
	if err := session.RemoveFile(ctx, j.checkpointPath()); err != nil {
		j.Warn("the checkpoint was not removed: " + err.Error())
	}
}
