package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

const repository = "../.."

var (
	// A script may be followed by what it prints.
	script    = regexp.MustCompile("(?s)```sh\n(.*?)```\n(?:\n```text\n(.*?)```)?")
	goCommand = regexp.MustCompile(`(?m)^go .*`)
)

// TestRecipes runs every shell script of these pages.
func TestRecipes(t *testing.T) {
	root := folder{t, repository}
	checks := root.read(".ci/run") + root.read("scripts/check-install.sh")
	for _, page := range []string{"README.md", "docs/recipes.md", "docs/cli.md", "docs/constraints.md", "docs/go.md"} {
		text := root.read(page)
		scripts := script.FindAllStringSubmatch(text, -1)
		if page == "docs/recipes.md" && len(scripts) != strings.Count(text, "\n## ") || page == "README.md" && len(scripts) < 2 {
			t.Errorf("found only %d scripts in %s", len(scripts), page)
		}
		for _, parts := range scripts {
			t.Run(page, func(t *testing.T) {
				t.Parallel()
				// These build or run this very test, so they are left to the checks around it.
				for _, command := range goCommand.FindAllString(parts[1], -1) {
					if !strings.Contains(checks, strings.TrimSuffix(command, "PATH/TO/CHECKOUT")) {
						t.Errorf("no check runs %s", command)
					}
				}
				runScript(t, goCommand.ReplaceAllString(parts[1], ""), parts[2])
			})
		}
	}
}

func runScript(t *testing.T, script, want string) {
	for _, program := range []string{"sh", "duckdb"} {
		if _, err := exec.LookPath(program); err != nil && (program == "sh" || strings.Contains(script, program)) {
			t.Skipf("%s is not on the PATH", program)
		}
	}
	var stderr strings.Builder
	shell := exec.Command("sh", "-ec", script)
	shell.Dir, shell.Stderr = t.TempDir(), &stderr
	if got, err := shell.Output(); err != nil || string(got) != want {
		t.Errorf("%v; it printed\n%s\n%s", err, got, &stderr)
	}
}

func TestEveryFlagIsDocumented(t *testing.T) {
	page := folder{t, repository}.read("docs/cli.md")
	for _, line := range interfaceOf(t, "bmstream") {
		if words := strings.Fields(line); words[0] == "flag" && !regexp.MustCompile("`"+words[2]+"[` ]").MatchString(page) {
			t.Errorf("cli.md lacks %s of %s", words[2], words[1])
		}
	}
}

func TestLinksLeadSomewhere(t *testing.T) {
	link, heading, punctuation := regexp.MustCompile(`\]\(([^):#]*)#?([^):]*)\)`), regexp.MustCompile(`(?m)^#+ (.*)`), regexp.MustCompile(`[^\w -]`)
	pages, err := filepath.Glob(repository + "/docs/*.md")
	if err != nil || len(pages) == 0 {
		t.Fatalf("no pages: %v", err)
	}
	for _, page := range append(pages, repository+"/README.md") {
		for _, parts := range link.FindAllStringSubmatch(folder{t, "."}.read(page), -1) {
			target := page
			if parts[1] != "" {
				target = filepath.Join(filepath.Dir(page), parts[1])
			}
			_, err := os.Stat(target)
			found := parts[2] == ""
			if err == nil && !found {
				for _, title := range heading.FindAllStringSubmatch(folder{t, "."}.read(target), -1) {
					found = found || strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(title[1]), ""), " ", "-") == parts[2]
				}
			}
			if err != nil || !found {
				t.Errorf("%s: %s leads nowhere", page, parts[0])
			}
		}
	}
}
