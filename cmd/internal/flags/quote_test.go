package flags

import (
	"os/exec"
	"strings"
	"testing"
)

func TestAShellReadsBackTheCommandLine(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip("bash is not on the PATH")
	}
	args := []string{"--b=2", "", "it's", "a b", "$HOME", "`date`", "*", "~", "é.csv", `\n`, "a\n1'\\", "\x1b[2J", "\xff", "\u202e"}
	line := CommandLine(nil, args)
	if strings.ContainsAny(line, "\n\x1b\ufffd\u202e") || !strings.HasPrefix(line, "--b=2 '' ") {
		t.Errorf("the line is %q", line)
	}
	got, err := exec.Command("bash", "-c", `printf '%s|' `+line).Output()
	if want := strings.Join(args, "|") + "|"; err != nil || string(got) != want {
		t.Errorf("got %q (%v), want %q", got, err, want)
	}
}
