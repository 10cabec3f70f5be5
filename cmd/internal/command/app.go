// Package command holds the commands of the bmstream program: their flags,
// messages and exit codes.
package command

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/bmstream/bmstream/cmd/internal/console"
)

const (
	exitFailure      = 1
	exitUsage        = 2
	exitNotCertified = 3
	exitSignal       = 128 // plus the signal's number
)

// errNotCertified ends a run whose summary has already said why.
var errNotCertified = errors.New("not certified")

type usageError struct{ error }

func usage(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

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
	run   func(ctx context.Context, s *session, args []string) error
}

// All returns the commands of bmstream.
func All(engine Engine) []Command {
	return []Command{Run(engine), verifyCommand(), convertCommand(), inspectCommand(), genCommand(), demoCommand(engine)}
}

// Main runs the command that the process's arguments name and returns the exit code.
func Main(program string, commands ...Command) int {
	ctx := watchSignals()
	s := &session{}
	app := newApp(program, commands, s)
	err := app.RunContext(ctx, flagsFirst(app, os.Args))
	if s.console == nil {
		s.console = console.New(os.Stderr, s.logFormat == "json", false)
	}
	if err == nil {
		return 0
	}
	if stop, ok := errors.AsType[interruption](context.Cause(ctx)); ok {
		s.console.Error(stop.Error())
		return stop.exitCode()
	}
	if errors.Is(err, errNotCertified) {
		return exitNotCertified
	}
	s.console.Error(err.Error())
	// The parser's own coded error is that for an unknown topic of help.
	if errors.As(err, new(usageError)) || errors.As(err, new(cli.ExitCoder)) {
		return exitUsage
	}
	return exitFailure
}

func newApp(program string, commands []Command, s *session) *cli.App {
	cli.VersionPrinter = func(c *cli.Context) { fmt.Fprintln(c.App.Writer, program, c.App.Version) }
	cli.FlagStringer = flagHelp
	app := &cli.App{
		Name:      program,
		HelpName:  program,
		Version:   version(),
		Usage:     "certified maximum-weight b-matching for edge files larger than memory",
		UsageText: program + " COMMAND [flags] [arguments]",
		Description: "Flags may come before or after the arguments, or from variables such as BMSTREAM_TIME_LIMIT.\n" +
			"Exit codes: 0 done, 1 failed or rejected, 2 wrong usage, 3 not certified, 130 and 143 interrupted.\n" +
			"For flags and examples: " + program + " COMMAND --help",
		DisableSliceFlagSeparator: true,
		ExitErrHandler:            func(*cli.Context, error) {},
		OnUsageError:              flagError,
		Action:                    noCommand,
	}
	for _, command := range append(commands, completionCommand(app)) {
		app.Commands = append(app.Commands, &cli.Command{
			Name:            command.name,
			Usage:           command.summary,
			UsageText:       strings.TrimSpace(fmt.Sprintf("%s %s [flags] %s", program, command.name, command.arguments)),
			Description:     command.description + "\n\nEach flag has a variable, such as BMSTREAM_TEMP_DIR for --temp-dir.",
			Flags:           slices.Concat(command.flags, s.flags()),
			HideHelpCommand: true,
			OnUsageError:    flagError,
			Action:          func(c *cli.Context) error { return s.execute(c.Context, command, c.Args().Slice()) },
		})
	}
	return app
}

// flagHelp is a flag's line of help. The default would spell --b as -b.
func flagHelp(flag cli.Flag) string {
	help := flag.(cli.DocGenerationFlag).GetUsage()
	names := "--" + strings.Join(flag.Names(), ", -")
	if quoted := strings.Split(help, "`"); len(quoted) == 3 {
		names += " " + quoted[1]
	}
	return names + "\t" + strings.ReplaceAll(help, "`", "")
}

func noCommand(c *cli.Context) error {
	if c.Args().Present() {
		return usage("there is no command %q; see %s --help", c.Args().First(), c.App.Name)
	}
	c.App.Writer = os.Stderr
	return errors.Join(cli.ShowAppHelp(c), usage("name a command"))
}

// flagError rewords the flag package's errors, which spell flags with one dash.
func flagError(c *cli.Context, err error, afterCommand bool) error {
	if !afterCommand {
		return usage("name the command before its flags; see %s --help", c.App.Name)
	}
	message := strings.NewReplacer(
		"flag provided but not defined: -", "there is no flag --",
		"flag needs an argument: -", "a value must follow --",
		" for flag -", " for --",
		" for -", " for --",
	).Replace(err.Error())
	return usage("%s; see %s --help", message, c.Command.HelpName)
}

// flagsFirst moves a command's flags in front of its other arguments, because
// the parser stops at the first of those.
func flagsFirst(app *cli.App, args []string) []string {
	if len(args) < 2 || app.Command(args[1]) == nil {
		return args
	}
	flags, rest := slices.Clone(args[:2]), args[2:]
	var others []string
	for len(rest) > 0 {
		arg := rest[0]
		rest = rest[1:]
		switch flag := findFlag(app.Command(args[1]), arg); {
		case arg == "--":
			others, rest = append(others, rest...), nil
		case arg == "-" || !strings.HasPrefix(arg, "-"):
			others = append(others, arg)
		case arg == "-h" || arg == "--help":
			return []string{args[0], args[1], arg}
		case flag == nil:
			flags = append(flags, arg)
		case isSwitch(flag) && (len(rest) == 0 || !isAnswer(rest[0])):
			flags = append(flags, arg, "yes")
		case len(rest) == 0:
			return append(flags, arg) // for the parser to report
		default:
			flags, rest = append(flags, arg, rest[0]), rest[1:]
		}
	}
	return append(append(flags, "--"), others...)
}

// findFlag returns the flag that arg names, if it is one that takes a value.
func findFlag(command *cli.Command, arg string) cli.Flag {
	for _, flag := range command.Flags {
		if !isBool(flag) && slices.Contains(flag.Names(), strings.TrimLeft(arg, "-")) {
			return flag
		}
	}
	return nil
}
