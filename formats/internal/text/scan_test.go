package text

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/bmstream/bmstream/formats/internal/table"
	"github.com/bmstream/bmstream/stream"
)

// manyRows is enough for several chunks.
const manyRows = 50_000

// A bigFile has the edges from i to i+1, each of weight i, from 1 to manyRows.
type bigFile struct {
	top, row     string
	linesPerRow  int
	weightColumn string
}

var bigFiles = map[string]bigFile{
	"CSV":             {"src,dst,w\n", "%d,%d,%s\n", 1, `"w"`},
	"CRLF":            {"", "%d\t%d\t%s\r\n", 1, "3"},
	"CR":              {"", "%d  %d %s\r", 1, "3"},
	"lines in quotes": {"src,dst,w,note\n", "%d,%d,%s,\"\"\"\n# a,\r\n1,2,3,\"\n", 3, `"w"`},
	"Matrix Market":   {fmt.Sprintf("%%%%MatrixMarket matrix coordinate real general\n99999 99999 %d\n", manyRows), "%d %d %s\n", 1, `"weight"`},
	"DIMACS":          {fmt.Sprintf("p sp 99999 %d\n", manyRows), "a %d %d %s\nc\n", 2, `"weight"`},
	"METIS":           {fmt.Sprintf("99999 %d 1\n", manyRows/2), "%[2]d %[3]s\n%% vertex %[1]d\n", 2, `"weight"`},
}

// make writes the file with an unreadable weight in the bad rows.
func (b bigFile) make(bad ...int) (file testFile, want []string) {
	var text strings.Builder
	text.WriteString(b.top)
	for i := 1; i <= manyRows; i++ {
		weight := "bad"
		if !slices.Contains(bad, i) {
			weight = fmt.Sprint(i)
			want = append(want, formatRow(weight, fmt.Sprint(i+1), float64(i)))
		}
		fmt.Fprintf(&text, b.row, i, i+1, weight)
	}
	if file.text = text.String(); strings.Contains(b.row, "vertex") {
		file.open = OpenMETIS
	}
	return file, want
}

func (b bigFile) line(row int) int { return strings.Count(b.top, "\n") + (row-1)*b.linesPerRow + 1 }

func TestChunksAndThreadsChangeNothing(t *testing.T) {
	for name, big := range bigFiles {
		t.Run(name, func(t *testing.T) {
			file, want := big.make(30_000, 35_000, 45_000)
			place := fmt.Sprintf("edges, row %d, column %s:", big.line(30_000), big.weightColumn)
			for _, workers := range []int{1, 2, 8} {
				if _, err := file.read(workers); err == nil || !strings.HasPrefix(err.Error(), place) {
					t.Errorf("%d workers: got %v, want an error at %s", workers, err, place)
				}
			}

			file.options.SkipBadRows = true
			r, err := file.read(1)
			if err != nil || r.unreadable != 3 || !slices.Equal(r.rows, want) {
				t.Fatalf("got %d rows, %d unreadable and error %v", len(r.rows), r.unreadable, err)
			}
			if _, lines, err := r.slowRows(); err != nil || lines[len(lines)-1] != int64(big.line(manyRows)) {
				t.Errorf("Rows: error %v, or the last line is not %d", err, big.line(manyRows))
			}
			r, err = file.read(8)
			slices.Sort(r.rows)
			if slices.Sort(want); err != nil || r.unreadable != 3 || !slices.Equal(r.rows, want) {
				t.Errorf("8 workers: got %d rows, %d unreadable and error %v", len(r.rows), r.unreadable, err)
			}
		})
	}
}

func openEdges(tb testing.TB, in table.Input) stream.Table {
	tb.Helper()
	file, err := Open(in, table.Options{})
	if err != nil {
		tb.Fatal(err)
	}
	edges, err := file.Edges(table.Columns{Src: 0, Dst: 1, Weight: 2, Capacity: table.None})
	if err != nil {
		tb.Fatal(err)
	}
	return edges
}

func inputOf(data []byte) table.Input {
	return table.NewInput("edges", bytes.NewReader(data), int64(len(data)))
}

func discard(int, *stream.Batch) error { return nil }

func TestAFailedReadIsNotTheEnd(t *testing.T) {
	in := table.Input{Name: "edges", Open: func() (io.ReadCloser, error) {
		rows := strings.NewReader(strings.Repeat("1,2,3\n", 4*manyRows))
		return io.NopCloser(io.MultiReader(rows, iotest.ErrReader(io.ErrUnexpectedEOF))), nil
	}}
	if err := openEdges(t, in).Read(t.Context(), 2, discard); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("got %v", err)
	}
}

func TestReadStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err := openEdges(t, inputOf(bytes.Repeat([]byte("1,2,3\n"), 4*manyRows))).Read(ctx, 2, func(int, *stream.Batch) error {
		cancel()
		return nil
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestRowsAllocateNothing(t *testing.T) {
	for _, row := range []string{"12,34,0.5\n", "ann,\"b\"\"ob\",1e-300\n", "Zo\xeb;b;1.234,5\n", "a 1 2 3\n"} {
		edges := openEdges(t, inputOf(bytes.Repeat([]byte(row), manyRows)))
		allocations := testing.AllocsPerRun(1, func() {
			if err := edges.Read(t.Context(), 1, discard); err != nil {
				t.Error(err)
			}
		})
		if allocations > 200 {
			t.Errorf("%d rows like %q take %v allocations", manyRows, row, allocations)
		}
	}
}

func TestLimits(t *testing.T) {
	top := strings.Repeat("a,b,1,x\n", manyRows)
	endless := strings.Repeat("x", table.MaxLineBytes+1)
	runCases(t, []readCase{
		{about: "an id at the limit", file: plain("a," + endless[:table.MaxIDBytes] + ",1\n"), rows: "a>" + endless[:table.MaxIDBytes] + "=1"},
		{about: "id", file: plain("a," + endless[:table.MaxIDBytes+1] + ",1\n"), fails: "row 1, column 2: the id has 4097 bytes"},
		{about: "field", file: plain(top + "1,2,3," + endless[:table.MaxFieldBytes+1] + "\n"), fails: "row 50001, column 4: the field is longer"},
		{about: "columns", file: plain(top + strings.Repeat(",", table.MaxColumns) + "\n"), fails: "limit of 65536 columns"},
		{about: "line", file: plain(top + endless), fails: "row 50001: the row is longer than the limit of 64 MiB"},
		{about: "first line", file: plain(endless), fails: "limit of 64 MiB"},
	})
}
