package text

import (
	"testing"

	"github.com/bmstream/bmstream/formats/internal/table"
)

func TestMatrixMarket(t *testing.T) {
	matrix := func(rest string) testFile { return plain("%%MatrixMarket matrix " + rest) }
	sided := func(two table.Choice, rest string) testFile {
		return with(table.Options{TwoSided: two}, matrix(rest).text)
	}
	runCases(t, []readCase{
		{about: "pattern", file: matrix("coordinate pattern symmetric\n% c\n\n3 3 2\n2 1\n 3  3 \n"), rows: "2>1=1 3>3=1"},
		{about: "integer", file: matrix("Coordinate Integer General\r\n2 2 1\r\n1 2 -4\r\n"), rows: "1>2=-4", warns: "not symmetric"},
		{about: "general, and symmetric", file: matrix("coordinate real general\n3 3 3\n1 2 4\n3 3 1\n2 1 4\n"), rows: "1>2=4 3>3=1 2>1=4"},
		{about: "general, with other weights", file: matrix("coordinate real general\n2 2 2\n1 2 4\n2 1 5\n"), rows: "1>2=4 2>1=5", warns: "not symmetric"},
		{about: "general, one side", file: sided(table.No, "coordinate real general\n2 2 1\n1 2 4\n"), rows: "1>2=4"},
		{about: "symmetric, two sides", file: sided(table.Yes, "coordinate real symmetric\n2 2 2\n1 1 3\n2 1 4\n"), rows: "1>1=3 2>1=4 1>2=4"},
		{about: "skew, two sides", file: sided(table.Yes, "coordinate real skew-symmetric\n2 2 1\n2 1 -4\n"), rows: "2>1=-4 1>2=4"},
		{about: "skew", file: matrix("coordinate real skew-symmetric\n2 2 1\n2 1 -.5\n"), rows: "2>1=0.5"},
		{about: "no entries", file: matrix("coordinate real general\n2 2 0\n")},
		{about: "cut off", file: matrix("coordinate real general\n2 2 2\n1 2 3\n"), fails: "declares 2 entries but has only 1"},
		{about: "too many", file: matrix("coordinate real general\n2 2 1\n1 2 3\n2 1 3\n"), fails: "declares 1 entries but has 2"},
		{about: "no size", file: matrix("coordinate real general\n"), fails: "numbers of rows"},
		{about: "out of range", file: matrix("coordinate real general\n2 3 1\n3 1 1\n"), fails: `row 3, column "src": "3" is not a vertex number from 1 to 2`},
		{about: "no weight", file: matrix("coordinate real general\n2 2 1\n1 2\n"), fails: `column "weight"`},
		{about: "weights in a pattern", file: matrix("coordinate pattern general\n2 2 1\n1 2 3\n"), fails: "expected 2 values"},
		{about: "not square", file: matrix("coordinate real symmetric\n2 3 0\n"), fails: "square"},
		{about: "complex", file: matrix("coordinate complex general\n2 2 0\n"), fails: `"complex"`},
		{about: "dense", file: matrix("array real general\n2 3\n1\n2\n3\nnan\n5\n6\n"), rows: "1>1=1 2>1=2 1>2=3 1>3=5 2>3=6"},
		{about: "dense and symmetric", file: matrix("array real symmetric\n2 2\n1\n2\n3\n"), rows: "1>1=1 2>1=2 1>2=2 2>2=3"},
		{about: "dense and skew", file: matrix("array real skew-symmetric\n3 3\n1\n2\n3\n"), rows: "2>1=1 1>2=-1 3>1=2 1>3=-2 3>2=3 2>3=-3"},
		{about: "dense and cut off", file: matrix("array real general\n2 2\n1\n2\n3\n"), fails: "declares 4 values but has only 3"},
		{about: "no banner", file: testFile{name: "a.MTX.gz", text: "2 2 1\n1 2 3\n"}, fails: "--format text"},
	})
}

func TestTwoSided(t *testing.T) {
	for text, want := range map[string]bool{
		"%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 1\n": true,
		"%%MatrixMarket matrix coordinate pattern general\n3 3 1\n1 1\n": false,
		"% bip unweighted\n1 1\n": true,
		"% sym unweighted\n1 1\n": false,
	} {
		if r, err := plain(text).read(1); err != nil || r.file.Schema().TwoSided != want {
			t.Errorf("%q: error %v, want two-sided %v", text, err, want)
		}
	}
}

