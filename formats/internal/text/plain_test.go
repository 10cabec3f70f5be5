package text

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/bmstream/bmstream/formats/internal/table"
)

// checkFastPaths requires the same rows, warnings and error with and without
// the fast paths, and returns the number of rows.
func checkFastPaths(t *testing.T, file testFile) (rows int) {
	t.Helper()
	for _, file.options.SkipBadRows = range []bool{false, true} {
		file.options.NoFastPaths = false
		fast, errFast := file.read(1)
		file.options.NoFastPaths = true
		slow, errSlow := file.read(1)
		if fmt.Sprint(errFast) != fmt.Sprint(errSlow) || !slices.Equal(fast.rows, slow.rows) ||
			fast.unreadable != slow.unreadable || !slices.Equal(fast.warnings, slow.warnings) {
			t.Fatalf("%q gives\n%q, %d unreadable, warnings %q, error %v\nbut without the fast paths\n%q, %d unreadable, warnings %q, error %v",
				file.text, fast.rows, fast.unreadable, fast.warnings, errFast, slow.rows, slow.unreadable, slow.warnings, errSlow)
		}
		rows = len(fast.rows)
	}
	return rows
}

// oddValues stand at the edges of what the fast paths take.
var oddValues = []string{
	"", " ", "0", "007", "-5", "+5", "7.0", "1e2", "2.", ".5", "-0.25", "1.5.5", "1e", "12345678", "99999999", "100000000", "123456789012",
	"0.12345678", "1234567.123456789", "9223372036854775808", "x", "7x", "a b", " a", "a ", "src", "NA", `\N`, "null", "<NA>", "n1",
	"#a", "%", `"q"`, `a"b`, "é", "a\xe9", "a\x00", "a\x7f", "a\tb", "a,b", "\r", "\ufeff1", "fifteen-letters", "sixteen--letters", "seventeen-letters",
	strings.Repeat("i", table.MaxIDBytes), strings.Repeat("i", table.MaxIDBytes+1),
}

func TestFastPathsChangeNothing(t *testing.T) {
	const rows, vertices = 40, 99_999_999
	matrix := func(kind string) string {
		return fmt.Sprintf("%%%%MatrixMarket matrix coordinate %s\n%d %[2]d %d\n", kind, vertices, rows)
	}
	// In a row, I is an integer, T is a text id, W is a weight and _ is a blank.
	for _, c := range []struct {
		open     func(table.Input, table.Options) (table.File, error)
		top, row string
	}{
		{OpenDelimited, "src,dst,weight\n", "T,T,W"},
		{OpenDelimited, "src,dst,weight\n", "T,I,W"},
		{OpenDelimited, "src\tdst\n", "I\tT"},
		{OpenDelimited, "src dst weight\n", "T_T_W"},
		{OpenDelimited, "src dst weight\n", "I_I_W"},
		{OpenDelimited, "weight|dst|note|src\n", "W|T|T|T"},
		{OpenJSONLines, `{"src":1,"dst":"a","weight":1}` + "\n", `{"src":I,"dst":"T","weight":W}`},
		{OpenJSONLines, `[1,2,3,{"a":[1]}]` + "\n", `[I,I,W,{"T":[I,{}]}]`},
		{OpenJSONLines, "[1,2,3]\n", "[I,I,W]"},
		{openMatrix, ",p1,p2,p3\n", "T,W,,I"},
		{openMatrix, "0.5,0.5,0.5,0.5,0.5,0.5\n", "0.25,17,999.999,W,I,0.75"},
		{openMatrix, "0.5 0.5\n", "W_W"},
		{OpenMatrixMarket, matrix("real general"), "I_I_W"},
		{OpenMatrixMarket, matrix("real skew-symmetric"), "I_I_-W"},
		{OpenMatrixMarket, matrix("pattern symmetric"), "I_I"},
		{OpenDIMACS, fmt.Sprintf("p sp %d %d\n", vertices, rows), "a_I_I_W"},
		{OpenDIMACS, fmt.Sprintf("p edge %d %d\n", vertices, rows), "e_I_I"},
		{OpenMETIS, fmt.Sprintf("%d %d\n", vertices, 2*rows), "I_I_I_I"},
		{OpenMETIS, fmt.Sprintf("%d %d 11\n", vertices, rows), "I_I_I_I_I"},
		{OpenMETIS, fmt.Sprintf("%d %d 1\n", vertices, rows), "I_W_I_I_"},
	} {
		random, read := rand.New(rand.NewPCG(11, 12)), 0
		const trials = 150
		for trial := range trials {
			text := c.top
			for range rows {
				text += randomRow(random, c.row, trial%4) + []string{"\n", "\r\n", "\r"}[trial%3]
			}
			read += checkFastPaths(t, testFile{text: text[:len(text)-trial%5/4], open: c.open})
		}
		if read < trials*rows/2 {
			t.Errorf("only %d rows like %q were read", read, c.row)
		}
	}
}

// randomRow fills in a pattern, with an odd value at so many places in a hundred.
func randomRow(random *rand.Rand, pattern string, oddPercent int) (row string) {
	for _, c := range pattern {
		number := 1 + random.IntN(99_999_999)>>random.IntN(27)
		switch {
		case random.IntN(100) < oddPercent && (strings.ContainsRune("ITW_", c) || strings.HasPrefix(pattern, string(c)+"_")):
			row += oddValues[random.IntN(len(oddValues))]
		case c == 'I':
			row += fmt.Sprint(number)
		case c == 'T':
			row += fmt.Sprint("identifier"[:1+random.IntN(10)], number)
		case c == 'W':
			row += fmt.Sprintf("%.*f", random.IntN(11), float64(number)/1e3)
		case c == '_':
			row += string(" \t"[random.IntN(2)])
		default:
			row += string(c)
		}
	}
	return row
}

func TestLongTextIDsFillBatches(t *testing.T) {
	var text strings.Builder
	const rows = 3 * table.BatchRows
	for i := range rows {
		fmt.Fprintf(&text, "%s%d,b%d,1\n", strings.Repeat("a", 1+i%40), i, i)
	}
	if read := checkFastPaths(t, plain(text.String())); read != rows {
		t.Errorf("read %d rows, want %d", read, rows)
	}
}

// A self-loop that is listed once must be counted for the declared edges to add up.
func TestLongMETISLinesFillBatches(t *testing.T) {
	const vertices = 101
	text := fmt.Appendf(nil, "%d %d 1\n", vertices, vertices*(vertices+1)/2)
	for u := 1; u <= vertices; u++ {
		for v := 1; v <= vertices; v++ {
			text = fmt.Appendf(text, "%d %d ", v, u*v)
		}
		text = append(text, '\n')
	}
	file := testFile{text: string(text), open: OpenMETIS}
	if _, err := file.read(1); err != nil || checkFastPaths(t, file) != vertices*vertices {
		t.Errorf("error %v, or not %d rows", err, vertices*vertices)
	}
}
