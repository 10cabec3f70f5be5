// Package session holds what all commands share: their common flags, the console, the
// warnings so far, and files that may be local or in a store. Every warning is both shown
// and kept for the reports. It reads no edges.
package session

import (
	"errors"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/pprof"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/bmstream/bmstream/cmd/internal/console"
	"github.com/bmstream/bmstream/cmd/internal/flags"
	"github.com/bmstream/bmstream/formats"
)

// A Session holds what all commands have in common.
type Session struct {
	Threads    int
	TempDir    string
	quiet      bool
	strict     bool
	logFormat  string
	cpuProfile string

	CommandLine string
	Start       time.Time
	Console     *console.Console

	mu       sync.Mutex
	warnings []string
	doubts   atomic.Int64 // the warnings that are about inputs
}

// Flags returns those of every command.
func (s *Session) Flags() []cli.Flag {
	const mostThreads = 1024
	profile := flags.Text("cpu-profile", &s.cpuProfile, "write a Go CPU profile to `FILE`")
	profile.Hidden = true
	return flags.Group("Every command",
		flags.New("threads", &s.Threads, flags.Whole(0, mostThreads), "use `N` threads; the result is the same (default: all cores)"),
		flags.Text("temp-dir", &s.TempDir, "keep temporary files in `DIR` (default: the system's)"),
		flags.Bool("strict", &s.strict, "fail, before any solving, on a warning about how an input is meant"),
		flags.Alias(flags.Bool("quiet", &s.quiet, "show only warnings and errors"), "q"),
		flags.New("log-format", &s.logFormat, flags.OneOf("text", "json"), "write standard error as `text|json` (default: text)"),
		profile,
	)
}

// Run sets the process up as the flags say, and calls command.
func (s *Session) Run(command func() error) error {
	s.Start = time.Now()
	s.Console = console.New(os.Stderr, s.logFormat == "json", s.quiet)
	defer s.Console.Clear()
	if err := checkNoPassword(os.Args); err != nil {
		return err
	}
	if s.Threads > 0 && s.Threads < runtime.GOMAXPROCS(0) {
		runtime.GOMAXPROCS(s.Threads)
	}
	// The heap is a few large slices without pointers, so collecting often
	// costs little and keeps the peak near what is in use.
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(20)
	}
	if s.cpuProfile != "" {
		file, err := os.Create(s.cpuProfile)
		if err != nil {
			return err
		}
		defer file.Close()
		if err := pprof.StartCPUProfile(file); err != nil {
			return err
		}
		defer pprof.StopCPUProfile()
	}
	return command()
}

// Fail shows why the program ends, even if no command has begun.
func (s *Session) Fail(message string) {
	if s.Console == nil {
		s.Console = console.New(os.Stderr, s.logFormat == "json", false)
	}
	s.Console.Error(message)
}

// Warn shows a warning and keeps it.
func (s *Session) Warn(message string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.warnings = append(s.warnings, message)
	s.Console.Warn(message)
}

// WarningsSoFar returns a copy of the warnings.
func (s *Session) WarningsSoFar() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.warnings)
}

// Complete adds the session's settings to the options of package formats.
func (s *Session) Complete(options formats.Options, activity string) (formats.Options, error) {
	options.Threads, options.TempDir, options.OnWarning, options.OnNote = s.Threads, s.TempDir, s.doubt, s.Warn
	options.OnRows = func(done int64) { s.Console.Rows(activity, done, 0) }
	if err := options.Validate(); err != nil {
		return options, Usage("%w", err)
	}
	return options, nil
}

// doubt shows a warning about how an input is meant.
func (s *Session) doubt(message string) {
	s.doubts.Add(1)
	s.Warn(message)
}

// CheckStrict ends a command that has read its inputs, if they left a doubt and the user allows none.
func (s *Session) CheckStrict() error {
	if s.strict && s.doubts.Load() > 0 {
		return errors.New("--strict allows no doubt about how an input is meant; settle each warning above")
	}
	return nil
}
