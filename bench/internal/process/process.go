// Package process runs a program to its end and measures it.
package process

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"time"
)

// A Command is a program with its arguments.
type Command struct {
	Args      []string
	Env       []string      // added to this process's own
	KillAfter time.Duration // 0 for never
}

// A Result is how a process ended.
type Result struct {
	ExitCode           int // -1 if it did not start, or a signal ended it
	Seconds, PeakBytes float64
	Killed             bool // it outlasted KillAfter
	Alarmed            bool // its own timer ended it
}

// Run discards the command's output, and fails unless it exits 0.
func (c Command) Run() (Result, error) {
	ctx := context.Background()
	if c.KillAfter > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, c.KillAfter)
		defer cancel()
	}
	child := exec.CommandContext(ctx, c.Args[0], c.Args[1:]...)
	var messages strings.Builder
	child.Stderr, child.Env = &messages, append(os.Environ(), c.Env...)
	start := time.Now()
	err := child.Run()
	result := Result{ExitCode: child.ProcessState.ExitCode(), Seconds: time.Since(start).Seconds()}
	if state := child.ProcessState; state != nil {
		status := state.Sys().(syscall.WaitStatus)
		result.PeakBytes = peakBytes(state)
		result.Killed = err != nil && ctx.Err() != nil
		result.Alarmed = status.Signaled() && status.Signal() == syscall.SIGALRM
	}
	if err != nil {
		return result, failure(c.Args, err, messages.String())
	}
	return result, nil
}

// Run runs a command whose measures are of no interest.
func Run(args ...string) error {
	_, err := Command{Args: args}.Run()
	return err
}

// Output returns what a command prints, and fails unless it exits 0.
func Output(args ...string) ([]byte, error) {
	child := exec.Command(args[0], args[1:]...)
	var messages strings.Builder
	child.Stderr = &messages
	printed, err := child.Output()
	if err != nil {
		return nil, failure(args, err, messages.String())
	}
	return printed, nil
}

func failure(args []string, err error, messages string) error {
	return fmt.Errorf("%s: %w\n%s", strings.Join(args, " "), err, messages)
}
