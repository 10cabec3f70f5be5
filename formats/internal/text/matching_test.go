package text_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/bmstream/bmstream/formats"
	"github.com/bmstream/bmstream/passes"
	"github.com/bmstream/bmstream/state"
	"github.com/bmstream/bmstream/stream"
)

// The graph is a five-cycle with a tail, and vertex 7 has no edge. Taking the
// heaviest edge first misses its best matching.
const (
	graph        = "1,2,1200.5\n2,3,1000\n3,4,0.5\n4,5,7\n5,1,1000\n4,6,2.25\n"
	header       = "src,dst,weight\n"
	bestMatching = "1-5 1000, 2-3 1000, 4-6 2.25"
)

func replace(text string, pairs ...string) string { return strings.NewReplacer(pairs...).Replace(text) }

func eachLine(prefix, text, suffix string) string {
	return prefix + replace(strings.TrimSuffix(text, "\n"), "\n", suffix+"\n"+prefix) + suffix + "\n"
}

func TestEveryDialectGivesTheSameMatching(t *testing.T) {
	encode := func(e encoding.Encoding, text string) string {
		encoded, err := e.NewEncoder().String(text)
		if err != nil {
			t.Fatal(err)
		}
		return encoded
	}
	spaced, tabbed := replace(graph, ",", " "), replace(header+graph, ",", "\t")
	dialects := map[string]string{
		"comma":                  graph,
		"header":                 header + graph,
		"other names":            "Left,Right,Fit\n" + graph,
		"tab":                    tabbed,
		"semicolon":              replace(header+graph, ",", ";"),
		"pipe":                   replace(graph, ",", " | "),
		"control-A":              replace(graph, ",", "\x01"),
		"spaces":                 spaced,
		"aligned":                eachLine("  ", replace(graph, ",", "   "), " "),
		"comma and space":        replace(header+graph, ",", ", "),
		"quotes":                 eachLine(`"`, replace(header+graph, ",", `","`), `"`),
		"quoted notes":           "note," + header + eachLine("\"a,\n\"\"b\"\"\",", graph, ""),
		"trailing delimiter":     eachLine("", header+graph, ","),
		"SNAP":                   "# Nodes: 6 Edges: 6\n# FromNodeId\tToNodeId\tWeight\n" + replace(graph, ",", "\t"),
		"KONECT":                 "% sym posweighted\n% 6 6 6\n" + replace(spaced, "\n", "\t1262304000\n"),
		"title":                  "Edges, as of May\n\n" + header + graph,
		"title in a spreadsheet": "Edges,,\n,,\n" + header + graph + ",,\n,,\n",
		"blank rows":             "\n" + replace(header+graph, "\n", "\n \n\n"),
		"sep line":               "sep=:\n" + replace(header+graph, ",", ":"),
		"CRLF":                   replace(header+graph, "\n", "\r\n"),
		"CR":                     replace(header+graph, "\n", "\r"),
		"no last line break":     strings.TrimSpace(graph),
		"BOM":                    "\ufeff" + graph,
		"UTF-16LE":               encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), tabbed),
		"UTF-16BE without a BOM": encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), graph),
		"Windows-1252":           encode(charmap.Windows1252, "départ,arrivée,coût €\n"+graph),
		"short numbers":          replace(graph, ",0.5", ",.5", "1000", "1e3", ",7", ",+7."),
		"decimal commas":         replace(header+graph, ",", ";", ".", ","),
		"quoted decimal commas":  replace(graph, "1200.5", `"1200,5"`, "0.5", `"0,5"`, "2.25", `"2,25"`),
		"thousands commas":       replace(graph, "1200.5", `"1,200.5"`, "1000", `"1,000"`),
		"thousands points":       replace(graph, ",", ";", "1200.5", "1.200,5", "1000", "1.000", ".", ","),
		"Matrix Market":          "%%MatrixMarket matrix coordinate real general\n7 7 6\n" + spaced,
		"DIMACS":                 "c a graph\np sp 7 6\n" + eachLine("a ", spaced, ""),
		"DIMACS without p":       eachLine("e ", spaced, ""),
		"METIS":                  "7 6 1\n2 1200.5 5 1000\n1 1200.5 3 1000\n2 1000 4 .5\n3 .5 5 7 6 2.25\n4 7 1 1000\n4 2.25\n\n",
	}
	wantRows := []string{"1-2 1200.5", "1-5 1000", "2-3 1000", "3-4 0.5", "4-5 7", "4-6 2.25"}
	for name, text := range dialects {
		t.Run(name, func(t *testing.T) {
			rows, matching := solve(t, text)
			if !slices.Equal(rows, wantRows) {
				t.Errorf("the edges are %q", rows)
			}
			if got := strings.Join(matching, ", "); got != bestMatching {
				t.Errorf("the matching is %s, want %s", got, bestMatching)
			}
		})
	}
}

// solve returns the distinct edges of a file and its matching, both sorted.
func solve(t *testing.T, text string) (edges, matching []string) {
	path := filepath.Join(t.TempDir(), "edges")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	g, err := formats.Open(t.Context(), []string{path}, formats.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer g.Close()
	describe := func(u, v uint32, weight float64) string {
		return fmt.Sprintf("%s-%s %v", g.Vertices().ID(min(u, v)), g.Vertices().ID(max(u, v)), weight)
	}
	err = g.Scan(t.Context(), 1, func(_ int, block *stream.Block) error {
		for i, weight := range block.Weight {
			edges = append(edges, describe(block.U[i], block.V[i], weight))
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	result, err := passes.Solve(t.Context(), g, state.Problem{}, passes.Options{Delta: 0.001})
	if err != nil {
		t.Fatal(err)
	}
	for _, match := range result.Matching {
		matching = append(matching, describe(match.U, match.V, match.Weight))
	}
	slices.Sort(edges)
	slices.Sort(matching)
	return slices.Compact(edges), matching
}
