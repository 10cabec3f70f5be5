package formats_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/bmstream/bmstream/formats"
	"github.com/bmstream/bmstream/formats/internal/arrowipc"
	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// inFolder moves the test into a new folder with these files.
func inFolder(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, contents := range files {
		put(t, name, contents)
	}
}

func put(t *testing.T, name, contents string) {
	t.Helper()
	check(t, os.MkdirAll(filepath.Dir(name), 0o777))
	check(t, os.WriteFile(name, []byte(contents), 0o666))
}

func get(t *testing.T, name string) string {
	t.Helper()
	contents, err := os.ReadFile(name)
	check(t, err)
	return string(contents)
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("error is %v, want one with %q", err, part)
		}
	}
}

func wantText(t *testing.T, what, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("%s is\n%.500s\nwant\n%.500s", what, got, want)
	}
}

func open(t *testing.T, options formats.Options, paths ...string) *formats.Graph {
	t.Helper()
	g, err := formats.Open(t.Context(), paths, options)
	check(t, err)
	t.Cleanup(func() { check(t, g.Close()) })
	return g
}

// dump lists the usable rows in file order.
func dump(t *testing.T, g *formats.Graph) string {
	t.Helper()
	var rows strings.Builder
	check(t, g.Scan(t.Context(), 1, func(_ int, block *stream.Block) error {
		for i, w := range block.Weight {
			fmt.Fprint(&rows, g.Vertices().ID(block.U[i]), " ", g.Vertices().ID(block.V[i]), " ", w)
			if block.Capacity != nil {
				fmt.Fprint(&rows, " ", block.Capacity[i])
			}
			rows.WriteByte('\n')
		}
		return nil
	}))
	return rows.String()
}

// publish writes one output file.
func publish(t *testing.T, path string, write func(*formats.Output) (int64, error)) int64 {
	t.Helper()
	outputs := formats.NewOutputs(nil)
	defer outputs.Discard()
	out, err := outputs.Create(path)
	check(t, err)
	n, err := write(out)
	check(t, err)
	check(t, outputs.Publish())
	return n
}

func convert(t *testing.T, options formats.Options, from, to string) {
	t.Helper()
	publish(t, to, func(out *formats.Output) (int64, error) {
		return formats.Convert(t.Context(), []string{from}, out, options)
	})
}

func writeMatching(t *testing.T, g *formats.Graph, path string, matching ...state.Match) (guarded int64) {
	t.Helper()
	return publish(t, path, func(out *formats.Output) (int64, error) { return g.WriteMatching(t.Context(), out, matching) })
}

func match(t *testing.T, g *formats.Graph, src, dst string, weight float64, count uint32) state.Match {
	t.Helper()
	u, hasSrc := g.Vertices().Lookup(stream.Src, src)
	v, hasDst := g.Vertices().Lookup(stream.Dst, dst)
	if !hasSrc || !hasDst {
		t.Fatalf("the graph lacks %q or %q", src, dst)
	}
	return state.Match{Pair: state.Pair{U: min(u, v), V: max(u, v)}, Weight: weight, Count: count}
}

// arrowFile returns an Arrow file whose rows are given as text.
func arrowFile(t *testing.T, fields []table.Field, rows ...string) string {
	t.Helper()
	var file bytes.Buffer
	w, err := arrowipc.NewWriter(&file, fields)
	check(t, err)
	for _, row := range rows {
		var cells []table.Cell
		for i, value := range strings.Fields(row) {
			cells = append(cells, table.IDCell([]byte(value), fields[i].Type))
		}
		check(t, w.WriteRow(cells))
	}
	check(t, w.Close())
	return file.String()
}

// longCSV spans several chunks of text and several frames of a spool.
func longCSV(first, rows int) (csv, dumped string) {
	var lines strings.Builder
	for i := first; i < first+rows; i++ {
		fmt.Fprintf(&lines, "%d,%d,%d.5\n", i%997, 1000+i%1009, i)
	}
	return "src,dst,weight\n" + lines.String(), strings.ReplaceAll(lines.String(), ",", " ")
}
