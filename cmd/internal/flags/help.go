package flags

import (
	"fmt"
	"io"
	"strings"

	"github.com/urfave/cli/v2"
)

const (
	helpWidth  = 100
	helpIndent = 32 // where the meaning of a flag starts
)

// Group puts flags under a heading of the help. Headings come in the order of their first flags.
func Group(heading string, flags ...cli.Flag) []cli.Flag {
	for _, flag := range flags {
		switch flag := flag.(type) {
		case *cli.GenericFlag:
			flag.Category = heading
		case *cli.StringSliceFlag:
			flag.Category = heading
		}
	}
	return flags
}

// PrintHelp writes the help of a command, or else that of the program.
func PrintHelp(out io.Writer, app *cli.App, command *cli.Command) {
	var text strings.Builder
	if command == nil || command.Name == "help" {
		fmt.Fprintf(&text, "%s %s: %s\n\nUsage: %s\n\nCommands:\n", app.Name, app.Version, app.Usage, app.UsageText)
		for _, command := range app.VisibleCommands() {
			fmt.Fprintf(&text, "  %-12s %s\n", command.Name, command.Usage)
		}
		fmt.Fprintf(&text, "\n%s\n", app.Description)
	} else {
		fmt.Fprintf(&text, "%s: %s\n\nUsage: %s\n\n%s\n", command.HelpName, command.Usage, command.UsageText, command.Description)
		var headings []string
		lines := map[string]string{}
		for _, flag := range command.VisibleFlags() {
			heading := flag.(cli.CategorizableFlag).GetCategory()
			if heading != "" && lines[heading] == "" {
				headings = append(headings, heading)
			}
			lines[heading] += flagHelp(flag)
		}
		for _, heading := range headings {
			fmt.Fprintf(&text, "\n%s:\n%s", heading, lines[heading])
		}
		text.WriteString("\nA flag can also be set by a variable, such as BMSTREAM_TEMP_DIR for --temp-dir.\n")
	}
	for line := range strings.Lines(text.String()) {
		fmt.Fprint(out, wrap(line))
	}
}

func flagHelp(flag cli.Flag) string {
	var names []string
	for _, name := range flag.Names() {
		names = append(names, spell(name))
	}
	syntax := strings.TrimSpace(strings.Join(names, ", ") + " " + placeholder(flag))
	return fmt.Sprintf("  %-*s  %s\n", helpIndent-4, syntax, strings.ReplaceAll(flag.(cli.DocGenerationFlag).GetUsage(), "`", ""))
}

// spell gives a name its dashes. b is a whole name, not a short form.
func spell(name string) string {
	if len(name) == 1 && name != "b" {
		return "-" + name
	}
	return "--" + name
}

// placeholder is the word that stands for a flag's value in its help.
func placeholder(flag cli.Flag) string {
	if quoted := strings.Split(flag.(cli.DocGenerationFlag).GetUsage(), "`"); len(quoted) == 3 {
		return quoted[1]
	}
	return ""
}

// wrap breaks a long line at spaces. That of a flag goes on under its meaning, and keeps its default whole.
func wrap(line string) string {
	indent := ""
	if strings.HasPrefix(line, "  -") {
		indent = strings.Repeat(" ", helpIndent)
	}
	end := strings.LastIndexByte(line[:min(len(line), helpWidth+1)], ' ')
	if len(line) <= helpWidth+1 || end <= len(indent) {
		return line
	}
	if start := strings.Index(line[:end], " (default"); start > len(indent) {
		end = start
	}
	return line[:end] + "\n" + wrap(indent+line[end+1:])
}
