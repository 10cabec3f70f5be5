package flags

import (
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// MoveFirst moves a command's flags in front of its other arguments, because
// the parser stops at the first of those.
func MoveFirst(app *cli.App, args []string) []string {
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

// isSwitch reports whether a flag takes yes or no, and means yes when alone.
func isSwitch(flag cli.Flag) bool {
	return slices.Contains([]string{"header", "decimal-comma"}, flag.Names()[0])
}

func isAnswer(text string) bool {
	_, err := parseAnswer(text)
	return err == nil
}
