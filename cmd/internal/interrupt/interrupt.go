// Package interrupt turns signals into the end of a context, so that the program
// removes its temporary files, and ends within seconds even if it is stuck. It costs
// one goroutine, and one more for each call that is awaited.
package interrupt

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// A Signal is the cause of a context that a signal ended.
type Signal struct{ signal syscall.Signal }

func (i Signal) Error() string { return "stopped by a signal: " + i.signal.String() }

// ExitCode is what a shell reports of a program that the signal killed.
func (i Signal) ExitCode() int { return 128 + int(i.signal) }

// Watch returns a context that a signal ends. Should the program then be
// stuck, as on a pipe that nobody reads, it exits after a short wait.
func Watch() context.Context {
	const patience = 3 * time.Second
	// A closed pipe must be a write error, so that temporary files are removed.
	signal.Ignore(syscall.SIGPIPE)
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, syscall.SIGINT, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	ctx, cancel := context.WithCancelCause(context.Background())
	go func() {
		stop := Signal{(<-signals).(syscall.Signal)}
		cancel(stop)
		time.Sleep(patience)
		os.Exit(stop.ExitCode())
	}()
	return ctx
}

// Await returns what work returns, but gives it up shortly after ctx ends: a
// read from a silent pipe does not heed a context.
func Await[T any](ctx context.Context, work func() (T, error)) (value T, err error) {
	const patience = 500 * time.Millisecond
	type outcome struct {
		value T
		err   error
	}
	done := make(chan outcome, 1)
	go func() {
		value, err := work()
		done <- outcome{value, err}
	}()
	select {
	case o := <-done:
		return o.value, o.err
	case <-ctx.Done():
	}
	select {
	case o := <-done:
		return o.value, o.err
	case <-time.After(patience):
		return value, ctx.Err()
	}
}
