package command

import (
	"context"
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

// A session holds what all commands have in common.
type session struct {
	threads    int
	tempDir    string
	quiet      bool
	strict     bool
	logFormat  string
	cpuProfile string

	commandLine string
	start       time.Time
	console     *console.Console

	mu       sync.Mutex
	warnings []string
	doubts   atomic.Int64 // the warnings that are about inputs
}

func (s *session) flags() []cli.Flag {
	const mostThreads = 1024
	profile := flags.Text("cpu-profile", &s.cpuProfile, "write a Go CPU profile to `FILE`")
	profile.Hidden = true
	return flags.Group("Every command",
		flags.New("threads", &s.threads, flags.Whole(0, mostThreads), "use `N` threads; the result is the same (default: all cores)"),
		flags.Text("temp-dir", &s.tempDir, "keep temporary files in `DIR` (default: the system's)"),
		flags.Bool("strict", &s.strict, "fail, before any solving, on a warning about how an input is meant"),
		flags.Alias(flags.Bool("quiet", &s.quiet, "show only warnings and errors"), "q"),
		flags.New("log-format", &s.logFormat, flags.OneOf("text", "json"), "write standard error as `text|json` (default: text)"),
		profile,
	)
}

func (s *session) execute(ctx context.Context, command Command, args []string) error {
	s.start = time.Now()
	s.console = console.New(os.Stderr, s.logFormat == "json", s.quiet)
	defer s.console.Clear()
	if err := checkNoPassword(os.Args); err != nil {
		return err
	}
	if s.threads > 0 && s.threads < runtime.GOMAXPROCS(0) {
		runtime.GOMAXPROCS(s.threads)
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
	return command.run(ctx, s, args)
}

func (s *session) warn(message string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.warnings = append(s.warnings, message)
	s.console.Warn(message)
}

func (s *session) warningsSoFar() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.warnings)
}

// complete adds the session's settings to the options of package formats.
func (s *session) complete(options formats.Options, activity string) (formats.Options, error) {
	options.Threads, options.TempDir, options.OnWarning, options.OnNote = s.threads, s.tempDir, s.doubt, s.warn
	options.OnRows = func(done int64) { s.console.Rows(activity, done, 0) }
	if err := options.Validate(); err != nil {
		return options, usageError{err}
	}
	return options, nil
}
