// Package command holds the commands of the bmstream program: their flags,
// messages and exit codes. It holds no logic of solving, and publishes the outputs
// of a command together or not at all. Its own cost does not grow with the rows.
package command

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"

	"github.com/urfave/cli/v2"

	"github.com/bmstream/bmstream/cmd/internal/flags"
	"github.com/bmstream/bmstream/cmd/internal/interrupt"
	"github.com/bmstream/bmstream/cmd/internal/session"
)

const (
	exitFailure      = 1
	exitUsage        = 2
	exitNotCertified = 3
	exitInfeasible   = 4
	exitClosedPipe   = 141 // as if SIGPIPE had killed the program
)

// These end a run whose summary has already said why.
var (
	errNotCertified = errors.New("not certified")
	errInfeasible   = errors.New("infeasible")
)

// releaseVersion is set by the release script.
var releaseVersion string

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && releaseVersion == "" {
		return info.Main.Version
	}
	return releaseVersion
}

// A Command is one verb of a program.
type Command struct {
	name, arguments, summary, description string

	flags []cli.Flag
	run   func(ctx context.Context, s *session.Session, args []string) error
}

// All returns the commands of bmstream.
func All(engine Engine) []Command {
	return []Command{Run(engine), verifyCommand(), convertCommand(), inspectCommand(), genCommand(), demoCommand(engine)}
}

// Main runs the command that the process's arguments name and returns the exit code.
func Main(program string, commands ...Command) int {
	ctx := interrupt.Watch()
	s := &session.Session{}
	app, args := newApp(program, commands, s), os.Args
	if len(args) > 2 && args[1] == "help" && !strings.HasPrefix(args[2], "-") {
		args = []string{args[0], args[2], "--help"} // so that a typo gets a suggestion
	}
	err := app.RunContext(ctx, flags.MoveFirst(app, args))
	if err == nil {
		return 0
	}
	if stop, ok := errors.AsType[interrupt.Signal](context.Cause(ctx)); ok {
		s.Fail(stop.Error())
		return stop.ExitCode()
	}
	if errors.Is(err, errNotCertified) {
		return exitNotCertified
	}
	if errors.Is(err, errInfeasible) {
		return exitInfeasible
	}
	// The reader has had enough, as head has. A broken socket or named pipe is a fault.
	if errors.Is(err, syscall.EPIPE) && (strings.Contains(err.Error(), "standard output") || strings.Contains(err.Error(), os.Stdout.Name())) {
		return exitClosedPipe
	}
	s.Fail(err.Error())
	// The parser's own coded error is that for an unknown topic of help.
	if errors.As(err, new(session.UsageError)) || errors.As(err, new(cli.ExitCoder)) {
		return exitUsage
	}
	return exitFailure
}

func newApp(program string, commands []Command, s *session.Session) *cli.App {
	cli.VersionPrinter = func(c *cli.Context) { fmt.Fprintln(c.App.Writer, program, c.App.Version) }
	app := &cli.App{
		Name:      program,
		HelpName:  program,
		Version:   version(),
		Usage:     "certified maximum-weight b-matching for edge files larger than memory",
		UsageText: program + " COMMAND [flags] [arguments]",
		Description: "Flags may come before or after the arguments. " + program + " --version names the build.\n" +
			"Exit codes: 0 done, 1 failed or rejected, 2 wrong usage, 3 not certified, 4 infeasible, 130 and 143 interrupted.\n" +
			"For flags and examples: " + program + " COMMAND --help",
		DisableSliceFlagSeparator: true,
		ExitErrHandler:            func(*cli.Context, error) {},
		OnUsageError:              flagError,
		Action:                    noCommand,
	}
	cli.HelpPrinter = func(out io.Writer, _ string, subject any) {
		command, _ := subject.(*cli.Command)
		flags.PrintHelp(out, app, command)
	}
	for _, command := range append(commands, completionCommand(app)) {
		app.Commands = append(app.Commands, &cli.Command{
			Name:            command.name,
			Usage:           command.summary,
			UsageText:       strings.TrimSpace(fmt.Sprintf("%s %s [flags] %s", program, command.name, command.arguments)),
			Description:     command.description,
			Flags:           slices.Concat(command.flags, s.Flags()),
			HideHelpCommand: true,
			OnUsageError:    flagError,
			Action: func(c *cli.Context) error {
				s.CommandLine = flags.CommandLine(c.Command.VisibleFlags(), append([]string{program}, os.Args[1:]...))
				return s.Run(func() error { return command.run(c.Context, s, c.Args().Slice()) })
			},
		})
	}
	return app
}

func noCommand(c *cli.Context) error {
	if c.Args().Present() {
		return session.Usage("%s; see %s --help", flags.UnknownCommand(c.App, c.Args().First()), c.App.Name)
	}
	c.App.Writer = os.Stderr
	return errors.Join(cli.ShowAppHelp(c), session.Usage("name a command"))
}

func flagError(c *cli.Context, err error, afterCommand bool) error {
	if !afterCommand && len(os.Args) > 2 {
		return session.Usage("name the command before its flags; see %s --help", c.App.Name)
	}
	return session.Usage("%s; see %s --help", flags.Explain(err, c.Command.VisibleFlags()), c.Command.HelpName)
}

func completionCommand(app *cli.App) Command {
	return Command{
		name: "completion", arguments: "bash|zsh|fish", summary: "print a script for shell completion",
		description: "Example:\n  eval \"$(bmstream completion bash)\"",
		run: func(_ context.Context, _ *session.Session, args []string) error {
			script, err := flags.Completion(app, strings.Join(args, " "))
			if err != nil {
				return session.Usage("%w", err)
			}
			_, err = io.WriteString(os.Stdout, script)
			return err
		},
	}
}
