package flags

import (
	"errors"
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"
)

// Completion returns the script that completes the commands and flags of app in a shell.
func Completion(app *cli.App, shell string) (string, error) {
	switch shell {
	case "bash":
		return bashCompletion(app), nil
	case "zsh":
		return "autoload -Uz compinit bashcompinit\n(( $+functions[compdef] )) || compinit\nbashcompinit\n" + bashCompletion(app), nil
	case "fish":
		return app.ToFishCompletion()
	}
	return "", errors.New("name one shell: bash, zsh or fish")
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
