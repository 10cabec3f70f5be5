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
	command := app.Command(args[1])
	var others []string
	var unfinished string // a flag that lacks its value
	for len(rest) > 0 {
		arg := rest[0]
		rest = rest[1:]
		switch flag := find(command, arg); {
		case arg == "--":
			others, rest = append(others, rest...), nil
		case arg == "-" || !strings.HasPrefix(arg, "-"):
			others = append(others, arg)
		case arg == "-h" || arg == "--help":
			return []string{args[0], args[1], arg}
		case flag == nil || isBool(flag):
			flags = append(flags, arg)
		case isSwitch(flag) && (len(rest) == 0 || !isAnswer(rest[0])):
			flags = append(flags, arg, "yes")
		case len(rest) == 0 || takesPath(flag) && looksLikeFlag(command, rest[0]):
			unfinished = arg
		default:
			flags, rest = append(flags, arg, rest[0]), rest[1:]
		}
	}
	if unfinished != "" {
		return append(flags, unfinished) // for the parser to report
	}
	return append(append(flags, "--"), others...)
}

func takesPath(flag cli.Flag) bool { return placeholder(flag) == "FILE" || placeholder(flag) == "DIR" }

// looksLikeFlag reports whether arg is a flag of the command, or a misspelt one.
func looksLikeFlag(command *cli.Command, arg string) bool {
	name, _, _ := strings.Cut(arg, "=")
	return strings.HasPrefix(name, "-") && find(command, name) != nil || name == "-h" ||
		strings.HasPrefix(name, "--") && !strings.ContainsAny(name, "./")
}

// find returns the flag that arg names, if there is one.
func find(command *cli.Command, arg string) cli.Flag {
	for _, flag := range command.Flags {
		if slices.Contains(flag.Names(), strings.TrimLeft(arg, "-")) {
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
