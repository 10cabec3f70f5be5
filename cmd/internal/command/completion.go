package command

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/urfave/cli/v2"
)

func completionCommand(app *cli.App) Command {
	return Command{
		name: "completion", arguments: "bash|zsh|fish", summary: "print a script for shell completion",
		description: "Example:\n  eval \"$(bmstream completion bash)\"",
		run: func(_ context.Context, _ *session, args []string) (err error) {
			var script string
			switch strings.Join(args, " ") {
			case "bash":
				script = bashCompletion(app)
			case "zsh":
				script = "autoload -Uz compinit bashcompinit\n(( $+functions[compdef] )) || compinit\nbashcompinit\n" + bashCompletion(app)
			case "fish":
				script, err = app.ToFishCompletion()
			default:
				err = usage("name one shell: bash, zsh or fish")
			}
			if err == nil {
				_, err = io.WriteString(os.Stdout, script)
			}
			return err
		},
	}
}

// bashCompletion completes commands and flags, and leaves file names to the shell.
func bashCompletion(app *cli.App) string {
	var names, cases []string
	for _, command := range app.VisibleCommands() {
		var flags []string
		for _, flag := range command.VisibleFlags() {
			flags = append(flags, "--"+flag.Names()[0])
		}
		names = append(names, command.Name)
		cases = append(cases, fmt.Sprintf("\t%s,-*) choices='%s' ;;\n", command.Name, strings.Join(flags, " ")))
	}
	return fmt.Sprintf(`_%[1]s() {
	local word=${COMP_WORDS[COMP_CWORD]} choices=
	case ${COMP_WORDS[1]},$word in
%[2]s	esac
	[ "$COMP_CWORD" = 1 ] && choices='%[3]s --help --version'
	COMPREPLY=($(compgen -W "$choices" -- "$word"))
}
complete -o default -F _%[1]s %[1]s
`, app.Name, strings.Join(cases, ""), strings.Join(names, " "))
}
