package flags

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"
)

// Explain rewords an error of the parser about the flags of a command, or of the
// program itself, and suggests the nearest flag to an unknown one.
func Explain(err error, flags []cli.Flag) string {
	if name, ok := strings.CutPrefix(err.Error(), "flag needs an argument: -"); ok {
		return "a value must follow " + spell(name)
	}
	if name, ok := strings.CutPrefix(err.Error(), "flag provided but not defined: -"); ok {
		var known []string
		for _, flag := range flags {
			known = append(known, flag.Names()...)
		}
		// The nearest to --max-load in spelling is its opposite.
		if near := nearest(strings.Replace(name, "max-load", "b", 1), known); near != "" {
			return fmt.Sprintf("there is no flag %s (did you mean %s?)", spell(name), spell(near))
		}
		return "there is no flag " + spell(name)
	}
	return strings.NewReplacer(" for flag -", " for --", " for -", " for --").Replace(err.Error())
}

// UnknownCommand says that app has no such command, and suggests the nearest.
func UnknownCommand(app *cli.App, name string) string {
	var known []string
	for _, command := range app.VisibleCommands() {
		known = append(known, command.Name)
	}
	if near := nearest(name, known); near != "" {
		return fmt.Sprintf("there is no command %q (did you mean %s?)", name, near)
	}
	return fmt.Sprintf("there is no command %q", name)
}

// nearest returns the first of known that needs the fewest edits, if they change at
// most a third of the letters. A name that was cut short counts as one edit.
func nearest(typed string, known []string) (best string) {
	typed = strings.ToLower(typed)
	fewest := len(typed)/3 + 1
	for _, name := range known {
		edits := editDistance(typed, name)
		if strings.HasPrefix(name, typed) {
			edits = min(edits, 1)
		}
		if edits < fewest {
			best, fewest = name, edits
		}
	}
	return best
}

// editDistance counts insertions, deletions, changes and swaps of neighbours.
func editDistance(a, b string) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			switch {
			case i == 0 || j == 0:
				d[i][j] = i + j
			case a[i-1] == b[j-1]:
				d[i][j] = d[i-1][j-1]
			case i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1]:
				d[i][j] = 1 + min(d[i-1][j], d[i][j-1], d[i-2][j-2])
			default:
				d[i][j] = 1 + min(d[i-1][j], d[i][j-1], d[i-1][j-1])
			}
		}
	}
	return d[len(a)][len(b)]
}