func TestDIMACS(t *testing.T) {
	runCases(t, []readCase{
		{about: "arcs", file: plain("c roads\np sp 3 2\na 1 2 5\nc more\na 2 3 6\n"), rows: "1>2=5 2>3=6"},
		{about: "edges and nodes", file: plain("p edge 3 1\nn 1 7\ne 1 3\n"), rows: "1>3=1"},
		{about: "no p line", file: plain("c roads\na 1 2 5\na 2 3 6\n"), rows: "1>2=5 2>3=6"},
		{about: "no p line or weights", file: plain("e 1 2\ne 2 3\n"), rows: "1>2=1 2>3=1", warns: "--format text"},
		{about: "letters as ids", file: plain("a 1 2\nc 2 3\ne 3 4\n"), rows: "a>1=2 c>2=3 e>3=4"},
		{about: "a row that starts with p", file: plain("p q 3 4\nc d 5 6\n"), rows: "p>q=3 c>d=5", warns: "--weight"},
		{about: "counted twice", file: plain("p edge 3 2\ne 1 2\n"), rows: "1>2=1", warns: "cut off"},
		{about: "cut off", file: plain("p sp 3 2\na 1 2 5\n"), fails: "declares 2 edges but has only 1"},
		{about: "cut after the p line", file: plain("p sp 3 2\n"), fails: "declares 2 edges but has only 0"},
		{about: "out of range", file: plain("p sp 3 1\na 1 4 5\n"), fails: `row 2, column "dst"`},
		{about: "some without weights", file: plain("p edge 3 2\ne 1 2\ne 2 3 5\n"), fails: "row 3"},
		{about: "minimum-cost flow", file: plain("p min 2 1\na 1 2 0 4 7\n"), fails: "not 5 values"},
	})
}

func TestMETIS(t *testing.T) {
	const path, weightedPath = "1>2=1 2>1=1 2>4=1 4>2=1", "1>2=5 2>1=5 2>4=6 4>2=6"
	const triangle = "3 3\n2 3\n1 3\n1 2\n"
	named := func(text string) testFile { return testFile{name: "a.graph", text: text} }
	runCases(t, []readCase{
		{about: "an isolated vertex", file: plain("% c\n5 2\n2\n1 4\n\n% c\n2\n"), rows: path},
		{about: "code 1", file: plain("4 2 1\n2 5\n1 5 4 6\n\n2 6\n"), rows: weightedPath},
		{about: "code 10", file: plain("4 2 10\n9 2\n9 1 4\n9\n9 2\n"), rows: path, warns: "--b-file"},
		{about: "code 011, two weights", file: plain("4 2 011 2\n9 9 2 5\n9 9 1 5 4 6\n9 9\n9 9 2 6\n"), rows: weightedPath, warns: "--b-file"},
		{about: "code 100", file: plain("4 2 100\n9 2\n9 1 4\n9\n9 2\n"), rows: path, warns: "--b-file"},
		{about: "code 101", file: plain("4 2 101\n9 2 5\n9 1 5 4 6\n9\n9 2 6\n"), rows: weightedPath, warns: "--b-file"},
		{about: "code 110", file: plain("4 2 110\n8 9 2\n8 9 1 4\n8 9\n8 9 2\n"), rows: path, warns: "--b-file"},
		{about: "code 111", file: plain("4 2 111\n8 9 2 5\n8 9 1 5 4 6\n8 9\n8 9 2 6\n"), rows: weightedPath, warns: "--b-file"},
		{about: "no edges", file: named("2 0\n\n\n")},
		{about: "cut off", file: plain("4 2\n2\n1 4\n"), fails: "cut off"},
		{about: "a line too many", file: named("2 1\n\n2\n1\n"), fails: "row 4: the file declares 2 vertices"},
		{about: "vertex 0", file: named("2 1\n1\n0\n"), fails: `row 3, column "dst"`},
		{about: "a triangle by its name", file: named(triangle), rows: "1>2=1 1>3=1 2>1=1 2>3=1 3>1=1 3>2=1"},
		{about: "a triangle in doubt", file: plain(triangle), fails: "--format metis"},
		{about: "a triangle settled", file: with(table.Options{Header: table.No}, triangle), rows: "3>3=1 2>3=1 1>3=1 1>2=1"},
		{about: "an edge list named .graph", file: named("4 1\n1 2\n2 3\n"), rows: "4>1=1 1>2=1 2>3=1"},
	})
}

func TestMETISCode100(t *testing.T) {
	graph := func(text string) testFile { return testFile{name: "a.graph", text: text} }
	runCases(t, []readCase{
		{about: "a multigraph", file: graph("3 7 100\n2 2\n1 1 3\n2 3\n"), rows: "1>2=1 1>2=1 2>1=1 2>1=1 2>3=1 3>2=1 3>3=1"},
		{about: "sizes of vertices", file: graph("3 2 100\n1 2\n2 1 3\n1 2\n"), rows: "1>2=1 2>1=1 2>3=1 3>2=1", warns: "sizes"},
	})
}
