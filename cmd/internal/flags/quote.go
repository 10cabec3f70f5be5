package flags

import (
	"fmt"
	"os"
	"strings"
	"unicode"

	"github.com/urfave/cli/v2"
)

// CommandLine returns what would repeat this run in a shell: the variables that set
// any of the listed flags, and then args.
func CommandLine(listed []cli.Flag, args []string) string {
	var words []string
	for _, flag := range listed {
		for _, name := range flag.(cli.DocGenerationFlag).GetEnvVars() {
			if value := os.Getenv(name); value != "" {
				words = append(words, name+"="+quote(value))
			}
		}
	}
	for _, arg := range args {
		words = append(words, quote(arg))
	}
	return strings.Join(words, " ")
}

// quote makes one word of text for a POSIX shell. What cannot be seen is written as bytes.
func quote(text string) string {
	special := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("-_./:,+@=", r)
	}
	unseen := func(r rune) bool { return !unicode.IsPrint(r) || r == unicode.ReplacementChar }
	switch {
	case strings.ContainsFunc(text, unseen):
		escaped := "$'"
		for _, c := range []byte(text) {
			if c < ' ' || c > '~' || c == '\'' || c == '\\' {
				escaped += fmt.Sprintf(`\%03o`, c)
			} else {
				escaped += string(c)
			}
		}
		return escaped + "'"
	case text == "" || strings.ContainsFunc(text, special):
		return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
	}
	return text
}
