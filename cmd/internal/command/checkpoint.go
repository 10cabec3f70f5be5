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

	"github.com/bmstream/bmstream/formats"
	"github.com/bmstream/bmstream/formats/checkpoint"
	"github.com/bmstream/bmstream/passes"
	"github.com/bmstream/bmstream/state"
)

func (j *job) checkpointPath() string { return filepath.Join(j.checkpointDir, "bmstream.checkpoint") }

// prepareCheckpoints finds out early whether the folder can be written.
func (j *job) prepareCheckpoints() error {
	if j.checkpointDir == "" {
		return nil
	}
	if err := os.MkdirAll(j.checkpointDir, 0o777); err != nil {
		return fmt.Errorf("cannot keep checkpoints: %w", err)
	}
	set := formats.NewOutputs(io.Discard)
	defer set.Discard()
	_, err := set.Create(j.checkpointPath())
	return err
}

// solveWithCheckpoints resumes if it can, and saves after each pass. No fault of
// a checkpoint ends the run, which can do without.
func (j *job) solveWithCheckpoints(ctx context.Context, graph Graph, problem state.Problem, options passes.Options) (*state.Result, error) {
	options.OnCheckpoint = func(current *state.Checkpoint) error {
		if err := saveCheckpoint(j.checkpointPath(), current); err != nil {
			j.warn("the checkpoint was not saved: " + err.Error())
		}
		return nil
	}
	saved, err := loadCheckpoint(j.checkpointPath())
	if err == nil {
		resumed, passesDone := options, saved.Best.Passes
		resumed.Resume = saved
		j.console.Info(fmt.Sprintf("found a checkpoint from after pass %d", passesDone), "checkpoint", slog.Int("pass", passesDone))
		var result *state.Result
		if result, err = j.engine.Solve(ctx, graph, problem, resumed); !errors.Is(err, passes.ErrForeignCheckpoint) {
			return result, err
		}
	}
	if !errors.Is(err, fs.ErrNotExist) {
		j.warn(fmt.Sprintf("%s: %v; starting afresh", j.checkpointPath(), err))
	}
	return j.engine.Solve(ctx, graph, problem, options)
}

func saveCheckpoint(path string, current *state.Checkpoint) error {
	set := formats.NewOutputs(io.Discard)
	defer set.Discard()
	out, err := set.Create(path)
	if err != nil {
		return err
	}
	if err := checkpoint.Write(out, current); err != nil {
		return err
	}
	return set.Publish()
}

func loadCheckpoint(path string) (*state.Checkpoint, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	return checkpoint.Read(file, info.Size())
}

func (j *job) removeCheckpoint() {
	if j.checkpointDir == "" {
		return
	}
	if err := os.Remove(j.checkpointPath()); err != nil && !errors.Is(err, fs.ErrNotExist) {
		j.warn("the checkpoint was not removed: " + err.Error())
	}
}
