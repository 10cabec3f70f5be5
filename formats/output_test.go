package formats_test

import (
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/bmstream/bmstream/formats"
)

func writeAll(t *testing.T, outputs *formats.Outputs, paths ...string) {
	t.Helper()
	t.Cleanup(outputs.Discard)
	for _, path := range paths {
		out, err := outputs.Create(path)
		check(t, err)
		_, err = io.WriteString(out, "new")
		check(t, err)
	}
}

func wantFiles(t *testing.T, want ...string) {
	t.Helper()
	if names, _ := filepath.Glob("*"); !slices.Equal(names, want) {
		t.Errorf("the folder holds %v, want %v", names, want)
	}
}

func TestOutputsAppearOnlyWhenPublished(t *testing.T) {
	inFolder(t, map[string]string{"a": "old"})
	outputs := formats.NewOutputs(nil)
	writeAll(t, outputs, "a", "b")
	outputs.Discard()
	wantText(t, "a", get(t, "a"), "old")
	wantFiles(t, "a")

	var stdout strings.Builder
	outputs = formats.NewOutputs(&stdout)
	writeAll(t, outputs, "a", "b", "-", os.DevNull, os.DevNull)
	wantText(t, "a", get(t, "a"), "old")
	check(t, outputs.Publish())
	wantText(t, "the outputs", get(t, "a")+get(t, "b")+stdout.String(), "newnewnew")
	wantFiles(t, "a", "b")
}

func TestOutputKeepsLinksAndPermissions(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has neither by default")
	}
	inFolder(t, map[string]string{"real/a": "old"})
	check(t, os.Chmod("real/a", 0o600))
	check(t, os.Symlink("real/a", "link"))
	outputs := formats.NewOutputs(nil)
	writeAll(t, outputs, "link")
	check(t, outputs.Publish())
	wantText(t, "the target", get(t, "real/a"), "new")
	if info, err := os.Stat("real/a"); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("the target is %v, error %v", info, err)
	}
}

func TestOutputsRefused(t *testing.T) {
	inFolder(t, map[string]string{"g.csv": triangle, "d/part-0": triangle})
	outputs := formats.NewOutputs(nil, "g.csv", "", "d")
	writeAll(t, outputs, "m.csv")
	for path, want := range map[string]string{
		"./g.csv": "both an input and an output", "d/part-0": "both an input and an output",
		"d/../m.csv": "two outputs", "nowhere/m.csv": "cannot write nowhere/m.csv", "d": "folder",
	} {
		_, err := outputs.Create(path)
		wantError(t, err, want)
	}
	wantError(t, formats.CheckResultName("m.bms"), ".parquet")
	wantError(t, formats.CheckEdgesName("g.arrow.gz"), ".bms")
}
