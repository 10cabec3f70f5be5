package main

import (
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

// A recipe is a heading, some prose, a shell script and what the script prints.
var recipe = regexp.MustCompile("(?s)\n## ([^\n]+)\n.*?```sh\n(.*?)```\n\n```text\n(.*?)```")

func TestRecipes(t *testing.T) {
	page := folder{t, "../../docs"}.read("recipes.md")
	recipes := recipe.FindAllStringSubmatch(page, -1)
	if len(recipes) == 0 || len(recipes) != strings.Count(page, "\n## ") {
		t.Fatalf("found %d recipes, which is not one for each heading", len(recipes))
	}
	for _, parts := range recipes {
		title, script, want := parts[1], parts[2], parts[3]
		t.Run(title, func(t *testing.T) {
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
		})
	}
}
